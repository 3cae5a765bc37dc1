package svt

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestCholeskyOrthonormalizesOrDeclines(t *testing.T) {
	const rows, cols = 50, 130
	r := rand.New(rand.NewPCG(2, 2))
	q, gram := mat.NewDense(rows, cols, nil), mat.NewDense(rows, rows, nil)
	q.Apply(func(i, _ int, _ float64) float64 { return r.NormFloat64() * float64(1+i*i*i*i) }, q)

	dependent := mat.DenseCopyOf(q)
	floats.AddScaledTo(dependent.RawRowView(9), q.RawRowView(8), 1e-6, q.RawRowView(9))
	before := mat.DenseCopyOf(dependent)
	if choleskyOrthonormalize(dependent.RawMatrix(), gram.RawMatrix()) || !mat.Equal(dependent, before) {
		t.Error("nearly dependent rows were not left alone")
	}

	if !choleskyOrthonormalize(q.RawMatrix(), gram.RawMatrix()) {
		t.Fatal("independent rows were declined")
	}
	gram.Mul(q, q.T())
	for i := range rows {
		gram.Set(i, i, gram.At(i, i)-1)
	}
	if e := gram.Norm(2); !(e < 1e-13) {
		t.Errorf("q qᵀ is %g from the identity", e)
	}
}
