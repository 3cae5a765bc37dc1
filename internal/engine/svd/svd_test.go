package svd

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

func gaussian(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// awkward returns a matrix of one of the kinds that trouble a decomposition.
func awkward(r *rand.Rand, kind, rows, cols int) *mat.Dense {
	a, rank := mat.NewDense(rows, cols, gaussian(r, rows*cols)), 1+r.IntN(min(rows, cols))
	if kind == 0 {
		a.Mul(mat.NewDense(rows, rank, gaussian(r, rows*rank)), mat.NewDense(rank, cols, gaussian(r, rank*cols)))
	}
	a.Apply(func(i, j int, v float64) float64 {
		return []float64{
			v, v,
			v * math.Pow(10, -30*float64(i)/float64(rows)),    // falling rows
			v * math.Pow(10, 30*(float64(j)/float64(cols)-1)), // rising columns
			math.Exp(-float64((i-j)*(i-j)) / 18),              // a blur
			math.Trunc(v / 2.3),                               // sparse, with empty lines
			float64(max(0, 1-(j-i-1)*(j-i-1))),                // a shift
			1, 0,
		}[kind]
	}, a)
	return a
}

// withEachKernelSet runs a test on the plain loops and on all that the processor has.
func withEachKernelSet(t *testing.T, test func(t *testing.T)) {
	defer func(k *kernels) { chosen = k }(chosen)
	for level := range min(simd.Best, simd.AVX2) + 1 {
		chosen = &kernelSets[level]
		t.Run(level.String(), test)
	}
}

func TestTheFactorsAreThoseOfTheMatrix(t *testing.T) {
	withEachKernelSet(t, func(t *testing.T) {
		for seed := range 180 {
			r := rand.New(rand.NewPCG(uint64(seed), 1))
			side := []int{3, 12, 40, 80}[r.IntN(4)]
			rows, cols, anyU := 1+r.IntN(side), 1+r.IntN(side), seed%2 == 0
			switch { // large enough to be shared among cores
			case seed < 9:
				rows, cols = 150-seed, 141+seed
			case seed == 10:
				rows, cols = 70, 3900
			}
			a := awkward(r, seed%9, rows, cols)
			f, err := New(t.Context(), a.RawMatrix(), ones(rows), anyU)
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			var reference mat.SVD
			reference.Factorize(a, mat.SVDNone)
			want, rank := reference.Values(nil), len(f.Sigma)
			near := func(what string, got, want []float64, scale float64) {
				t.Helper()
				if d := floats.Distance(got, want, 2); !(d <= 1e-13*scale) {
					t.Fatalf("seed %d, %dx%d: %s is off by %g of %g", seed, rows, cols, what, d, scale)
				}
			}
			if f.triangle == nil {
				near("Sigma", append(slices.Clone(f.Sigma), make([]float64, len(want)-rank)...), want, want[0])
			}

			// V is orthonormal, and A V c = U Sigma c.
			c, x, back := gaussian(r, rank), make([]float64, cols), make([]float64, rank)
			f.Combine(x, c)
			var b, normal mat.VecDense
			b.MulVec(a, mat.NewVecDense(cols, x))
			f.Coordinates(back, x)
			near("VᵀV c", back, c, 10)
			got, outside := f.Split(b.RawVector().Data)
			scaled, y := floats.MulTo(make([]float64, rank), f.Sigma, c), make([]float64, rows)
			f.Dual(y, c)
			size := want[0] * (10 + floats.Norm(y, 2))
			near("Uᵀ A V c", got, scaled, size)
			near("what is outside", outside, make([]float64, rows), size)

			// Aᵀy = V Sigma Uᵀy, and Aᵀ takes what is outside to zero.
			_, outside = f.Split(gaussian(r, rows))
			floats.Add(y, outside)
			normal.MulVec(a.T(), mat.NewVecDense(rows, y))
			f.Combine(x, scaled)
			near("Aᵀy", normal.RawVector().Data, x, size)
		}
	})
}

// countdown is a context that ends when it has been asked a number of times.
type countdown struct {
	context.Context

	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestEveryStageCanBeInterrupted(t *testing.T) {
	a, ctx := awkward(rand.New(rand.NewPCG(1, 1)), 1, 70, 90).RawMatrix(), &countdown{Context: t.Context()}
	const plenty = 1 << 30
	ctx.left.Store(plenty)
	if _, err := New(ctx, a, ones(70), false); err != nil {
		t.Fatal(err)
	}
	for after := (plenty - ctx.left.Load()) - 1; after > 0; after /= 2 {
		ctx.left.Store(after)
		if _, err := New(ctx, a, ones(70), false); !errors.Is(err, context.Canceled) || ctx.left.Load() < -8 {
			t.Errorf("ended after %d checks: got %v after %d more", after, err, -ctx.left.Load())
		}
	}
}

func BenchmarkFactor(b *testing.B) {
	const rows, cols = 1000, 4000
	a := mat.NewDense(rows, cols, gaussian(rand.New(rand.NewPCG(1, 1)), rows*cols))
	for name, anyU := range map[string]bool{"svd": false, "triangle": true} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := New(b.Context(), a.RawMatrix(), ones(rows), anyU); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			new(mat.SVD).Factorize(a, mat.SVDThin)
		}
	})
}
