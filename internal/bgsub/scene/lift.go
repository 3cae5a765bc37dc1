package scene

import (
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

// The pull of the coarse model on a pixel's coefficients, against a pull of 1
// from a whole window of frames. The first holds the picture's detail, which
// the coarse model lacks; the others must not run wild on few frames.
const (
	firstPull = 1e-4
	laterPull = 0.05
)

func pull(k int) float32 {
	if k == 0 {
		return firstPull
	}
	return laterPull
}

// lift carries a background to the clip's size from that size over step. The
// weights W, which must be orthonormal, stay.
//
// Each sample's coefficients c are fitted to
// its values x in the frames that do not hide it, which also undoes the
// shrinkage of the nuclear norm:
//
//	(W'W + pulls) c = W'x + pulls coarse.
func lift(c clip, coarse lowRank, hidden []raster.Mask, step int) lowRank {
	rank, coarseW := coarse.rank, hidden[0].W
	l := lowRank{rank, 3 * c.w * c.h, coarse.weights, make([]float32, rank*3*c.w*c.h)}
	par.For(hidden[0].H, func(_, coarseY int) {
		changes, rhs, solvable := project(l, c, hidden, step, coarseY), make([]float64, rank), false
		var lost, inverse system
		for coarseX := range coarseW {
			if change := &changes[coarseX]; coarseX == 0 || *change != (system{}) {
				for j := range rank {
					for k := range rank {
						lost[j][k] += change[min(j, k)][max(j, k)]
						inverse[j][k] = -lost[j][k]
					}
					inverse[j][j] += 1 + float64(pull(j))
				}
				// Rounding can spoil the matrix of a place that is never seen.
				solvable = inverse.invert(rank)
			}
			for y := step * coarseY; y < min(step*(coarseY+1), c.h); y++ {
				for s := 3 * (y*c.w + step*coarseX); s < 3*(y*c.w+min(step*(coarseX+1), c.w)); s++ {
					for k := range rhs {
						prior := coarse.basis[k*coarse.samples+3*(coarseY*coarseW+coarseX)+s%3]
						rhs[k], l.basis[k*l.samples+s] = float64(l.basis[k*l.samples+s]+pull(k)*prior), prior
					}
					for j := 0; solvable && j < rank; j++ {
						var sum float64
						for k, v := range inverse[j][:len(rhs)] {
							sum += v * rhs[k]
						}
						l.basis[j*l.samples+s] = float32(sum)
					}
				}
			}
		}
	})
	return l
}

// project adds W'x to the basis of l, for the rows that make up row coarseY of
// the masks. The frames that hide a pixel of that row take a part from its W'W.
// It returns the upper triangle of the change in that part from the pixel before.
func project(l lowRank, c clip, hidden []raster.Mask, step, coarseY int) (changes []system) {
	first, width := 3*c.w*step*coarseY, 3*c.w*min(step, c.h-step*coarseY)
	changes = make([]system, hidden[0].W+1)
	l.addFrames(first, width, func(i int, x []float32) {
		w := l.weightsOf(i)
		rows.Widen(x, c.frames[i].Pix[first:])
		for from, to := range hidden[i].RunsOf(coarseY) {
			for row := 0; row < width; row += 3 * c.w {
				clear(x[row+3*step*from : row+min(3*step*to, 3*c.w)])
			}
			for j := range w {
				for k := j; k < len(w); k++ {
					changes[from][j][k] += float64(w[j]) * float64(w[k])
					changes[to][j][k] -= float64(w[j]) * float64(w[k])
				}
			}
		}
	})
	return changes
}

// A system is a small symmetric matrix. There is one for each pixel, and LAPACK
// takes longer to call than these do to invert.
type system [maxRank][maxRank]float64

// invert inverts the leading n x n part by Gauss-Jordan elimination, and reports
// whether that is positive definite.
func (m *system) invert(n int) bool {
	for k := range n {
		pivot := m[k][k]
		if !(pivot > 0) {
			return false
		}
		m[k][k] = 1
		for j := range n {
			m[k][j] /= pivot
		}
		for i := range n {
			if factor := m[i][k]; i != k {
				m[i][k] = 0
				for j, v := range m[k][:n] {
					m[i][j] -= factor * v
				}
			}
		}
	}
	return true
}
