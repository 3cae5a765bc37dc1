package tabular

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/machine/par"
)

const (
	// A row is centred on this many others. From 10 to 20 do as well.
	neighbours = 15
	// halfRank is the place in the order of nearness at which the weight has halved.
	halfRank = 3
	// filledWeight discounts a neighbour's entry that is itself a fill.
	filledWeight = 0.3
	// maxDonors bounds the rows that are searched, which keeps the time linear.
	maxDonors = 4096
	// blockRows are compared with the donors in one product, which stays in cache.
	blockRows = 32
)

// neighbourMeans returns for each row of x a weighted mean of the other rows that
// are nearest in the columns that it knows: those in which values is not NaN.
func neighbourMeans(x blas64.General, values []float64) []float64 {
	cols := x.Cols
	donors := rand.New(rand.NewPCG(1, 1)).Perm(x.Rows)[:min(x.Rows, maxDonors)]

	// But for a constant, the squared distance from a to b is Σ b² - 2ab.
	terms := mat.NewDense(len(donors), 2*cols, nil)
	for k, donor := range donors {
		for j, b := range x.Data[donor*cols:][:cols] {
			terms.Set(k, j, b*b)
			terms.Set(k, cols+j, -2*b)
		}
	}
	means := make([]float64, len(x.Data))
	par.For((x.Rows+blockRows-1)/blockRows, func(_, block int) {
		first := block * blockRows
		rows := min(blockRows, x.Rows-first)
		factors, distances := mat.NewDense(rows, 2*cols, nil), mat.NewDense(rows, len(donors), nil)
		for i, a := range values[first*cols:][:rows*cols] {
			if !math.IsNaN(a) {
				factors.Set(i/cols, i%cols, 1)
				factors.Set(i/cols, cols+i%cols, a)
			}
		}
		blas64.Gemm(blas.NoTrans, blas.Trans, 1, factors.RawMatrix(), terms.RawMatrix(), 0, distances.RawMatrix())
		for i := first; i < first+rows; i++ {
			if !slices.Contains(factors.RawRowView(i - first)[:cols], 1) {
				continue // a row that knows nothing is like no other
			}
			near := nearest(distances.RawRowView(i-first), donors, i)
			for j := range cols {
				var sum, total float64
				for rank, k := range near {
					at, weight := donors[k]*cols+j, 1/float64(halfRank+rank)
					if math.IsNaN(values[at]) {
						weight *= filledWeight
					}
					sum, total = sum+weight*x.Data[at], total+weight
				}
				if total > 0 {
					means[i*cols+j] = sum / total
				}
			}
		}
	})
	return means
}

// nearest returns the places of the least distances, in rising order, among the
// donors other than self.
func nearest(distances []float64, donors []int, self int) []int {
	near, worst := make([]int, 0, neighbours+1), math.Inf(1)
	for k, d := range distances {
		if d >= worst || donors[k] == self {
			continue
		}
		at := len(near)
		for at > 0 && distances[near[at-1]] > d {
			at--
		}
		if near = slices.Insert(near, at, k); len(near) >= neighbours {
			near, worst = near[:neighbours], distances[near[neighbours-1]]
		}
	}
	return near
}
