package pp

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// With eps > 0, x is the projection of an outside z when |Ax - b| = eps and
// z - x is a positive multiple of Aᵀ(Ax - b).
func TestProjectionMeetsItsOptimalityConditions(t *testing.T) {
	forSeeds(t, 100, func(t *testing.T, r *rand.Rand) {
		rows, cols := 1+r.IntN(8), 1+r.IntN(8)
		a := lowRankMatrix(r, rows, cols, 1+r.IntN(8))
		noise := gaussian(r, rows)
		b := floats.AddScaledTo(make([]float64, rows), product(a, gaussian(r, cols)), 0.01, noise)
		eps := 0.02 * floats.Norm(noise, 2)
		set, z := denseSet(a, b, eps), gaussian(r, cols)
		x := projection(set, z)
		if set.Violation(z) == 0 {
			wantNear(t, "an inside point", x, z, 0)
			return
		}
		residual := product(a, x)
		floats.Sub(residual, b)
		wantNear(t, "|Ax - b|", []float64{floats.Norm(residual, 2)}, []float64{eps}, 1e-12)
		normal, move := product(a.T(), residual), floats.SubTo(make([]float64, cols), z, x)
		floats.Scale(floats.Norm(move, 2)/floats.Norm(normal, 2), normal)
		wantNear(t, "z - x", move, normal, 1e-8)
	})
}

func TestProjectionAtEpsZeroIsAlgorithmOne(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, r *rand.Rand) {
		a, b, z := gaussianMatrix(r, 4, 9), gaussian(r, 4), gaussian(r, 9)
		var gram, inverse mat.Dense
		gram.Mul(a, a.T())
		if err := inverse.Inverse(&gram); err != nil {
			t.Fatal(err)
		}
		residual := floats.SubTo(make([]float64, 4), product(a, z), b)
		want := floats.SubTo(make([]float64, 9), z, product(a.T(), product(&inverse, residual)))
		wantNear(t, "x", projection(denseSet(a, b, 0), z), want, 1e-12)
	})
}

func TestSpecialProjectionsEqualTheGeneralFormula(t *testing.T) {
	const rows, cols, n = 3, 4, 12
	forSeeds(t, 20, func(t *testing.T, r *rand.Rand) {
		for _, eps := range []float64{0, r.Float64(), 100} {
			m, both := gaussianMatrix(r, rows, cols), mat.NewDense(n, 2*n, nil)
			gaps, pick, known := withGaps(r, m, 0.3), mat.NewDense(n, n, nil), make([]float64, n)
			for i, v := range gaps.RawMatrix().Data {
				both.Set(i, i, 1)
				both.Set(i, n+i, 1)
				if !math.IsNaN(v) {
					pick.Set(i, i, 1)
					known[i] = v
				}
			}
			for name, pair := range map[string][2]Set{
				"SPCP": {must(NewSPCPSet(m, eps)), denseSet(both, m.RawMatrix().Data, eps)},
				"SMC":  {must(NewSMCSet(gaps, eps)), denseSet(pick, known, eps)},
			} {
				z := gaussian(r, pair[1].Dim())
				wantNear(t, name, projection(pair[0], z), projection(pair[1], z), 1e-12)
				wantNear(t, name+" violation", []float64{pair[0].Violation(z)}, []float64{pair[1].Violation(z)}, 1e-12)
			}
		}
	})
}

func TestASetIsEmptyWhenBIsFartherThanEpsFromTheRange(t *testing.T) {
	op := must(NewOperator(mat.NewDense(2, 2, []float64{1, 1, 1, 1})))
	b := []float64{0, 2} // sqrt(2) from the range
	for _, eps := range []float64{0, 1.41} {
		if _, err := op.Set(b, eps); !errors.Is(err, ErrInfeasible) {
			t.Errorf("eps %v: got %v, want ErrInfeasible", eps, err)
		}
	}
	if _, err := op.Set(b, 1.42); err != nil {
		t.Error(err)
	}
	wantNear(t, "x for b in the range", projection(must(op.Set([]float64{2, 2}, 0)), []float64{0, 0}), []float64{1, 1}, 1e-14)
	wantNear(t, "x for A = 0", projection(denseSet(mat.NewDense(1, 2, nil), []float64{1}, 2), []float64{3, 4}), []float64{3, 4}, 0)
}
