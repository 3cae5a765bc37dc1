package pp

import (
	"math"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/engine/spcp"
	"github.com/proxproj/proxproj/internal/engine/svt"
)

const (
	// videoStep is the step as a share of |M|. It is shorter than spcpStep
	// because the start is nearer.
	videoStep = 0.005
	// videoAccuracy is the least error asked of the threshold, as a share of
	// |M|. It is about the rounding of the state.
	videoAccuracy = 1e-5
	// epsMargin keeps the answer inside the constraint whatever the rounding of
	// float32 sums.
	epsMargin = 1 - 1e-5
)

// videoIteration is Algorithm PP-SPCP with each iteration fused into two sweeps.
// Its plain twin is [iteration] on the problem that [SPCP] poses.
type videoIteration struct {
	m        *spcp.Matrix
	subspace *svt.Subspace
	factors  []float64

	lambda, eps, alpha, relaxation float64
	norm, size                     float64 // |M| and the number of samples

	distance, update  float64 // |Z_L + Z_S - M| and the last |prox(2X - Z) - X|
	t, measuredT      float64 // the threshold of the best S: an estimate, and as Measure found it
	objective, change float64 // estimated at the last step
}

func newVideoIteration(video Video, lambda, eps float64, s *Settings) *videoIteration {
	m := spcp.New(video.Frames, video.Missing)
	it := &videoIteration{
		m: m, subspace: svt.NewSubspace(len(video.Frames)), factors: make([]float64, 0, len(video.Frames)),
		lambda: lambda, eps: eps, alpha: s.Alpha, relaxation: s.Relaxation,
		norm:   math.Sqrt(m.Tails(math.MaxUint8)[spcp.SumInside]), // L is still zero
		size:   float64(len(video.Frames)) * float64(len(video.Frames[0])),
		change: math.Inf(1),
	}
	if it.alpha == 0 {
		it.alpha = videoStep * max(it.norm, 1)
	}
	m.SetStill(s.Start)
	m.Sample(true)
	it.t, _ = it.bestSparse(it.leastT())
	if !s.Plain {
		// The dual variable is lambda clip(M - L, t) / t. Until L is known
		// better, a t below alpha lambda says little about it.
		shrinkage := it.alpha * lambda
		it.distance = math.Sqrt(m.Start(it.t, shrinkage/max(it.t, shrinkage))[spcp.SumR2])
	}
	m.SetMu(spcpMu(it.distance, eps))
	it.subspace.Update(m, it.alpha, it.accuracy())
	m.Sample(false)
	return it
}

// accuracy is the error allowed to the next threshold.
func (it *videoIteration) accuracy() float64 {
	if it.update == 0 {
		return proxAccuracy * it.alpha
	}
	return max(proxAccuracy*it.update, videoAccuracy*it.norm)
}

func (it *videoIteration) Step() (float64, error) {
	it.m.SetMu(spcpMu(it.distance, it.eps))
	rank := it.subspace.Update(it.m, it.alpha, it.accuracy())
	objective := 0.0
	it.factors = it.factors[:rank]
	for i := range rank {
		it.factors[i] = 1 - it.alpha/it.subspace.Sigma(i)
		objective += it.subspace.Sigma(i) - it.alpha
	}
	totals := it.m.Step(it.subspace.Leading(rank), it.factors, it.alpha*it.lambda, it.relaxation, it.t)
	it.distance, it.update = math.Sqrt(totals[spcp.SumR2]), math.Sqrt(totals[spcp.SumUpdate])

	// The sweep measured S at the last step's t. Correct for the new one.
	t := it.nextT(it.t, totals)
	objective += it.lambda * max(0, totals[spcp.SumBeyond]-totals[spcp.SumCount]*(t-it.t))

	// The objective does not fall steadily, so one small change may be chance.
	// It may even rest while Z travels, which update²/alpha prices.
	change := euclid.Relative(math.Abs(objective-it.objective), max(objective, it.objective))
	gap := max(change, it.change/2, euclid.Relative(it.update*it.update/(4*it.alpha), max(objective, it.alpha)))
	it.t, it.objective, it.change = t, objective, change
	return gap, nil
}

func (it *videoIteration) Measure() Measures {
	t, totals := it.bestSparse(it.t)
	it.measuredT = t
	return Measures{
		Objective: it.m.NuclearNorm() + it.lambda*totals[spcp.SumBeyond],
		Violation: euclid.Violation(math.Sqrt(totals[spcp.SumInside]), it.eps, it.norm),
		Residual:  euclid.Relative(it.update, it.norm),
	}
}

// bestSparse finds, from a guess, the t at which S = shrink(M - L, t) leaves a
// residual of eps. No feasible S has a smaller l1 norm.
func (it *videoIteration) bestSparse(t float64) (float64, spcp.Totals) {
	const closeEnough, maxSteps = 2e-5, 50
	for step := 0; ; step++ {
		totals := it.m.Tails(t)
		next := it.nextT(t, totals)
		feasible := totals[spcp.SumInside] <= it.eps*it.eps
		if feasible && next-t <= closeEnough*t || step == maxSteps {
			return t, totals
		}
		t = next
	}
}

// nextT is a step of Newton's method on |clip(M - L, t)|² = eps², in t². The
// left side is concave in t², so the step lands where S is feasible.
func (it *videoIteration) nextT(t float64, totals spcp.Totals) float64 {
	spare := it.eps*it.eps*epsMargin*epsMargin - totals[spcp.SumInside]
	switch count := totals[spcp.SumCount]; {
	case count > 0:
		return max(math.Sqrt(max(0, t*t+spare/count)), it.leastT())
	case spare >= 0: // S is zero
		return t
	}
	return it.leastT()
}

// leastT is a threshold that is feasible for any L.
func (it *videoIteration) leastT() float64 { return epsMargin * it.eps / math.Sqrt(it.size) }
