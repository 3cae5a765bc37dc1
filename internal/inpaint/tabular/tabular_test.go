package tabular

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/pkg/pp"
)

// refill empties a share of the truth and fills it. It returns the root mean
// square error, in standard deviations.
func refill(t *testing.T, truth *mat.Dense, share float64, model Model) float64 {
	t.Helper()
	rng, m := rand.New(rand.NewPCG(3, 4)), mat.DenseCopyOf(truth)
	data, want := m.RawMatrix().Data, truth.RawMatrix().Data
	hidden := rng.Perm(len(data))[:int(share*float64(len(data)))]
	for _, i := range hidden {
		data[i] = math.NaN()
	}
	if stats, err := Fill(t.Context(), m, model, 0, pp.Settings{}); err != nil || stats.Status != pp.Converged {
		t.Fatalf("%+v, %v", stats, err)
	}
	columns := Describe(want, m.RawMatrix().Cols)
	var sum float64
	for _, i := range hidden {
		sum += math.Pow((data[i]-want[i])/columns[i%len(columns)].Deviation, 2)
		data[i] = want[i]
	}
	if !slices.Equal(data, want) {
		t.Error("a known entry has changed")
	}
	return math.Sqrt(sum / float64(len(hidden)))
}

func TestALowRankIsRecoveredInAnyUnits(t *testing.T) {
	for _, shape := range [][2]int{{80, 16}, {20, 60}} {
		truth := mat.NewDense(shape[0], shape[1], nil)
		truth.Apply(func(i, j int, _ float64) float64 {
			x, y := float64(i), float64(j)
			return (math.Sin(x*x)*math.Cos(y*y) + math.Cos(3*x*x)*math.Sin(2*y*y+1) + 100*y) * math.Pow10(j%5*100-200)
		}, truth)
		if e := refill(t, truth, 0.2, Model{Ridge: 1e-9}); !(e < 1e-5) {
			t.Errorf("%v: the error is %g", shape, e)
		}
	}
}

func TestGaussianColumnsGetTheirConditionalMean(t *testing.T) {
	// With n columns of a common factor plus noise of equal variance, the rest of
	// a row leaves 1/2 + 1/(2n) of an entry's variance.
	const cols = 5
	rng, truth := rand.New(rand.NewPCG(1, 2)), mat.NewDense(10_000, cols, nil)
	var factor float64
	truth.Apply(func(_, j int, _ float64) float64 {
		if j == 0 {
			factor = rng.NormFloat64()
		}
		return factor + rng.NormFloat64()
	}, truth)
	if e, want := refill(t, truth, 0.03, Model{Ridge: 0.01}), math.Sqrt(0.5+0.5/cols); math.Abs(e-want) > 0.04 {
		t.Errorf("the error is %g, want %g", e, want)
	}
}

func TestPullFollowsACurve(t *testing.T) {
	// The harmonics of an angle are uncorrelated, yet determine one another.
	truth := mat.NewDense(600, 8, nil)
	truth.Apply(func(i, j int, _ float64) float64 {
		return math.Sin(float64(i*(j/2+1)) + float64(j%2)*math.Pi/2)
	}, truth)
	if flat, curved := refill(t, truth, 0.1, Model{Ridge: 0.03}), refill(t, truth, 0.1, Model{0.03, 0.9}); flat < 0.9 || curved > 0.3 {
		t.Errorf("the error is %g without pull and %g with it", flat, curved)
	}
}

func TestTheProjectionIsOnTheEllipsoidAndNormalToIt(t *testing.T) {
	e := ellipsoid{values: []float64{1, math.NaN(), -2, 0}, axes: []float64{1e-3, 1, 2, 50}, loose: true}
	z, x := []float64{4, 7, 3, -90}, make([]float64, 4)
	e.project(x, z)
	var square float64
	var ratios []float64 // of the move to the constraint's gradient
	for _, i := range []int{0, 2, 3} {
		r := (x[i] - e.values[i]) / e.axes[i]
		square, ratios = square+r*r, append(ratios, (z[i]-x[i])*e.axes[i]/r)
	}
	if math.Abs(square-1) > 1e-9 || x[1] != z[1] || floats.Max(ratios)/floats.Min(ratios) > 1+1e-4 {
		t.Errorf("%v has the square %g and the multipliers %v", x, square, ratios)
	}
}
