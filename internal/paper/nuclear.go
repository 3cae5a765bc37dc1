package paper

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// gramNuclearNorm returns |W|* for the rows×cols matrix w, whose rows are no
// more than its columns, from the eigenvalues of W Wᵀ. That takes half the time
// of an SVD or less. Each singular value may be off by 1e-8 of the largest,
// which no plot shows; the tables take the SVD's.
func gramNuclearNorm(rows, cols int, w []float64) float64 {
	var gram mat.SymDense
	gram.SymOuterK(1, mat.NewDense(rows, cols, w))
	var eigen mat.EigenSym
	if !eigen.Factorize(&gram, false) {
		return math.NaN()
	}
	var sum float64
	for _, square := range eigen.RawValues() {
		sum += math.Sqrt(max(square, 0))
	}
	return sum
}
