// Package euclid holds the measures that the engine and its rivals take of
// their iterates. They are several times quicker than those of gonum's package
// floats, which guard against overflow.
package euclid

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Norm returns |x|.
func Norm(x []float64) float64 { return math.Sqrt(floats.Dot(x, x)) }

// Distance returns |x - y|.
func Distance(x, y []float64) float64 {
	var sum float64
	for i, v := range x {
		sum += (v - y[i]) * (v - y[i])
	}
	return math.Sqrt(sum)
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
