package rows

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

// operands are four rows of each type, with room to show a write past their end.
type operands struct {
	f [4][]float32
	b [4][]uint8
	w []uint16
}

func newOperands(n int) (o operands) {
	rng := rand.New(rand.NewPCG(uint64(n), 1))
	for range 8*n + 40 {
		for k := range 4 {
			o.f[k], o.b[k] = append(o.f[k], 400*rng.Float32()-70), append(o.b[k], uint8(rng.Uint32()))
		}
		o.w = append(o.w, uint16(rng.IntN(60000)))
	}
	return o
}

var kernels = map[string]func(o operands, n int){
	"Mix":          func(o operands, n int) { Mix(o.f[0][:n], o.f[1][:5], o.f[2], n+3) },
	"AddMix":       func(o operands, n int) { AddMix(o.f[0][:n], o.f[1][:5], o.f[2], n+3) },
	"AddScaled":    func(o operands, n int) { AddScaled(o.f[0][:n], 0.3, o.f[1]) },
	"AddProducts":  func(o operands, n int) { AddProducts(o.f[0][:n], o.f[1], o.f[2]) },
	"ZeroBeyond":   func(o operands, n int) { ZeroBeyond(o.f[0][:n], o.f[1], o.f[2]) },
	"Widen":        func(o operands, n int) { Widen(o.f[0][:n], o.b[0]) },
	"Narrow":       func(o operands, n int) { Narrow(o.b[0][:n], o.f[0]) },
	"Split":        func(o operands, n int) { Split(o.f[0], n+1, o.f[1][:3*n]) },
	"Smooth":       func(o operands, n int) { Smooth(o.f[0][:n], o.f[1], o.f[2], o.f[3], 0.3) },
	"Half":         func(o operands, n int) { Half(o.b[0][:(n+1)/2*3], o.b[1][:3*n], o.b[2]) },
	"Add":          func(o operands, n int) { Add(o.w[:n], o.b[0]) },
	"AddDistances": func(o operands, n int) { AddDistances(o.w[:n], o.b[0], o.b[1]) },
	"Interpolate": func(o operands, n int) {
		width := n/2 + 1
		Interpolate(o.b[0][:3*n], o.b[1][:15*width], width, 5, float64(n%5)-2.3, float64(n%7)-0.6, 0.57, float64(3-n%7)/float64(n))
	},
	"Follow": func(o operands, n int) {
		Mix(o.f[2][:2*n], []float32{0.02}, o.f[3], 0) // from -1.4 to 6.6
		Follow(o.f[0][:n], o.f[1][:7*n], n, 1, o.f[2])
	},
	"Least":     func(o operands, n int) { Least(o.f[0][:n], o.f[1]) },
	"Sort":      func(o operands, n int) { Sort(o.f[0][:7*n], n) },
	"SortBytes": func(o operands, n int) { SortBytes(o.b[0][:7*n], n) },
}

// at runs f as a processor of some level would.
func at(level simd.Level, f func()) {
	defer func(best simd.Level) { simd.Best = best }(simd.Best)
	simd.Best = level
	f()
}

func TestKernelsEqualTheirLoopsToTheBit(t *testing.T) {
	for name, kernel := range kernels {
		for n := 1; n < 100; n++ {
			got, want := newOperands(n), newOperands(n)
			kernel(got, n)
			at(simd.None, func() { kernel(want, n) })
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%s differs at a length of %d", name, n)
			}
		}
	}
}

func TestSortOrdersEveryColumn(t *testing.T) {
	const width = 8
	for n := range 70 {
		table := newOperands(n).f[0][:n*width]
		column := func(x int) (values []float32) {
			for y := range n {
				values = append(values, table[y*width+x])
			}
			return values
		}
		var want [width][]float32
		for x := range want {
			want[x] = slices.Sorted(slices.Values(column(x)))
		}
		Sort(table, width)
		for x := range want {
			if !slices.Equal(column(x), want[x]) {
				t.Fatalf("of %d rows, column %d is %v", n, x, column(x))
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	const n = 960
	for name, kernel := range kernels {
		for _, level := range []simd.Level{simd.None, simd.Best} {
			b.Run(fmt.Sprint(name, "/", level), func(b *testing.B) {
				o := newOperands(n)
				at(level, func() {
					for b.Loop() {
						kernel(o, n)
					}
				})
			})
		}
	}
}
