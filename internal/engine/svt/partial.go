package svt

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/machine/par"
)

const (
	// gramFloor is the least alpha / |W| at which W Wᵀ, which squares the
	// condition number, still resolves the singular values near alpha.
	gramFloor = 1e-6
	// normRange keeps the fourth powers that the subspace takes within float64.
	normRange = 1e50
	// parts is how many pieces a large product is cut into. It is fixed, so
	// that sums do not depend on the number of cores.
	parts = 4
	// smallMatrix is the number of entries below which cutting does not pay.
	smallMatrix = 1 << 16
)

// Partial thresholds a sequence of matrices of one shape, each close to the
// one before. Its cost follows the rank of the result.
type Partial struct {
	subspace *Subspace
	gram     denseGram
	sigma    []float64
	scaled   []float64
	rescaled mat.Dense
}

// NewPartial returns a Partial for rows×cols matrices.
func NewPartial(rows, cols int) *Partial {
	p := &Partial{subspace: NewSubspace(min(rows, cols))}
	p.gram.tall = rows > cols
	p.gram.pieces = make([]piece, 1)
	if rows*cols > smallMatrix {
		p.gram.pieces = make([]piece, parts)
	}
	return p
}

// Threshold stores svt(w, alpha) in dst, with an estimated error of at most tol
// in the Frobenius norm. Both matrices must be contiguous.
func (p *Partial) Threshold(dst, w *mat.Dense, alpha, tol float64) { p.Trimmed(dst, w, alpha, tol, 0) }

// Trimmed is like Threshold, but leaves out the least singular values of the
// result up to a joint norm of slack. It returns the rank.
func (p *Partial) Trimmed(dst, w *mat.Dense, alpha, tol, slack float64) (rank int) {
	norm := euclid.Norm(w.RawMatrix().Data)
	if !(alpha > gramFloor*norm) {
		Map(dst, w, func(sigma []float64) { rank = Shrink(sigma, alpha, slack) })
		return rank
	}
	if norm > normRange || norm > 0 && norm < 1/normRange {
		unit := euclid.Unit(norm)
		p.rescaled.Scale(1/unit, w)
		rank = p.Trimmed(dst, &p.rescaled, alpha/unit, tol/unit, slack/unit)
		dst.Scale(unit, dst)
		return rank
	}
	g := &p.gram
	g.w = w.RawMatrix()
	// Rounding leaves residuals of about this size.
	p.sigma = grow(p.sigma, p.subspace.Update(g, alpha, max(tol, 1e-14*norm*norm/alpha)))
	for i := range p.sigma {
		p.sigma[i] = p.subspace.Sigma(i)
	}
	if rank = Shrink(p.sigma, alpha, slack); rank == 0 {
		dst.Zero()
		return 0
	}

	// svt(W) = Vᵀ diag(1 - alpha / sigma) V W.
	v := p.subspace.Leading(rank)
	p.scaled = grow(p.scaled, rank*v.Cols)
	scaled := general(rank, v.Cols, p.scaled)
	for i := range rank {
		floats.ScaleTo(row(scaled, i), 1-alpha/p.subspace.Sigma(i), row(v, i))
	}
	par.For(len(g.pieces), func(_, i int) {
		b, out := g.times(v, i), g.cut(dst.RawMatrix(), i)
		if g.tall {
			blas64.Gemm(blas.Trans, blas.NoTrans, 1, b, scaled, 0, out)
		} else {
			blas64.Gemm(blas.Trans, blas.NoTrans, 1, scaled, b, 0, out)
		}
	})
	return rank
}

// denseGram is the Gram matrix of w's shorter side. With W standing for w, or
// for wᵀ if w is tall, it is the sum of Wi Wiᵀ over pieces Wi of W's columns.
type denseGram struct {
	w      blas64.General
	tall   bool
	pieces []piece
}

// piece is the scratch space for q Wi and q Wi Wiᵀ.
type piece struct{ b, h []float64 }

// Apply implements [Gram].
func (g *denseGram) Apply(h, q blas64.General) {
	// Wi is stored as it is or transposed.
	stored, transposed := blas.NoTrans, blas.Trans
	if g.tall {
		stored, transposed = transposed, stored
	}
	par.For(len(g.pieces), func(_, i int) {
		p, w := &g.pieces[i], g.cut(g.w, i)
		p.h = grow(p.h, len(h.Data))
		hi := general(h.Rows, h.Cols, p.h)
		if q.Rows == q.Cols { // a basis of the whole space is the identity
			blas64.Gemm(stored, transposed, 1, w, w, 0, hi)
		} else {
			blas64.Gemm(blas.NoTrans, transposed, 1, g.times(q, i), w, 0, hi)
		}
	})
	clear(h.Data)
	for _, p := range g.pieces {
		floats.Add(h.Data, p.h)
	}
}

// times returns q Wi, in the piece's scratch space.
func (g *denseGram) times(q blas64.General, i int) blas64.General {
	p, w := &g.pieces[i], g.cut(g.w, i)
	width, stored := w.Cols, blas.NoTrans
	if g.tall {
		width, stored = w.Rows, blas.Trans
	}
	p.b = grow(p.b, q.Rows*width)
	b := general(q.Rows, width, p.b)
	blas64.Gemm(blas.NoTrans, stored, 1, q, w, 0, b)
	return b
}

// cut returns the i-th piece of a along its longer side.
func (g *denseGram) cut(a blas64.General, i int) blas64.General {
	if g.tall {
		return rowPart(a, i, len(g.pieces))
	}
	return columnPart(a, i, len(g.pieces))
}
