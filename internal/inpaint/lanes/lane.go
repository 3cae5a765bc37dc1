package lanes

import "github.com/proxproj/proxproj/internal/machine/simd"

// A Lane holds the same entry of [Width] separate problems. The functions of
// this file work on all of them at once, and never mix two. Their matrices are
// stored row by row, with rows stride apart.
type Lane [Width]float32

// laneProduct stores x[j] y[j*step] in dst[j]. dst may be x.
func laneProduct(dst, x, y []Lane, step int) {
	if fast != nil {
		_, _ = dst[len(x)-1], y[(len(x)-1)*step]
		fast.laneProduct(&dst[0][0], &x[0][0], &y[0][0], len(x), step)
		return
	}
	for j := range x {
		for l := range Width {
			dst[j][l] = x[j][l] * y[j*step][l]
		}
	}
}

// laneMulVec stores a x in dst, where a is len(dst) x len(x).
func laneMulVec(dst, a, x []Lane, stride int) {
	if fast != nil {
		_ = a[(len(dst)-1)*stride+len(x)-1]
		fast.laneMulVec(&dst[0][0], &a[0][0], &x[0][0], len(dst), len(x), stride)
		return
	}
	for i := range dst {
		var sum Lane
		for j := range x {
			aij, xj := &a[i*stride+j], &x[j]
			for l := range sum {
				sum[l] += aij[l] * xj[l]
			}
		}
		dst[i] = sum
	}
}

// laneOuter subtracts x yᵀ from a.
func laneOuter(a, x, y []Lane, stride int) {
	if fast != nil {
		_ = a[(len(x)-1)*stride+len(y)-1]
		fast.laneOuter(&a[0][0], &x[0][0], &y[0][0], len(x), len(y), stride)
		return
	}
	for i := range x {
		for j := range y {
			aij, xi, yj := &a[i*stride+j], &x[i], &y[j]
			for l := range aij {
				aij[l] -= xi[l] * yj[l]
			}
		}
	}
}

// tiny is added to each off-diagonal entry, so that a rotation is defined even
// where the matrix has split. Its square is still a normal float32.
const tiny = 1e-18

// laneSweep does one QL step, with an explicit shift, on the symmetric
// tridiagonal matrix that has the diagonal d and has e[i] beside d[i] and
// d[i+1]. It applies the same rotations to the rows of u, which is
// len(d) x cols. The last entry of e is scratch, and len(d) is at least 2.
func laneSweep(d, e, u []Lane, shift *Lane, cols int) {
	last := len(d) - 1
	if fast != nil {
		_ = u[len(d)*cols-1]
		fast.laneSweep(&d[last][0], &e[last][0], &u[last*cols][0], &shift[0], last, cols, 1, tiny)
		return
	}
	var cos, sin, p Lane
	for l := range p {
		cos[l], p[l] = 1, d[last][l]-shift[l]
	}
	for i := last - 1; i >= 0; i-- {
		for l := range p {
			ei, di := e[i][l]+tiny, d[i][l]-shift[l]
			g, h := cos[l]*ei, cos[l]*p[l]
			r := simd.Sqrt(p[l]*p[l] + ei*ei)
			e[i+1][l] = sin[l] * r
			cos[l], sin[l] = p[l]/r, ei/r
			p[l] = cos[l]*di - sin[l]*g
			d[i+1][l] = h + sin[l]*(cos[l]*g+sin[l]*di) + shift[l]
		}
		for j := range cols {
			a, b := &u[i*cols+j], &u[(i+1)*cols+j]
			for l := range a {
				a[l], b[l] = cos[l]*a[l]-sin[l]*b[l], cos[l]*b[l]+sin[l]*a[l]
			}
		}
	}
	for l := range p {
		e[0][l], d[0][l] = sin[l]*p[l], cos[l]*p[l]+shift[l]
	}
}
