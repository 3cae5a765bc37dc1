package pp

import (
	"fmt"
	"math"
	"slices"
)

// Box is a Function of the x with Lower <= x <= Upper. Result.Prox meets the
// bounds exactly, and Result.X as the run converges. A run in which no point of
// the Set is within the bounds does not converge.
type Box struct {
	// Function must be a sum of functions of single entries, as [L1] is. Nil means
	// zero, so that any feasible point within the bounds is a solution.
	Function Function

	// Lower and Upper hold one bound for each entry of x, or one for all, or none.
	// A bound may be infinite.
	Lower, Upper []float64
}

// NonNegative returns f on the x that have no negative entry.
func NonNegative(f Function) Box { return Box{Function: f, Lower: []float64{0}} }

// Value implements [Function]. It ignores the bounds, so that it is finite at a
// point that all but meets them.
func (f Box) Value(x []float64) float64 { return f.inner().Value(x) }

// Prox implements [Function]. It is the Function's prox, clipped to the bounds.
func (f Box) Prox(dst, x []float64, alpha float64) {
	f.inner().Prox(dst, x, alpha)
	f.clip(dst)
}

func (f Box) sequence() inexactProx {
	prox := sequenceOf(f.inner())
	return func(dst, x []float64, alpha, tol, slack float64) int {
		prox(dst, x, alpha, tol, slack)
		f.clip(dst)
		return 0
	}
}

func (f Box) inner() Function {
	if f.Function == nil {
		return zero{}
	}
	return f.Function
}

func (f Box) clip(x []float64) {
	for i, v := range x {
		lower, upper := f.bounds(i)
		x[i] = min(max(v, lower), upper)
	}
}

func (f Box) bounds(i int) (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if len(f.Lower) > 0 {
		lower = f.Lower[min(i, len(f.Lower)-1)]
	}
	if len(f.Upper) > 0 {
		upper = f.Upper[min(i, len(f.Upper)-1)]
	}
	return lower, upper
}

func (f Box) check(dim int) error {
	for _, n := range []int{len(f.Lower), len(f.Upper)} {
		if n > 1 && n != dim {
			return fmt.Errorf("pp: Box has %d lower and %d upper bounds but needs %d of each, or one, or none", len(f.Lower), len(f.Upper), dim)
		}
	}
	for i := range dim {
		if lower, upper := f.bounds(i); !(lower <= upper) || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
			return fmt.Errorf("pp: Box bounds entry %d to between %v and %v", i, lower, upper)
		}
	}
	if err := checkFunction(f.inner(), dim); err != nil {
		return err
	}
	if couples(f.Function) {
		return fmt.Errorf("pp: Box needs a function of single entries, such as L1, but its %T ties entries together", f.Function)
	}
	return nil
}

// couples reports whether f is known not to be a sum over single entries. The
// clipped prox of such a function is not the prox of the Box.
func couples(f Function) bool {
	switch f := f.(type) {
	case Nuclear, *Nuclear:
		return true
	case GroupL2:
		return f.Size > 1
	case *GroupL2:
		return couples(*f)
	case Sum:
		return slices.ContainsFunc(f, func(t Term) bool { return couples(t.Function) })
	case *Sum:
		return couples(*f)
	}
	return false
}

// zero is f(x) = 0.
type zero struct{}

func (zero) Value([]float64) float64          { return 0 }
func (zero) Prox(dst, x []float64, _ float64) { copy(dst, x) }
