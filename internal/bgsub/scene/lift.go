package scene

import (
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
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
		lost := project(l, c, hidden, step, coarseY)
		var factor mat.Cholesky
		normal, inverse := mat.NewSymDense(rank, nil), mat.NewSymDense(rank, nil)
		rhs := make([]float64, rank)
		for coarseX := range coarseW {
			for j := range rank {
				for k := j; k < rank; k++ {
					normal.SetSym(j, k, -lost[(coarseX*rank+j)*rank+k])
				}
				normal.SetSym(j, j, normal.At(j, j)+1+float64(pull(j)))
			}
			// Rounding can spoil the matrix of a place that is never seen.
			solvable := factor.Factorize(normal) && factor.InverseTo(inverse) == nil
			for y := step * coarseY; y < min(step*(coarseY+1), c.h); y++ {
				for s := 3 * (y*c.w + step*coarseX); s < 3*(y*c.w+min(step*(coarseX+1), c.w)); s++ {
					for k := range rhs {
						prior := coarse.picture(k)[3*(coarseY*coarseW+coarseX)+s%3]
						rhs[k], l.picture(k)[s] = float64(l.picture(k)[s]+pull(k)*prior), prior
					}
					for j := 0; solvable && j < rank; j++ {
						var sum float64
						for k, v := range rhs {
							sum += inverse.At(j, k) * v
						}
						l.picture(j)[s] = float32(sum)
					}
				}
			}
		}
	})
	return l
}

// project adds W'x to the basis of l, for the rows that make up row coarseY of
// the masks. It returns, for each pixel of that row, the upper triangle of the
// part of W'W that the frames which hide it would have given.
func project(l lowRank, c clip, hidden []raster.Mask, step, coarseY int) (lost []float64) {
	first, width := 3*c.w*step*coarseY, 3*c.w*min(step, c.h-step*coarseY)
	x := make([]float32, width)
	lost = make([]float64, hidden[0].W*l.rank*l.rank)
	for i, frame := range c.frames {
		w := l.weightsOf(i)
		for s, v := range frame.Pix[first:][:len(x)] {
			x[s] = float32(v)
		}
		for coarseX, skip := range hidden[i].Row(coarseY) {
			if skip == 0 {
				continue
			}
			for row := 0; row < width; row += 3 * c.w {
				clear(x[row+3*step*coarseX : row+min(3*step*(coarseX+1), 3*c.w)])
			}
			for j := range w {
				sums := lost[(coarseX*l.rank+j)*l.rank:]
				for k := j; k < len(w); k++ {
					sums[k] += float64(w[j]) * float64(w[k])
				}
			}
		}
		for k := range w {
			addScaled(l.picture(k)[first:][:width], w[k], x)
		}
	}
	return lost
}
