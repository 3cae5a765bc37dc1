package pp

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// ErrInfeasible is wrapped by the error for a constraint that no point meets.
var ErrInfeasible = errors.New("pp: the constraint set is empty")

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

// flatten returns a copy of m's entries, row by row. NaN is an error unless
// it stands for a missing entry.
func flatten(name string, m mat.Matrix, missingOK bool) ([]float64, error) {
	if m == nil {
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
