package pp

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// L1 is the weighted l1 norm, f(x) = Σ Weights[i] |x[i]|. Its zero value is the
// unweighted l1 norm.
type L1 struct {
	// Weights has one weight, not negative, for each entry of x.
	// Nil means all ones.
	Weights []float64
}

// Value implements [Function].
func (f L1) Value(x []float64) float64 {
	if f.Weights == nil {
		return floats.Norm(x, 1)
	}
	var sum float64
	for i, v := range x {
		sum += f.Weights[i] * math.Abs(v)
	}
	return sum
}

// Prox implements [Function]. It is the paper's shrink.
func (f L1) Prox(dst, x []float64, alpha float64) {
	for i, v := range x {
		dst[i] = shrink(v, alpha*weight(f.Weights, i))
	}
}

func (f L1) check(dim int) error { return checkWeights("L1", f.Weights, dim) }

// shrink is sign(v) max(|v| - t, 0).
func shrink(v, t float64) float64 { return v - min(max(v, -t), t) }

func weight(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

func checkWeights(name string, weights []float64, want int) error {
	if weights != nil && len(weights) != want {
		return fmt.Errorf("pp: %s has %d weights but needs %d", name, len(weights), want)
	}
	for i, w := range weights {
		if !isFinite(w) || w < 0 {
			return checkNonNegative(fmt.Sprintf("weight %d of %s", i, name), w)
		}
	}
	return nil
}
