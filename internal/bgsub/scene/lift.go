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

// lift carries a background from half size to the clip's size. The weights W,
// which must be orthonormal, stay. Each sample's coefficients c are fitted to
// its values x in the frames that do not hide it, which also undoes the
// shrinkage of the nuclear norm:
//
//	(W'W + pulls) c = W'x + pulls coarse.
func lift(c clip, coarse lowRank, hidden []raster.Mask) lowRank {
	rank, halfW := coarse.rank, hidden[0].W
	l := lowRank{rank, 3 * c.w * c.h, coarse.weights, make([]float32, rank*3*c.w*c.h)}
	par.For(hidden[0].H, func(_, halfY int) {
		lost := project(l, c, hidden, halfY)
		var factor mat.Cholesky
		normal, inverse := mat.NewSymDense(rank, nil), mat.NewSymDense(rank, nil)
		rhs := make([]float64, rank)
		for halfX := range halfW {
			for j := range rank {
				for k := j; k < rank; k++ {
					normal.SetSym(j, k, -lost[(halfX*rank+j)*rank+k])
				}
				normal.SetSym(j, j, normal.At(j, j)+1+float64(pull(j)))
			}
			// Rounding can spoil the matrix of a place that is never seen.
			solvable := factor.Factorize(normal) && factor.InverseTo(inverse) == nil
			for y := 2 * halfY; y < min(2*halfY+2, c.h); y++ {
				for s := 3 * (y*c.w + 2*halfX); s < 3*(y*c.w+min(2*halfX+2, c.w)); s++ {
					for k := range rhs {
						prior := coarse.picture(k)[3*(halfY*halfW+halfX)+s%3]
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

// project adds W'x to the basis of l, for the rows that make up row halfY of
// the masks. It returns, for each pixel of that row, the upper triangle of the
// part of W'W that the frames which hide it would have given.
func project(l lowRank, c clip, hidden []raster.Mask, halfY int) (lost []float64) {
	first, width := 3*c.w*2*halfY, 3*c.w*min(2, c.h-2*halfY)
	x := make([]float32, width)
	lost = make([]float64, hidden[0].W*l.rank*l.rank)
	for i, frame := range c.frames {
		w := l.weightsOf(i)
		for s, v := range frame.Pix[first:][:len(x)] {
			x[s] = float32(v)
		}
		for halfX, skip := range hidden[i].Row(halfY) {
			if skip == 0 {
				continue
			}
			for row := 0; row < width; row += 3 * c.w {
				clear(x[row+6*halfX : row+min(6*halfX+6, 3*c.w)])
			}
			for j := range w {
				sums := lost[(halfX*l.rank+j)*l.rank:]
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
