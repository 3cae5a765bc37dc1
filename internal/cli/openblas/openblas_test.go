package openblas

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
	netblas "gonum.org/v1/netlib/blas/netlib"

	"github.com/proxproj/proxproj/pkg/pp"
)

func TestImportingThePackageTurnsOpenBLASOn(t *testing.T) {
	if _, ok := blas64.Implementation().(netblas.Implementation); !ok || !strings.HasPrefix(Version(), "OpenBLAS ") {
		t.Errorf("BLAS is %T, version %q", blas64.Implementation(), Version())
	}
}

// netlib checks shapes and workspace differently from gonum's own LAPACK.
func TestTheEngineTakesEveryShapeUnderOpenBLAS(t *testing.T) {
	sides := []int{1, 2, 17, 60}
	for _, rows := range append(sides, 700) {
		for _, cols := range sides {
			ones := mat.NewDense(rows, cols, nil)
			ones.Apply(func(int, int, float64) float64 { return 1 }, ones)
			for _, m := range []mat.Matrix{ones, ones.T()} {
				r, c := m.Dims()
				completed, err := pp.SMC(t.Context(), m, 0.5, nil)
				if want := math.Sqrt(float64(r*c)) - 0.5; err != nil || math.Abs(completed.Objective-want) > 1e-4 {
					t.Fatalf("SMC of %dx%d ones: %v, %v; want %v", r, c, completed, err, want)
				}
				sparse, err := pp.BasisPursuit(t.Context(), m, mat.Col(nil, 0, m), 0, nil)
				if err != nil || math.Abs(sparse.Objective-1) > 1e-6 {
					t.Fatalf("basis pursuit with %dx%d ones: %v, %v; want 1", r, c, sparse, err)
				}
			}
		}
	}
}
