package tabular

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	// stepLength is the step, in variances of an entry given the rest of its row.
	stepLength = 3
	// roughGap is where the fill is good enough to tell which rows are alike.
	roughGap = 3e-3
)

// An iteration is Proximal Projection with a function that follows the iterate.
// Between steps, x is the projection of z.
type iteration struct {
	Model

	set          *ellipsoid
	rows, cols   int
	z, x         []float64
	work, update []float64

	local    []float64 // each row's centre, less the mean; nil until rows are matched
	mean     []float64
	unknown  []float64 // the share of each column that is missing
	variance []float64 // of an entry of each column, given the rest of its row

	weight, shrink *mat.Dense // C⁻¹ and (C + alpha)⁻¹
	alpha, fixed   float64    // the step, and the user's if there is one
	ridge          float64    // on its way down to Ridge
	moved          float64
}

func newIteration(set *ellipsoid, rows, cols int, model Model, alpha float64) *iteration {
	n := rows * cols
	it := &iteration{
		Model: model, set: set, rows: rows, cols: cols, fixed: alpha, alpha: 1, ridge: max(model.Ridge, 1),
		z: make([]float64, n), x: make([]float64, n), work: make([]float64, n), update: make([]float64, n),
		mean: make([]float64, cols), unknown: make([]float64, cols), variance: make([]float64, cols),
		weight: mat.NewDense(cols, cols, nil), shrink: mat.NewDense(cols, cols, nil),
	}
	for i, v := range set.values {
		if math.IsNaN(v) {
			it.unknown[i%cols] += 1 / float64(rows)
		} else {
			it.z[i] = v
		}
	}
	floats.AddConst(1, it.variance)
	copy(it.x, it.z)
	return it
}

// Step implements [pp.Stepper]. The gap is the update's root mean square.
func (it *iteration) Step() (float64, error) {
	if it.centre(); !it.set.loose {
		if err := it.reweigh(); err != nil {
			return 0, err
		}
	}

	// z = z + prox(2x - z) - x, where prox(y) = y - alpha (y - centres) (C + alpha)⁻¹.
	for i, x := range it.x {
		it.update[i] = x - it.z[i]
		it.work[i] += it.update[i]
	}
	blas64.Gemm(blas.NoTrans, blas.NoTrans, -it.alpha, it.matrix(it.work), it.shrink.RawMatrix(), 1, it.matrix(it.update))
	floats.Add(it.z, it.update)

	// x = project(z)
	it.x, it.work = it.work, it.x
	it.set.project(it.x, it.z)

	size := math.Sqrt(float64(len(it.x)))
	it.moved = euclid.Distance(it.x, it.work) / size
	gap := euclid.Norm(it.update) / size
	// A ridge that fell faster than the iterate settles would fix its errors in C.
	it.ridge = max(it.Ridge, min(it.ridge, gap))
	switch {
	case it.Pull > 0 && it.local == nil:
		if gap <= roughGap {
			it.local = neighbourMeans(it.matrix(it.x), it.set.values)
			floats.Scale(it.Pull, it.local)
		}
	case it.set.axes != nil && !it.set.loose:
		// The known entries may move only once the function is fixed. Otherwise
		// it would follow them, and spend the whole bound on flattening a column.
		it.set.loose = gap <= roughGap
	default:
		return gap, nil
	}
	return math.Inf(1), nil
}

// centre measures the mean, and stores x - centres in work.
func (it *iteration) centre() {
	copy(it.work, it.x)
	if it.local != nil {
		floats.Sub(it.work, it.local)
	}
	clear(it.mean)
	for i := 0; i < len(it.work); i += it.cols {
		floats.AddScaled(it.mean, 1/float64(it.rows), it.work[i:][:it.cols])
	}
	for i := 0; i < len(it.work); i += it.cols {
		floats.Sub(it.work[i:][:it.cols], it.mean)
	}
}

// reweigh fits the function and the step to x - centres, which is in work.
func (it *iteration) reweigh() error {
	c := it.weight.RawMatrix()
	blas64.Syrk(blas.Trans, 1/float64(it.rows), it.matrix(it.work), 0, upper(c))
	for j, v := range it.variance {
		// Filled entries lack the scatter of true ones. Without it, as in
		// expectation-maximisation, the fill would confirm itself.
		c.Data[j*c.Stride+j] += it.ridge + it.unknown[j]*v
	}
	it.shrink.Copy(it.weight)
	ok := invert(c)
	var logs float64
	for j := range it.variance {
		it.variance[j] = 1 / it.weight.At(j, j)
		logs += math.Log(it.variance[j])
	}

	// In z = x + alpha y, the dual variable y outlasts a change of step.
	alpha := cmp.Or(it.fixed, stepLength*math.Exp(logs/float64(it.cols)))
	for i, x := range it.x {
		it.z[i] = x + alpha/it.alpha*(it.z[i]-x)
	}
	it.alpha = alpha
	for j := range it.cols {
		it.shrink.Set(j, j, it.shrink.At(j, j)+alpha)
	}
	if !ok || !invert(it.shrink.RawMatrix()) {
		return errors.New("the columns' covariance is singular")
	}
	return nil
}

// Measure implements [pp.Stepper].
func (it *iteration) Measure() pp.Measures {
	it.centre()
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, it.matrix(it.work), it.weight.RawMatrix(), 0, it.matrix(it.update))
	return pp.Measures{Objective: floats.Dot(it.work, it.update) / 2, Residual: it.moved}
}

func (it *iteration) matrix(data []float64) blas64.General {
	return blas64.General{Rows: it.rows, Cols: it.cols, Stride: it.cols, Data: data}
}

func upper(a blas64.General) blas64.Symmetric {
	return blas64.Symmetric{N: a.Rows, Stride: a.Stride, Data: a.Data, Uplo: blas.Upper}
}

// invert replaces a positive definite matrix, given by its upper triangle, with
// its whole inverse.
func invert(a blas64.General) bool {
	factor, ok := lapack64.Potrf(upper(a))
	if ok {
		_, ok = lapack64.Potri(factor)
	}
	for i := range a.Rows {
		for j := range i {
			a.Data[i*a.Stride+j] = a.Data[j*a.Stride+i]
		}
	}
	return ok
}
