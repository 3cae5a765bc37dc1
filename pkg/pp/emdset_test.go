package pp

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// massGrid returns mass(i, j) on a grid, scaled to a total of 1.
func massGrid(rows, cols int, mass func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return mass(i, j) }, m)
	m.Scale(1/mat.Sum(m), m)
	return m
}

func noiseMasses(r *rand.Rand, rows, cols int) *mat.Dense {
	return massGrid(rows, cols, func(int, int) float64 { return r.Float64() })
}

func surplusOf(source, target *mat.Dense) []float64 {
	var d mat.Dense
	d.Sub(source, target)
	return d.RawMatrix().Data
}

// eachEdge visits the pairs of neighbouring cells, with their entry of a flux.
func eachEdge(rows, cols int, visit func(entry, from, to int)) {
	for at := range rows * cols {
		if at%cols < cols-1 {
			visit(2*at, at, at+1)
		}
		if at/cols < rows-1 {
			visit(2*at+1, at, at+cols)
		}
	}
}

// divergenceMatrix is the paper's A.
func divergenceMatrix(rows, cols int) *mat.Dense {
	a := mat.NewDense(rows*cols, 2*rows*cols, nil)
	eachEdge(rows, cols, func(entry, from, to int) {
		a.Set(from, entry, 1)
		a.Set(to, entry, -1)
	})
	return a
}

func TestEMDProjectionEqualsTheGeneralFormula(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, r *rand.Rand) {
		rows, cols := 1+r.IntN(7), 2+r.IntN(7)
		source, target := noiseMasses(r, rows, cols), noiseMasses(r, rows, cols)
		eps := []float64{0, 1e-6, 0.05, 100}[r.IntN(4)]
		target.Scale(1+eps/2, target) // a mismatch that eps can absorb
		set := must(NewEMDSet(source, target, eps))
		general := denseSet(divergenceMatrix(rows, cols), surplusOf(source, target), eps)
		for _, size := range []float64{1, 1e-3, 10} { // the root starts warm, from either side
			z := make([]float64, set.Dim())
			eachEdge(rows, cols, func(entry, _, _ int) { z[entry] = size * r.NormFloat64() })
			wantNear(t, "projection", projection(set, z), projection(general, z), 1e-8)
			wantNear(t, "violation", []float64{set.Violation(z)}, []float64{general.Violation(z)}, 1e-8)
		}
	})
}

func TestNoFluxLeavesTheGrid(t *testing.T) {
	point := mat.NewDense(1, 1, []float64{1})
	set, z := must(NewEMDSet(point, point, 0)), []float64{3, 4}
	if x := projection(set, z); floats.Norm(x, 1) != 0 || set.Violation(z) != 5 {
		t.Errorf("%v projects to %v with violation %v, want zeros and 5", z, x, set.Violation(z))
	}
}

func TestBadEMDInputIsAnErrorThatNamesTheCause(t *testing.T) {
	row := func(v ...float64) mat.Matrix { return mat.NewDense(1, len(v), v) }
	emd := func(source, target mat.Matrix, eps float64) error {
		return failure(EMD(t.Context(), source, target, Manhattan, eps, nil))
	}
	for want, err := range map[string]error{
		"source[0, 1] is NaN":     emd(row(1, math.NaN()), row(1, 1), 0),
		"target[0, 0] is -1":      emd(row(1, 1), row(-1, 3), 0),
		"target[0, 1] is +Inf":    emd(row(1, 1), row(1, math.Inf(1)), 0),
		"target is 2 by 1":        emd(row(1, 1), row(1, 1).T(), 0),
		"not empty":               emd(&mat.Dense{}, &mat.Dense{}, 0),
		"nil":                     emd(nil, row(1), 0),
		"eps is -1":               emd(row(1), row(1), -1),
		"mass 2 and target 3":     emd(row(1, 1), row(1, 2), 0.7),
		"source has mass 1e+200":  emd(row(1e200, 0), row(0, 1e200), 0),
		"Alpha is 1e+300":         failure(EMD(t.Context(), row(1, 0), row(0, 1), Manhattan, 0, &Settings{Alpha: 1e300})),
		"GroundNorm(7)":           failure(EMD(t.Context(), row(1), row(1), 7, 0, nil)),
		"Start has 1 entries but": failure(EMD(t.Context(), row(1), row(1), Manhattan, 0, &Settings{Start: []float64{0}})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if err := emd(row(1, 1), row(1, 2), 0); !errors.Is(err, ErrInfeasible) {
		t.Errorf("unequal totals give %v, want ErrInfeasible", err)
	}
}
