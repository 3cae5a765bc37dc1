package tabular

import "math"

// An ellipsoid is the constraint of stable matrix completion, seen in standard
// deviations: Σ ((x - value) / axis)² <= 1 over the known entries.
type ellipsoid struct {
	values []float64 // NaN where missing
	axes   []float64 // nil if the known entries are fixed
	loose  bool      // whether they are let move yet
}

// project stores in dst the nearest point to z. Each residual shrinks by the
// factor a² / (a² + λ), for its axis a and the least λ that meets the bound.
func (e *ellipsoid) project(dst, z []float64) {
	var lambda float64
	if e.loose {
		lambda = e.multiplier(z)
	}
	for i, v := range e.values {
		switch {
		case math.IsNaN(v):
			dst[i] = z[i]
		case !e.loose:
			dst[i] = v
		default:
			dst[i] = v + (z[i]-v)/(1+lambda/e.axes[i]/e.axes[i])
		}
	}
}

// multiplier finds λ by Newton's method on 1/norm, which is concave in λ, so the
// steps rise to the root.
func (e *ellipsoid) multiplier(z []float64) (lambda float64) {
	const steps, accuracy = 100, 1e-12
	for range steps {
		var square, slope float64
		for i, a := range e.axes {
			if r := (z[i] - e.values[i]) / (a + lambda/a); !math.IsNaN(r) {
				square, slope = square+r*r, slope+r*r/(a*a+lambda)
			}
		}
		if square <= 1+accuracy {
			break
		}
		lambda += (math.Sqrt(square) - 1) * square / slope
	}
	return lambda
}
