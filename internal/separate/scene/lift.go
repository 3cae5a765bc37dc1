package scene

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxproj/proxproj/internal/par"
	"github.com/proxproj/proxproj/internal/separate/scene/raster"
)

// The pull of the coarse model on a pixel's coefficients, against a pull of 1
// from a whole window of frames. The first holds the picture's detail, which
// the coarse model lacks; the others must not run wild on few frames.
const (
	firstPull = 1e-4
	laterPull = 0.05
)

// lift carries a background from half size to the clip's size. The weights,
// which must be orthonormal, stay. Each pixel's coefficients c are fitted to
// the frames x that show it, which also undoes the nuclear norm's shrinkage:
//
//	minimise |W c - x|^2 + |c - coarse|^2 weighted by the pulls.
func lift(c clip, coarse lowRank, hidden []raster.Mask) lowRank {
	n, rank, halfW := len(c.frames), coarse.rank, hidden[0].W
	l := lowRank{rank, 3 * c.w * c.h, coarse.weights, make([]float32, rank*3*c.w*c.h)}
	pull := func(k int) float64 {
		if k == 0 {
			return float64(firstPull)
		}
		return float64(laterPull)
	}
	rows := make([][]float32, par.Workers())
	par.For(hidden[0].H, func(worker, halfY int) {
		first, width := 3*c.w*2*halfY, 3*c.w*min(2, c.h-2*halfY)
		if rows[worker] == nil {
			rows[worker] = make([]float32, n*2*3*c.w)
		}
		x := rows[worker][:n*width]
		lost := make([]float64, halfW*rank*rank) // W'W over the frames that hide each pixel
		for i, f := range c.frames {
			row, w := x[i*width:][:width], l.weightsOf(i)
			for s, v := range f.Pix[first:][:width] {
				row[s] = float32(v)
			}
			for halfX, skip := range hidden[i].Row(halfY) {
				if skip == 0 {
					continue
				}
				for at := 0; at < width; at += 3 * c.w {
					clear(row[at+6*halfX : at+min(6*halfX+6, 3*c.w)])
				}
				for j := range rank {
					sums := lost[(halfX*rank+j)*rank:]
					for k := j; k < rank; k++ {
						sums[k] += float64(w[j] * w[k])
					}
				}
			}
		}
		blas32.Implementation().Sgemm(blas.Trans, blas.NoTrans, rank, width, n, 1, l.weights, rank, x, width, 0, l.basis[first:], l.samples)

		rhs := make([]float64, rank)
		for halfX := range halfW {
			normal := lost[halfX*rank*rank:][:rank*rank]
			for k := range normal {
				normal[k] = -normal[k]
			}
			for k := range rank {
				normal[k*rank+k] += 1 + pull(k)
			}
			gonum.Implementation{}.Dpotrf(blas.Upper, rank, normal, rank)
			for at := first; at < first+width; at += 3 * c.w {
				for s := 6 * halfX; s < min(6*halfX+6, 3*c.w); s++ {
					for k := range rhs {
						rhs[k] = float64(l.picture(k)[at+s]) + pull(k)*float64(coarse.picture(k)[3*(halfY*halfW+halfX)+s%3])
					}
					blas64.Implementation().Dtrsv(blas.Upper, blas.Trans, blas.NonUnit, rank, normal, rank, rhs, 1)
					blas64.Implementation().Dtrsv(blas.Upper, blas.NoTrans, blas.NonUnit, rank, normal, rank, rhs, 1)
					for k, v := range rhs {
						l.picture(k)[at+s] = float32(v)
					}
				}
			}
		}
	})
	return l
}
