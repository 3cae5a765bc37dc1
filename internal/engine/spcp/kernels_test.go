package spcp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/x448/float16"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

func random(r *rand.Rand, rows, cols int) dense {
	m := dense{}.Reshape(rows, cols)
	for i := range m.Data {
		m.Data[i] = float32(r.NormFloat64())
	}
	return m
}

func wantNear(t *testing.T, what string, got, want []float32, tol float64) {
	t.Helper()
	for i, w := range want {
		if !(math.Abs(float64(got[i]-w)) <= tol*max(1, math.Abs(float64(w)))) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], w)
		}
	}
}

func TestMulEqualsBLAS(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	general := func(m dense) blas32.General {
		return blas32.General{Rows: m.Rows, Cols: m.Cols, Stride: m.RowStep, Data: m.Data}
	}
	for range 50 {
		rows, depth, cols := block*(1+r.IntN(3)), 1+r.IntN(20), lanes*(1+r.IntN(3))
		a, at, b := random(r, rows, depth), random(r, depth, rows), random(r, depth, cols+5).View(0, 3, depth, cols)
		want, wantT := random(r, rows, cols), random(r, rows, cols)
		blas32.Gemm(blas.NoTrans, blas.NoTrans, 1, general(a), general(b), 0, general(want))
		blas32.Gemm(blas.Trans, blas.NoTrans, 1, general(at), general(b), 0, general(wantT))
		for level, f := range kernelSets[:simd.Best+1] {
			got := random(r, rows, cols)
			f.multiply(got, a, b)
			wantNear(t, simd.Level(level).String(), got.Data, want.Data, 1e-5)
			f.multiply(got, at.T(), b)
			wantNear(t, simd.Level(level).String()+" transposed", got.Data, wantT.Data, 1e-5)
		}
	}
}

// exercise runs one of the row kernels on seeded data, and returns all that it
// may have changed.
func exercise(f kernels, kernel int, seed uint64) []float32 {
	r := rand.New(rand.NewPCG(seed, 2))
	n := lanes * (1 + r.IntN(5))
	row, x := new(stretch), make([]float32, n)
	for i := range n {
		row.M, row.Missing = append(row.M, uint8(r.IntN(256))), append(row.Missing, r.IntN(4) == 0)
		row.R = append(row.R, float16.Fromfloat32(float32(9*r.NormFloat64())))
		row.ZS = append(row.ZS, float16.Fromfloat32(float32(9*r.NormFloat64())))
		x[i] = float32(row.M[i]) + float32(9*r.NormFloat64())
	}
	var sums laneSums
	for range 2 { // the second adds to the sums of the first
		[]func(){
			func() { f.start(row, x, 7, 0.4, &sums) },
			func() { f.reflect(row, x, 0.3) },
			func() { f.update(row, x, 0.3, 6, 0.1, &sums) },
			func() { f.tails(row, x, 7, &sums) },
		}[kernel]()
	}
	for i := range n {
		x = append(x, row.R[i].Float32(), row.ZS[i].Float32())
	}
	for _, lanes := range sums {
		var total float32
		for _, v := range lanes {
			total += v
		}
		x = append(x, total)
	}
	return x
}

func TestVectorKernelsEqualTheirScalarTwins(t *testing.T) {
	scalar := kernelSets[simd.None]
	for level, f := range kernelSets[:simd.Best+1] {
		for kernel, name := range []string{"start", "reflect", "update", "tails"} {
			for seed := range uint64(30) {
				// A rounding may fall either way, twice, by a unit of half precision.
				wantNear(t, simd.Level(level).String()+" "+name, exercise(f, kernel, seed), exercise(scalar, kernel, seed), 2e-3)
			}
		}
	}
}

func BenchmarkMul(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	c, w, q := random(r, 256, 16), random(r, 256, 144), random(r, 144, 16)
	for level, f := range kernelSets[:simd.Best+1] {
		b.Run(simd.Level(level).String(), func(b *testing.B) {
			for b.Loop() {
				f.multiply(c, w, q)
			}
			b.ReportMetric(2*256*144*16*float64(b.N)/float64(b.Elapsed()), "Gflop/s")
		})
	}
}
