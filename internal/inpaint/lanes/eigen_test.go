package lanes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// testMatrices returns a batch of Gram matrices of several ranks and decays,
// among them zero, the identity and one that is already split.
func testMatrices(n int) []float32 {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	src := make([]float32, Width*n*n)
	for l := range Width {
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
		src, batch := testMatrices(n), NewEigen(n)
		batch.Decompose(src)
		squares, composed := make([]Lane, n), make([]float32, len(src))
		for i := range squares {
			for l, v := range batch.Values[i] {
				squares[i][l] = v * v
			}
		}
		batch.Compose(composed, squares)
		for l := range Width {
			a, got := symmetric(src[l*n*n:], n), make([]float64, n)
			for i := range got {
				got[i] = float64(batch.Values[i][l])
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
			src, batch := testMatrices(n), NewEigen(n)
			dst := make([]float32, len(src))
			for b.Loop() {
				batch.Decompose(src)
				batch.Compose(dst, batch.Values)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*Width), "ns/matrix")
		})
	}
}

// BenchmarkGonum does the work of BenchmarkDecomposeAndCompose with gonum.
func BenchmarkGonum(b *testing.B) {
	for _, n := range []int{16, 24, 32} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var matrices []*mat.SymDense
			for m := range slices.Chunk(testMatrices(n), n*n) {
				matrices = append(matrices, symmetric(m, n))
			}
			var eigen mat.EigenSym
			var vectors, scaled, composed mat.Dense
			for b.Loop() {
				for _, a := range matrices {
					eigen.Factorize(a, true)
					eigen.VectorsTo(&vectors)
					scaled.Apply(func(_, j int, v float64) float64 { return v * eigen.RawValues()[j] }, &vectors)
					composed.Mul(&scaled, vectors.T())
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*Width), "ns/matrix")
		})
	}
}

func symmetric(entries []float32, n int) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i, v := range entries[:n*n] {
		a.SetSym(i/n, i%n, float64(v))
	}
	return a
}
