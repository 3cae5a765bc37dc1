package baseline

import (
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/engine/svt"
	"github.com/proxproj/proxproj/pkg/pp"
)

// proxAccuracy is the error allowed to a threshold, as a share of how far its
// argument has moved. [pp.Solve] allows itself the same.
const proxAccuracy = 0.01

// NewNuclear returns the nuclear norm of rows×cols matrices, with the partial
// threshold that [pp.Solve] uses for [pp.Nuclear]. It serves one run.
func NewNuclear(rows, cols int) pp.Function {
	return &nuclear{Nuclear: pp.Nuclear{Rows: rows, Cols: cols}, partial: svt.NewPartial(rows, cols)}
}

type nuclear struct {
	pp.Nuclear

	partial *svt.Partial
	last    []float64 // the argument of the last prox
}

func (f *nuclear) Prox(dst, x []float64, alpha float64) {
	var moved float64
	if f.last == nil {
		f.last, moved = like(x), proxAccuracy*euclid.Norm(x)
	} else {
		moved = euclid.Distance(x, f.last)
	}
	copy(f.last, x)
	f.partial.Threshold(mat.NewDense(f.Rows, f.Cols, dst), mat.NewDense(f.Rows, f.Cols, x), alpha, proxAccuracy*moved)
}
