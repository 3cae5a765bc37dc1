// Package euclid holds the measures that the engine and its rivals take of
// their iterates. They are several times quicker than those of gonum's package
// floats, on which they fall back only where squares overflow or underflow.
package euclid

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Norm returns |x|.
func Norm(x []float64) float64 {
	if sum := floats.Dot(x, x); InRange(sum) {
		return math.Sqrt(sum)
	}
	return floats.Norm(x, 2)
}

// Distance returns |x - y|.
func Distance(x, y []float64) float64 {
	var sum float64
	for i, v := range x {
		sum += (v - y[i]) * (v - y[i])
	}
	if InRange(sum) {
		return math.Sqrt(sum)
	}
	return floats.Distance(x, y, 2)
}

// InRange reports whether a sum of squares has lost nothing to overflow or
// underflow.
func InRange(sum float64) bool { return sum > 1e-280 && sum <= math.MaxFloat64 }

// Unit returns a power of two near size, or 1 if size is zero. Dividing by it
// brings squares into range and rounds nothing. Its reciprocal is finite.
func Unit(size float64) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(max(exponent, -1020), 1020))
}

// Negligible returns how many of the rising sizes have, together, a norm of at
// most slack.
func Negligible(sizes []float64, slack float64) int {
	var norm float64
	for i, size := range sizes {
		if norm = math.Hypot(norm, size); !(norm <= slack) {
			return i
		}
	}
	return len(sizes)
}

// Relative returns v / scale, or v itself when there is no scale.
func Relative(v, scale float64) float64 {
	if scale == 0 {
		return v
	}
	return v / scale
}

// Violation returns max(0, distance - eps) / scale, where distance is |Ax - b|
// and scale is |b|. It is absolute when b is zero.
func Violation(distance, eps, scale float64) float64 {
	return Relative(max(0, distance-eps), scale)
}
