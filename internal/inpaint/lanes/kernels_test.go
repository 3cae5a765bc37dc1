package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

// source makes the same random inputs for each run of a kernel.
type source struct{ *rand.Rand }

func (s source) values(n int) []float32 {
	v := make([]float32, n)
	for i := range v {
		v[i] = s.Float32()*2 - 1
	}
	return v
}

func (s source) lanes(n int) []Lane {
	v := make([]Lane, n)
	for i := range v {
		v[i] = Lane(s.values(Width))
	}
	return v
}

func (s source) upTo(n int) int { return 1 + s.IntN(n) }

func flat(lanes ...[]Lane) (values []float32) {
	for _, lane := range slices.Concat(lanes...) {
		values = append(values, lane[:]...)
	}
	return values
}

// Each case runs a kernel on inputs of a random size, and returns its outputs.
var cases = map[string]func(s source) []float32{
	"Combine, Multiply and Dot": func(s source) []float32 {
		n := Width * s.upTo(9)
		x, y := s.values(n), s.values(n)
		Combine(y, x, 0.3, -2)
		multiply(x, x, y)
		return append(x, dot(x, y))
	},
	"Stencil": func(s source) []float32 {
		dst, step, stride := s.values(400), s.upTo(4), 5+s.upTo(50)
		Filter{Side: -0.3, Corner: 0.1}.stencil(dst, s.values(400), s.values(400), 61, 61+Width*s.upTo(9), step, stride)
		return dst
	},
	"Cut and Paste": func(s source) []float32 {
		rows, width := s.upTo(9), s.upTo(50)
		stride := width + s.IntN(20)
		w, patch, image := NewWindow(rows, width), s.values(rows*width+Width), s.values(rows*stride+Width)
		w.Paste(patch, image, stride)
		w.Cut(patch, image, stride)
		return append(image, patch[:rows*width]...)
	},
	"Distances": func(s source) []float32 {
		taps, width := make([]Tap, s.upTo(30)), Width*s.upTo(3)
		for i := range taps {
			taps[i] = Tap{int32(7 * i), s.Float32(), s.Float32()}
		}
		dst := s.values(DistanceRows*width + 1)
		Distances(dst, s.values(600), taps, width, 53)
		return dst
	},
	"Compare": func(s source) []float32 {
		var squares [4]float32
		sums := s.values(Width * s.upTo(3))
		Compare(&squares, sums, s.values(600), s.values(600), s.values(600), s.upTo(9), 53)
		return append(sums, squares[0])
	},
	"Reflect, Gram and MulAdd": func(s source) []float32 {
		rows, cols := RowUnit*s.upTo(5), ColumnUnit*s.upTo(3)
		x, z, gram := s.values(rows*cols), s.values(rows*cols), s.values(rows*rows)
		Reflect(x, z, s.values(cols), rows, cols, 1.5)
		MulAdd(z, gram, x, rows, cols)
		Gram(gram, x, rows, cols)
		for i := range rows {
			clear(gram[i*rows:][:i]) // the lower triangle is not defined
		}
		return slices.Concat(x, z, gram)
	},
	"laneProduct, laneMulVec and laneOuter": func(s source) []float32 {
		const stride = 9
		a, x, y := s.lanes(stride*stride), s.lanes(s.upTo(stride)), s.lanes(s.upTo(stride))
		laneProduct(x, x, a, s.IntN(2))
		laneOuter(a, x, y, stride)
		laneMulVec(x, a, y, stride)
		return flat(a, x)
	},
	"laneSweep": func(s source) []float32 {
		n, cols := 1+s.upTo(4), s.upTo(9)
		d, e, u := s.lanes(n), s.lanes(n), s.lanes(n*cols)
		laneSweep(d, e, u, &s.lanes(1)[0], cols)
		return flat(d, e[:n-1], u)
	},
}

func TestKernelsAgreeWithTheirGoTwins(t *testing.T) {
	if fast == nil {
		t.Skip("this processor runs the Go code")
	}
	defer func(chosen *kernels) { fast = chosen }(fast)
	for name, run := range cases {
		for seed := range uint64(40) {
			fast = nil
			want := run(source{rand.New(rand.NewPCG(seed, 0))})
			for set, kernels := range kernelSets[:simd.Best+1] {
				fast = kernels
				for i, got := range run(source{rand.New(rand.NewPCG(seed, 0))}) {
					if want := float64(want[i]); !(math.Abs(float64(got)-want) <= 1e-4*(1+math.Abs(want))) {
						t.Fatalf("%s, instruction set %d, seed %d: output %d is %g, want %g", name, set, seed, i, got, want)
					}
				}
			}
		}
	}
}
