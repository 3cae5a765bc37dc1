package openblas

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The second difference matrix has the eigenvalues 2 - 2 cos(pi k / (n + 1)).
func TestEigenpairsAreRightOnBothSidesOfTheSwitch(t *testing.T) {
	for _, n := range []int{smallEigen, smallEigen + 1, 200} {
		a := mat.NewSymDense(n, nil)
		for i := range n {
			a.SetSym(i, i, 2)
			if i > 0 {
				a.SetSym(i-1, i, -1)
			}
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(a, true) {
			t.Fatalf("order %d failed", n)
		}
		for k, got := range eigen.RawValues() {
			if want := 2 - 2*math.Cos(math.Pi*float64(k+1)/float64(n+1)); math.Abs(got-want) > 1e-13 {
				t.Fatalf("order %d: eigenvalue %d is %v, want %v", n, k, got, want)
			}
		}
		var product mat.Dense
		product.Product(eigen.RawQ(), mat.NewDiagDense(n, eigen.RawValues()), eigen.RawQ().T())
		if !mat.EqualApprox(&product, a, 1e-12) {
			t.Errorf("order %d: the eigenpairs do not multiply back", n)
		}
	}
}
