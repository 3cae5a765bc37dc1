package pp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// ErrInfeasible is wrapped by the error for a constraint that no point meets.
var ErrInfeasible = errors.New("pp: the constraint set is empty")

var errNilContext = errors.New("pp: the context is nil")

// isNil reports whether an interface is nil or holds a nil pointer.
func isNil(v any) bool {
	r := reflect.ValueOf(v)
	return v == nil || r.Kind() == reflect.Pointer && r.IsNil()
}

func isNilMatrix(m mat.Matrix) bool {
	if t, ok := m.(mat.Untransposer); ok && !isNil(m) {
		return isNilMatrix(t.Untranspose())
	}
	return isNil(m)
}

// sizeRange leaves room in float64 for the sums above a problem's own size, and
// for sixteen digits below it.
const sizeRange = 1e290

// checkSize checks the norm of some data.
func checkSize(name string, norm float64) error {
	if norm > sizeRange || norm > 0 && norm < 1/sizeRange {
		return fmt.Errorf("pp: %s has the norm %.3g; scale the data so that it lies between %g and %g", name, norm, 1/sizeRange, sizeRange)
	}
	return nil
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func checkFinite(name string, x []float64) error {
	for i, v := range x {
		if !isFinite(v) {
			return fmt.Errorf("pp: %s[%d] is %v", name, i, v)
		}
	}
	return nil
}

func checkNonNegative(name string, v float64) error {
	if !isFinite(v) || v < 0 {
		return fmt.Errorf("pp: %s is %v; it must be finite and not negative", name, v)
	}
	return nil
}

// checkData checks the b and eps of |Ax - b| <= eps.
func checkData(rows, cols int, b []float64, eps float64) error {
	if len(b) != rows {
		return fmt.Errorf("pp: A is %dx%d but b has %d entries", rows, cols, len(b))
	}
	return cmp.Or(checkFinite("b", b), checkSize("b", euclid.Norm(b)), checkNonNegative("eps", eps))
}

// flatten returns a copy of m's entries, row by row. NaN is an error unless
// it stands for a missing entry.
func flatten(name string, m mat.Matrix, missingOK bool) ([]float64, error) {
	if isNilMatrix(m) {
		return nil, fmt.Errorf("pp: %s is nil", name)
	}
	rows, cols := m.Dims()
	if rows == 0 || cols == 0 {
		return nil, fmt.Errorf("pp: %s is empty", name)
	}
	data := mat.DenseCopyOf(m).RawMatrix().Data
	for i, v := range data {
		if math.IsInf(v, 0) || math.IsNaN(v) && !missingOK {
			return nil, fmt.Errorf("pp: %s[%d,%d] is %v", name, i/cols, i%cols, v)
		}
	}
	return data, nil
}
