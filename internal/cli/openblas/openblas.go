// Package openblas routes gonum's BLAS and LAPACK calls to OpenBLAS. Importing
// it is enough.
//
// OpenBLAS is held to one thread: the solvers split their own work over
// goroutines, and OpenBLAS's idle threads spin on the cores that those need.
package openblas

/*
#cgo LDFLAGS: -lopenblas -llapacke
void proxproj_set_blas_threads(int);
char *openblas_get_config(void);
char *openblas_get_corename(void);
*/
import "C"

import (
	"strings"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	netblas "gonum.org/v1/netlib/blas/netlib"
)

func init() {
	SetThreads(1)
	blas32.Use(netblas.Implementation{})
	blas64.Use(netblas.Implementation{})
	lapack64.Use(quickLAPACK{})
}

// SetThreads lets OpenBLAS use n threads, for work that is one long call.
func SetThreads(n int) { C.proxproj_set_blas_threads(C.int(n)) }

// Version names the library and the kernels that it runs on this processor,
// as in "OpenBLAS 0.3.21 (Haswell)".
func Version() string {
	words := strings.Fields(C.GoString(C.openblas_get_config()))
	return strings.Join(words[:min(2, len(words))], " ") + " (" + C.GoString(C.openblas_get_corename()) + ")"
}
