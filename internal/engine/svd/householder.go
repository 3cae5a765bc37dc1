package svd

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

// negligible counts as zero in a matrix whose longest row is about 1. That
// keeps squares clear of underflow, where arithmetic is slow and inexact.
const negligible = 1e-100

// A reflector is I - tau v vᵀ, on the len(v) entries that begin at from.
type reflector struct {
	from int
	v    []float64
	tau  float64
}

// newReflector returns the reflector that takes x[from:] to (beta, 0, 0...), and
// keeps its v there.
func newReflector(x []float64, from int) (h reflector, beta float64) {
	v := x[from:]
	first, rest := v[0], euclid.Norm(v[1:])
	if rest < negligible {
		clear(v)
		return reflector{from, v, 0}, first
	}
	beta = -math.Copysign(math.Hypot(first, rest), first)
	floats.Scale(1/(first-beta), v)
	v[0] = 1
	return reflector{from, v, (beta - first) / beta}, beta
}

func (h reflector) apply(x []float64) {
	x = x[h.from:][:len(h.v)]
	chosen.axpy(x, -h.tau*chosen.dot(h.v, x), h.v)
}

// reflectors are an orthogonal matrix, in the order in which they act.
type reflectors []reflector

func (q reflectors) apply(x []float64) {
	for _, h := range q {
		h.apply(x)
	}
}

func (q reflectors) undo(x []float64) {
	for i := len(q) - 1; i >= 0; i-- {
		q[i].apply(x)
	}
}

const (
	// panel is how many reflectors reach the rows below them as one product.
	panel = 32
	// band is how many of those rows a worker takes at a time.
	band = 32
)

// newPadded returns room for a rows×cols matrix and the margin of zeros that the
// kernels need. The odd stride spreads a column over the sets of the cache.
func newPadded(rows, cols int) blas64.General {
	w := newMatrix(simd.Pad(rows, tileRows), simd.Pad(cols, tileCols)+8)
	return view(w, 0, 0, rows, cols)
}

// lq factors w = [l 0] q, with l lower triangular. w comes from newPadded, is no
// taller than wide, and afterwards holds q's vectors.
func lq(ctx context.Context, w blas64.General) (l blas64.General, q reflectors, err error) {
	l, q = newMatrix(w.Rows, w.Rows), make(reflectors, w.Rows)
	var p packer
	for top := 0; top < w.Rows && ctx.Err() == nil; top += panel {
		end := min(top+panel, w.Rows)
		for i := top; i < end; i++ {
			r := row(w, i)
			q[top:i].apply(r)
			copy(row(l, i), r[:i])
			q[i], row(l, i)[i] = newReflector(r, i)
		}
		p.apply(ctx, q[top:end], w, end)
	}
	return l, q, ctx.Err()
}

// undoOnRows replaces w, which comes from newPadded, with w q. If w is the top of
// the identity, the rows that a reflector of lq cannot reach are passed over.
func (q reflectors) undoOnRows(ctx context.Context, w blas64.General, identity bool) error {
	var p packer
	for top := (len(q) - 1) / panel * panel; top >= 0 && ctx.Err() == nil; top -= panel {
		backward, first := slices.Clone(q[top:min(top+panel, len(q))]), 0
		slices.Reverse(backward)
		if identity {
			first = top
		}
		p.apply(ctx, backward, w, first)
	}
	return ctx.Err()
}

// A packer lays out the vectors of a panel as the rows of v and the columns of vt.
type packer struct{ v, vt blas64.General }

// apply applies up to a panel of reflectors to the rows of w from first on, where
// w comes from newPadded. Reflector j adds s[j] v[j] to a row, for
// s[j] = -tau[j] (row·v[j] + Σ s[i] v[i]·v[j]) over i < j.
func (p *packer) apply(ctx context.Context, q reflectors, w blas64.General, first int) {
	if w.Rows-first < panel || len(q) == 0 { // too few to repay the packing
		for i := first; i < w.Rows; i++ {
			q.apply(row(w, i))
		}
		return
	}
	rows, cols, left := simd.Pad(w.Rows, tileRows), simd.Pad(w.Cols, tileCols), w.Cols
	if p.v.Data == nil {
		p.v, p.vt = newPadded(panel, cols), newMatrix(cols, panel)
	}
	clear(p.v.Data)
	for i, h := range q {
		copy(row(p.v, i)[h.from:], h.v)
		left = min(left, h.from/tileCols*tileCols)
	}
	v, vt := view(p.v, 0, left, panel, cols-left), view(p.vt, 0, 0, cols-left, panel)
	for j := range vt.Rows {
		for i := range panel {
			vt.Data[j*panel+i] = v.Data[i*v.Stride+j]
		}
	}
	gram := newMatrix(panel, panel)
	chosen.multiplyAdd(gram, v, vt)

	par.For((rows-first+band-1)/band, func(_, part int) {
		if ctx.Err() != nil {
			return
		}
		top := first + part*band
		c := view(w, top, left, min(band, rows-top), v.Cols)
		shares := newMatrix(c.Rows, panel)
		chosen.multiplyAdd(shares, c, vt)
		for i := range c.Rows {
			s := row(shares, i)
			for j, h := range q {
				s[j] = -h.tau * (s[j] + floats.Dot(s[:j], row(gram, j)[:j]))
			}
		}
		chosen.multiplyAdd(c, shares, v)
	})
}

// bidiagonalize factors the square a = leftᵀ B right, where B has d on its
// diagonal and e above it. It uses a up.
func bidiagonalize(ctx context.Context, a blas64.General) (d, e []float64, left, right reflectors, err error) {
	// parts is fixed, so that sums do not depend on the number of cores.
	const parts, leastShared = 4, 128
	n := a.Rows
	d, e = make([]float64, n), make([]float64, n-1)
	team := par.NewTeam(min(par.Workers(), parts))
	defer team.Close()

	// One pass over the rows applies both reflectors of a step, and gathers in sums
	// what the next step needs: each row below the first, times its leading entry.
	sums, t := newMatrix(parts, n), make([]float64, n)
	for i := 1; i < n; i++ {
		chosen.axpy(row(sums, 0), row(a, i)[0], row(a, i))
	}
	for j := range n {
		if err := ctx.Err(); err != nil {
			return nil, nil, nil, nil, err
		}
		column := make([]float64, n-j)
		for i := range column {
			column[i] = row(a, j+i)[j]
		}
		first := column[0]
		u, beta := newReflector(column, 0)
		u.from, d[j] = j, beta
		if left = append(left, u); j == n-1 {
			break
		}

		top, t := row(a, j)[j+1:], t[j+1:] // t = tau uᵀa
		floats.ScaleTo(t, u.tau, top)
		for part := 0; part < parts && u.tau != 0; part++ {
			chosen.axpy(t, u.tau/(first-beta), row(sums, part)[j+1:])
		}
		floats.Sub(top, t)
		var v reflector
		v, e[j] = newReflector(row(a, j), j+1)
		right = append(right, v)

		clear(sums.Data)
		below, pieces := n-j-1, 1
		if below >= leastShared {
			pieces = parts
		}
		team.For(pieces, func(_, part int) {
			for i := 1 + part*below/pieces; i <= (part+1)*below/pieces; i++ {
				r := row(a, j+i)
				chosen.axpy(r[j+1:], -u.v[i], t)
				v.apply(r)
				if i > 1 {
					chosen.axpy(row(sums, part)[j+1:], r[j+1], r[j+1:])
				}
			}
		})
	}
	return d, e, left, right, nil
}
