package spcp

import (
	"math"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

func (m *Matrix) setRank(rank int) {
	m.weights = m.weights.Reshape(simd.Pad(len(m.frames), block), rank)
	if cols := m.tiles * m.width; cap(m.basis.Data) < rank*cols {
		// Room to grow, or a rank that creeps up would leave a trail of garbage.
		m.basis = m.basis.Reshape(min(rank+rank/2+2, len(m.frames)), cols)
	}
	m.basis = m.basis.Reshape(rank, m.tiles*m.width)
}

// SetStill makes every frame of L the given picture or, if that is nil, a
// temporal median of M.
func (m *Matrix) SetStill(picture []float64) {
	m.setRank(1)
	root := float32(math.Sqrt(float64(len(m.frames))))
	for i := range m.frames {
		m.weights.Data[i] = 1 / root
	}
	m.team.For(m.tiles, func(_, tile int) {
		for j := tile * m.width; j < min((tile+1)*m.width, m.samples); j++ {
			if picture != nil {
				m.basis.Data[j] = root * float32(picture[j])
			} else {
				m.basis.Data[j] = root * float32(m.median(j))
			}
		}
	})
}

// median returns the median of sample j over a few periods of the video, each
// of which gives its first known value. More would not make a better start.
func (m *Matrix) median(j int) int {
	const periods = 15
	var values [periods]uint8
	n, count := len(m.frames), 0
	for p := range periods {
		for i := p * n / periods; i < (p+1)*n/periods; i++ {
			if m.missing == nil || !m.missing[i][j] {
				values[count] = m.frames[i][j]
				count++
				break
			}
		}
	}
	// Settle the bits from the highest, by counting the values below each trial.
	// That takes no branches, and four fifths of raster.Median's time
	// (BenchmarkMedian). A difference shifted by 31 is -1 if negative, and else 0.
	median := 0
	for bit := 128; bit > 0 && count > 0; bit >>= 1 {
		below := 0
		for _, v := range values[:count] {
			below -= (int(v) - median - bit) >> 31
		}
		median += bit &^ ((count/2 - below) >> 31)
	}
	return median
}

// LowRank returns the factors of L, which share the Matrix's memory. The
// columns of weights are orthonormal.
func (m *Matrix) LowRank() (weights, basis blas32.General) {
	return blas32.General{Rows: len(m.frames), Cols: m.weights.Cols, Stride: m.weights.RowStep, Data: m.weights.Data},
		blas32.General{Rows: m.basis.Rows, Cols: m.samples, Stride: m.basis.RowStep, Data: m.basis.Data}
}

// NuclearNorm returns |L|*, from the Gram matrix of the basis. Its rows are
// nearly orthogonal, so small singular values keep their relative accuracy.
func (m *Matrix) NuclearNorm() float64 {
	rank := m.basis.Rows
	if rank == 0 {
		return 0
	}
	gram := mat.NewSymDense(rank, nil)
	m.team.For(rank, func(_, i int) {
		for j := i; j < rank; j++ {
			gram.SetSym(i, j, dot(m.basis.Row(i), m.basis.Row(j)))
		}
	})
	var eigen mat.EigenSym
	if !eigen.Factorize(gram, false) {
		return math.NaN()
	}
	var sum float64
	for _, square := range eigen.Values(nil) {
		sum += math.Sqrt(max(square, 0))
	}
	return sum
}

// dot sums short float32 products in float64.
func dot(x, y []float32) float64 {
	const chunk = 1024
	var sum float64
	for i := 0; i < len(x); i += chunk {
		n := min(chunk, len(x)-i)
		sum += float64(blas32.Dot(blas32.Vector{N: n, Inc: 1, Data: x[i:]}, blas32.Vector{N: n, Inc: 1, Data: y[i:]}))
	}
	return sum
}
