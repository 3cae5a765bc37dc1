package openblas

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/netlib/lapack/lapacke"
	netlapack "gonum.org/v1/netlib/lapack/netlib"
)

// smallEigen is the order up to which the QR algorithm is as quick as divide
// and conquer. It also needs no workspace beyond the caller's.
const smallEigen = 64

// quickLAPACK is netlib's LAPACK with a quicker symmetric eigensolver.
type quickLAPACK struct{ netlapack.Implementation }

// Dsyev finds the eigenvectors of a large matrix by divide and conquer, which
// gonum's interface lacks.
func (l quickLAPACK) Dsyev(job lapack.EVJob, uplo blas.Uplo, n int, a []float64, lda int, w, work []float64, lwork int) bool {
	if job != lapack.EVCompute || n <= smallEigen || lwork == -1 {
		return l.Implementation.Dsyev(job, uplo, n, a, lda, w, work, lwork)
	}
	// LAPACK's least workspace, and room for it to work in blocks of 64.
	work, indices := make([]float64, 1+6*n+2*n*n+64*(n+65)), make([]int32, 3+5*n)
	return lapacke.Dsyevd(byte(job), byte(uplo), n, a[:(n-1)*lda+n], lda, w[:n], work, len(work), indices, len(indices))
}
