package pp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/svt"
)

// footage is a textured background whose light varies in some modes, with
// noise of 2 grey levels, and a bright object in every frame.
func footage(r *rand.Rand, frames, samples, modes int) Video {
	patterns, still := gaussianMatrix(r, samples, modes), gaussian(r, samples)
	var video Video
	for range frames {
		frame, light, at := make([]uint8, samples), product(patterns, gaussian(r, modes)), r.IntN(samples)
		for j := range frame {
			frame[j] = uint8(min(max(110+20*still[j]+4*light[j]+2*r.NormFloat64(), 0), 255))
			if j >= at && j < at+samples/25 {
				frame[j] = 250
			}
		}
		video.Frames = append(video.Frames, frame)
	}
	return video
}

// noise is the eps that suits footage.
func (v Video) noise() float64 { return 2 * math.Sqrt(float64(len(v.Frames)*len(v.Frames[0]))) }

func (v Video) matrix() *mat.Dense {
	m := mat.NewDense(len(v.Frames), len(v.Frames[0]), nil)
	m.Apply(func(i, j int, _ float64) float64 { return float64(v.Frames[i][j]) }, m)
	return m
}

// weights is 1 for a known sample and 0 for a missing one.
func (v Video) weights() []float64 {
	weights := slices.Repeat([]float64{1}, len(v.Frames)*len(v.Frames[0]))
	for i, missing := range slices.Concat(v.Missing...) {
		if missing {
			weights[i] = 0
		}
	}
	return weights
}

func (r *VideoResult) dense() []float64 {
	var l []float64
	frame := make([]float32, r.Basis.Cols)
	for i := range r.Weights.Rows {
		r.LowRank(frame, i)
		for _, v := range frame {
			l = append(l, float64(v))
		}
	}
	return l
}

func hardVideos() map[string]Video {
	r := seeded(5)
	gaps := footage(r, 30, 333, 2)
	for range gaps.Frames {
		missing := make([]bool, 333)
		for j := range missing {
			missing[j] = r.IntN(5) == 0
		}
		gaps.Missing = append(gaps.Missing, missing)
	}
	// Each frame lights its own samples, so all singular values but one are
	// 40 sqrt(4) = 80: the step that the tests give.
	var cluster Video
	for i := range 60 {
		frame := slices.Repeat([]uint8{100}, 240)
		copy(frame[4*i:], []uint8{140, 140, 140, 140})
		cluster.Frames = append(cluster.Frames, frame)
	}
	return map[string]Video{
		"several tiles":            footage(r, 40, 2001, 2),
		"a rank that jumps":        footage(r, 110, 300, 20),
		"more frames than samples": footage(r, 200, 37, 2),
		"one frame":                footage(r, 1, 100, 1),
		"missing samples":          gaps,
		"a cluster at the step":    cluster,
	}
}

func TestTheFusedStepFollowsThePlainIteration(t *testing.T) {
	const alpha, lambda = 80, 0.05
	for name, video := range hardVideos() {
		for _, relaxation := range []float64{1, 1.5} {
			m := video.matrix()
			rows, cols := m.Dims()
			n, size := rows*cols, m.Norm(2)
			f := Sum{{Nuclear{Rows: rows, Cols: cols}, n, 1}, {L1{video.weights()}, n, lambda}}
			set := must(NewSPCPSet(m, video.noise()))
			z, prox := slices.Concat(m.RawMatrix().Data, make([]float64, n)), make([]float64, 2*n)
			fused := newVideoIteration(video, lambda, video.noise(), &Settings{Plain: true, Alpha: alpha, Relaxation: relaxation})
			for k := range 8 {
				x := projection(set, z)
				f.Prox(prox, floats.AddScaledTo(make([]float64, 2*n), x, 1, floats.SubTo(make([]float64, 2*n), x, z)), alpha)
				floats.AddScaled(z, relaxation, prox)
				floats.AddScaled(z, -relaxation, x)

				must(fused.Step())
				var got VideoResult
				got.Weights, got.Basis = fused.m.LowRank()
				what := fmt.Sprintf("%s, relaxation %v, iteration %d: ", name, relaxation, k+1)
				wantNear(t, what+"L", got.dense(), prox[:n], 1e-4)
				wantNear(t, what+"the update", []float64{fused.update / size}, []float64{floats.Distance(prox, x, 2) / size}, 2e-5)
			}
			fused.m.Close()
		}
	}
}

// audit recomputes the objective and |L + S - M| of a result in float64.
func audit(video Video, r *VideoResult, lambda float64) (objective float64, residual []float64) {
	l, weights := r.dense(), video.weights()
	objective = floats.Sum(svt.Values(mat.NewDense(r.Weights.Rows, r.Basis.Cols, l)))
	for i, m := range video.matrix().RawMatrix().Data {
		e := weights[i] * (m - l[i])
		objective += lambda * math.Abs(shrink(e, r.Threshold))
		residual = append(residual, e-shrink(e, r.Threshold))
	}
	return objective, residual
}

func TestAVideoResultIsFeasibleWheneverTheRunStops(t *testing.T) {
	for name, video := range hardVideos() {
		for _, eps := range []float64{0, video.noise()} {
			for _, s := range []Settings{{Timeout: 1}, {MaxIter: 1}, {MaxIter: 3}} {
				got := must(VideoSPCP(t.Context(), video, 0.05, eps, &s))
				objective, residual := audit(video, got, 0.05)
				wantNear(t, name+": the objective", []float64{got.Objective}, []float64{objective}, 1e-5)
				if floats.Norm(residual, 2) > eps || got.Violation != 0 {
					t.Errorf("%s: the residual is %v for eps %v", name, floats.Norm(residual, 2), eps)
				}
			}
		}
	}
}

// Any Y with |Y|₂ <= 1 and |Y|∞ <= lambda bounds the optimum from below by
// <Y, M> - eps |Y|. Near the solution the scaled residual is a good one.
func TestAVideoResultMeetsTheDualBound(t *testing.T) {
	const lambda = 0.04
	for name, video := range hardVideos() {
		m, eps := video.matrix(), video.noise()
		best := must(VideoSPCP(t.Context(), video, lambda, eps, &Settings{Tol: -1, MaxIter: 600}))
		_, y := audit(video, best, lambda)
		spectral := svt.Values(mat.NewDense(len(video.Frames), len(video.Frames[0]), y))[0]
		floats.Scale(1/max(spectral, floats.Norm(y, math.Inf(1))/lambda), y)
		bound := floats.Dot(y, m.RawMatrix().Data) - eps*floats.Norm(y, 2)

		got := must(VideoSPCP(t.Context(), video, lambda, eps, nil))
		if gap := got.Objective/bound - 1; got.Status != Converged || gap < -1e-6 || gap > 2e-3 {
			t.Errorf("%s: %v with a gap of %.2g to the bound", name, got.Status, gap)
		}
	}
}

func TestStillVideosHaveNoForeground(t *testing.T) {
	for _, level := range []uint8{0, 200} {
		video := Video{Frames: slices.Repeat([][]uint8{slices.Repeat([]uint8{level}, 500)}, 20)}
		for _, eps := range []float64{0, 100} {
			got := must(VideoSPCP(t.Context(), video, 0, eps, nil))
			// L is M, shortened by eps.
			want := max(0, float64(level)*100-eps)
			wantNear(t, "the objective", []float64{got.Objective}, []float64{want}, 2e-4)
			if got.Status != Converged || got.Rank() != min(int(level), 1) {
				t.Errorf("level %d, eps %v: %v with rank %d", level, eps, got.Status, got.Rank())
			}
		}
	}
}

func TestAVideoResultDependsOnNeitherThreadsNorHistory(t *testing.T) {
	video := footage(seeded(1), 30, 150_000, 3) // large enough to be sampled
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := must(VideoSPCP(t.Context(), video, 0, video.noise(), &Settings{MaxIter: 3}))
	runtime.GOMAXPROCS(3)
	got := must(VideoSPCP(t.Context(), video, 0, video.noise(), &Settings{MaxIter: 3, History: true}))
	if got.History = nil; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got.Stats, want.Stats)
	}
}

func TestBadVideosAreErrors(t *testing.T) {
	two := [][]uint8{{1, 2}, {3, 4}}
	for want, video := range map[string]Video{
		"empty":                {},
		"frame 1 has 1":        {Frames: [][]uint8{{1, 2}, {3}}},
		"Missing has 1 frames": {two, [][]bool{{true, true}}},
		"Missing[1] has 0":     {two, [][]bool{{true, true}, {}}},
	} {
		if _, err := VideoSPCP(t.Context(), video, 0, 0, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
