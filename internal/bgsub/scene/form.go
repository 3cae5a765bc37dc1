package scene

import "github.com/proxproj/proxproj/internal/machine/simd"

// A colour is a pixel's channels, or a difference of them. Their order does
// not matter to any stage.
type colour struct{ a, b, c float32 }

// colourAt returns pixel p of interleaved samples.
func colourAt[T uint8 | float32](samples []T, p int) colour {
	s := samples[3*p : 3*p+3]
	return colour{float32(s[0]), float32(s[1]), float32(s[2])}
}

func (v colour) minus(u colour) colour  { return colour{v.a - u.a, v.b - u.b, v.c - u.c} }
func (v colour) times(s float32) colour { return colour{s * v.a, s * v.b, s * v.c} }
func (v colour) dot(u colour) float32   { return v.a*u.a + v.b*u.b + v.c*u.c }
func (v colour) sum() float32           { return v.a + v.b + v.c }

// size is the sum of the channels' magnitudes.
func (v colour) size() float32 { return simd.Abs(v.a) + simd.Abs(v.b) + simd.Abs(v.c) }

// A form is a symmetric 3x3 matrix over the channels: aa, bb, cc, ab, ac, bc.
type form [6]float32

// addOuter adds weight v v'.
func (f *form) addOuter(weight float32, v colour) {
	a, b, c := weight*v.a, weight*v.b, weight*v.c
	f[0] += a * v.a
	f[1] += b * v.b
	f[2] += c * v.c
	f[3] += a * v.b
	f[4] += a * v.c
	f[5] += b * v.c
}

func (f *form) times(v colour) colour {
	return colour{f[0]*v.a + f[3]*v.b + f[4]*v.c, f[3]*v.a + f[1]*v.b + f[5]*v.c, f[4]*v.a + f[5]*v.b + f[2]*v.c}
}

// meanDiagonal is, for a covariance, the variance of an average channel.
func (f *form) meanDiagonal() float32 { return (f[0] + f[1] + f[2]) / 3 }

func (f *form) inverse() form {
	aa, bb, cc, ab, ac, bc := float64(f[0]), float64(f[1]), float64(f[2]), float64(f[3]), float64(f[4]), float64(f[5])
	cofactors := [6]float64{bb*cc - bc*bc, aa*cc - ac*ac, aa*bb - ab*ab, ac*bc - cc*ab, ab*bc - bb*ac, ab*ac - aa*bc}
	det := aa*cofactors[0] + ab*cofactors[3] + ac*cofactors[4]
	var inverse form
	for k, v := range cofactors {
		inverse[k] = float32(v / det)
	}
	return inverse
}

func square(v float32) float32 { return v * v }
