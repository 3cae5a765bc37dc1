package eigen

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/inpaint/vec"
)

// testMatrices returns a batch of Gram matrices of several ranks and decays,
// among them zero, the identity and one that is already split.
func testMatrices(n int) []float32 {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	src := make([]float32, vec.Width*n*n)
	for l := range vec.Width {
		m := src[l*n*n:][:n*n]
		for k := range l * n / 8 {
			v := make([]float32, n)
			for i := range v {
				v[i] = float32(rng.NormFloat64() / math.Pow(float64(k+1), float64(l%3)))
			}
			for i := range m {
				m[i] += v[i/n] * v[i%n]
			}
		}
		for i := range m {
			switch row, col := i/n, i%n; {
			case l == 1 && row == col:
				m[i] = 1
			case l == 1, l == 9 && (row < n/2) != (col < n/2):
				m[i] = 0
			}
		}
	}
	return src
}

func TestEigenvaluesAndMatrixFunctionsMatchLAPACK(t *testing.T) {
	for _, n := range []int{2, 3, 8, 24, 40} {
		src, batch := testMatrices(n), NewBatch(n)
		batch.Decompose(src)
		squares, composed := make([]vec.Lane, n), make([]float32, len(src))
		for i := range squares {
			for l, v := range batch.Values[i] {
				squares[i][l] = v * v
			}
		}
		batch.Compose(composed, squares)
		for l := range vec.Width {
			a, got := mat.NewSymDense(n, nil), make([]float64, n)
			for i := range n * n {
				a.SetSym(i/n, i%n, float64(src[l*n*n+i]))
				got[i/n] = float64(batch.Values[i/n][l])
			}
			slices.Sort(got)
			var exact mat.EigenSym
			exact.Factorize(a, false)
			scale := a.Trace() + 1e-9
			for i, want := range exact.Values(nil) {
				if !(math.Abs(got[i]-want) <= 3e-6*scale) {
					t.Fatalf("size %d, matrix %d: eigenvalue %d is %g, want %g", n, l, i, got[i], want)
				}
			}
			var square mat.Dense
			square.Mul(a, a)
			for i, want := range square.RawMatrix().Data {
				if got := float64(composed[l*n*n+i]); !(math.Abs(got-want) <= 5e-6*scale*scale) {
					t.Fatalf("size %d, matrix %d: entry %d of the square is %g, want %g", n, l, i, got, want)
				}
			}
		}
	}
}

func BenchmarkDecomposeAndCompose(b *testing.B) {
	for _, n := range []int{16, 24, 32} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			src, batch := testMatrices(n), NewBatch(n)
			dst := make([]float32, len(src))
			for b.Loop() {
				batch.Decompose(src)
				batch.Compose(dst, batch.Values)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*vec.Width), "ns/matrix")
		})
	}
}
