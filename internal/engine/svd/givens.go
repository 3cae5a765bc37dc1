package svd

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxproj/proxproj/internal/machine/par"
)

// A rotation turns a pair of adjacent entries.
type rotation struct{ cos, sin float64 }

// newRotation returns the rotation that takes (x, y) to (r, 0).
func newRotation(x, y float64) (t rotation, r float64) {
	if r = math.Sqrt(x*x + y*y); r < negligible {
		return rotation{1, 0}, x
	}
	return rotation{x / r, y / r}, r
}

func (t rotation) apply(x, y float64) (float64, float64) {
	return t.cos*x + t.sin*y, t.cos*y - t.sin*x
}

// A sweep applies turns[i] to the entries from+i and from+i+1, in order.
type sweep struct {
	from  int
	turns []rotation
}

// sweeps are an orthogonal matrix, in the order in which they act.
type sweeps []sweep

func (q sweeps) apply(x []float64) {
	for _, s := range q {
		x := x[s.from:]
		for i, t := range s.turns {
			x[i], x[i+1] = t.apply(x[i], x[i+1])
		}
	}
}

func (q sweeps) undo(x []float64) {
	for _, s := range slices.Backward(q) {
		x := x[s.from:]
		for i, t := range slices.Backward(s.turns) {
			x[i+1], x[i] = t.apply(x[i+1], x[i])
		}
	}
}

// rows stores the given rows of the n×n matrix q in the first n columns of m.
func (q sweeps) rows(ctx context.Context, m blas64.General, n int, which []int) {
	const width = len(stripRow{})
	par.For((n+width-1)/width, func(_, part int) {
		strip, first := make([]stripRow, n), part*width
		for j := range min(width, n-first) {
			strip[first+j][j] = 1
		}
		for _, s := range q {
			if ctx.Err() != nil {
				return
			}
			chosen.rotate(strip[s.from:][:len(s.turns)+1], s.turns)
		}
		for i, from := range which {
			copy(row(m, i)[first:n], strip[from][:])
		}
	})
}

// diagonalize factors the bidiagonal B = leftᵀ diag(d) right by the QR iteration
// of Golub and Kahan. d and e come in as B's diagonals.
func diagonalize(ctx context.Context, d, e []float64) (left, right sweeps, err error) {
	const maxSweeps = 30 // for each value; two are usual
	// Between equal values, rounding keeps e from falling below a few ulps.
	const cluster = 8 * roundoff
	small := roundoff / 2 * max(floats.Norm(d, math.Inf(1)), floats.Norm(e, math.Inf(1)))
	for last := len(e); last > 0; {
		first := last
		for first > 0 && math.Abs(e[first-1]) > max(small, cluster*math.Abs(d[first])) {
			first--
		}
		if first > 0 {
			e[first-1] = 0
		}
		if first == last {
			last--
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if len(left) > maxSweeps*len(d) {
			return nil, nil, errors.New("the singular values do not converge")
		}
		l, r := make([]rotation, last-first), make([]rotation, last-first)
		left, right = append(left, sweep{first, l}), append(right, sweep{first, r})
		chase := chaseShifted
		for i := first; i <= last; i++ {
			if math.Abs(d[i]) <= small {
				d[i], chase = 0, chaseUnshifted
			}
		}
		chase(d[first:last+1], e[first:last], l, r)
	}
	return left, right, nil
}

// chaseShifted is one step of the QR iteration on BᵀB, shifted by the least
// singular value of B's last corner. Rotations of columns and of rows take turns
// to push a stray entry, the bulge, down the diagonal and off its end.
func chaseShifted(d, e []float64, left, right []rotation) {
	n := len(e)
	shift, _ := gonum.Implementation{}.Dlas2(d[n-1], e[n-1], d[n])
	lead, bulge := (d[0]-shift)*(d[0]+shift)/d[0], e[0]
	for i := range n {
		if right[i], lead = newRotation(lead, bulge); i > 0 {
			e[i-1] = lead
		}
		d[i], e[i] = right[i].apply(d[i], e[i])
		bulge, d[i+1] = right[i].apply(0, d[i+1])

		left[i], d[i] = newRotation(d[i], bulge)
		e[i], d[i+1] = left[i].apply(e[i], d[i+1])
		if lead = e[i]; i+1 < n {
			bulge, e[i+1] = left[i].apply(0, e[i+1])
		}
	}
}

// chaseUnshifted is the step without a shift, in the form of Demmel and Kahan
// that never subtracts. It carries a zero of d to the end, where it splits off.
func chaseUnshifted(d, e []float64, left, right []rotation) {
	l, r, n := rotation{1, 0}, rotation{1, 0}, len(e)
	for i := range n {
		var length float64
		if r, length = newRotation(d[i]*r.cos, e[i]); i > 0 {
			e[i-1] = l.sin * length
		}
		l, d[i] = newRotation(l.cos*length, d[i+1]*r.sin)
		left[i], right[i] = l, r
	}
	d[n], e[n-1] = d[n]*r.cos*l.cos, d[n]*r.cos*l.sin
}
