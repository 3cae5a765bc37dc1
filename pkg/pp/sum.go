package pp

import "fmt"

// Sum is a separable sum of functions: x is cut into consecutive blocks, one
// for each term.
type Sum []Term

// A Term is Weight times a Function of a block of Len entries.
type Term struct {
	Function Function
	Len      int
	Weight   float64 // zero means one
}

// Value implements [Function].
func (f Sum) Value(x []float64) float64 {
	var sum float64
	for _, t := range f {
		sum += t.weight() * t.Function.Value(x[:t.Len])
		x = x[t.Len:]
	}
	return sum
}

// Prox implements [Function]. It is each term's prox on its own block.
func (f Sum) Prox(dst, x []float64, alpha float64) {
	for _, t := range f {
		t.Function.Prox(dst[:t.Len], x[:t.Len], alpha*t.weight())
		dst, x = dst[t.Len:], x[t.Len:]
	}
}

func (t Term) weight() float64 {
	if t.Weight == 0 {
		return 1
	}
	return t.Weight
}

func (f Sum) check(dim int) error {
	total := 0
	for i, t := range f {
		if t.Len <= 0 {
			return fmt.Errorf("pp: term %d of Sum has Len %d", i, t.Len)
		}
		if err := checkNonNegative(fmt.Sprintf("the Weight of term %d of Sum", i), t.Weight); err != nil {
			return err
		}
		if err := checkFunction(t.Function, t.Len); err != nil {
			return err
		}
		total += t.Len
	}
	if total != dim {
		return fmt.Errorf("pp: the terms of Sum cover %d entries but x has %d", total, dim)
	}
	return nil
}

func (f Sum) sequence() inexactProx {
	proxes := make([]inexactProx, len(f))
	for i, t := range f {
		proxes[i] = sequenceOf(t.Function)
	}
	return func(dst, x []float64, alpha, tol, slack float64) (rank int) {
		for i, t := range f {
			rank += proxes[i](dst[:t.Len], x[:t.Len], alpha*t.weight(), tol, slack)
			dst, x = dst[t.Len:], x[t.Len:]
		}
		return rank
	}
}
