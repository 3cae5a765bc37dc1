// Package emd is the machinery behind the earth mover's distance of
// package pp: the operators on a grid, the certificates, and a fused float32
// iteration that starts on coarser grids.
//
// The problem is to find the cheapest flux whose divergence is a given surplus.
// Its dual is to find the potential, of slope at most 1, whose inner product
// with the surplus is largest. Any flux of the first kind bounds the distance
// from above, and any potential of the second kind bounds it from below.
//
// Grids are stored row by row. A float64 flux has two entries for each cell:
// the flow to the next column, and then the flow to the next row.
package emd

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/machine/pages"
	"github.com/proxproj/proxproj/internal/machine/par"
)

// A Problem is the transport of a surplus over a grid.
type Problem struct {
	Rows, Cols int
	Surplus    []float64 // source minus target; it sums to zero
	Eps        float64   // the norm allowed to the divergence minus the surplus
	Euclidean  bool      // a cell's flux costs its l2 norm, not its l1 norm

	answer []float64 // room for a flux and a potential
	crew   *par.Crew // while a Solver is open
}

// NewProblem returns a problem with no surplus yet, and room for its answer.
func NewProblem(rows, cols int) Problem {
	n := rows * cols
	memory := pages.Make[float64](4 * n)
	return Problem{Rows: rows, Cols: cols, Surplus: memory[:n:n], answer: memory[n:]}
}

// Answer returns the room for a flux and a potential. [NewSolver] uses it as
// scratch space.
func (p *Problem) Answer() (flux, potential []float64) {
	n := 2 * len(p.Surplus)
	return p.answer[:n:n], p.answer[n:]
}

// bandCells is the size of a band of rows that is worth a goroutine.
const bandCells = 1 << 12

// sumRows returns the sum of term over the rows, which it visits in parallel.
// The order of the additions does not depend on the number of threads.
func (p *Problem) sumRows(term func(i int) float64) float64 {
	band := max(1, bandCells/p.Cols)
	sums := make([]float64, (p.Rows+band-1)/band)
	each := par.For
	if p.crew != nil {
		each = p.crew.For
	}
	each(len(sums), func(_, b int) {
		for i := b * band; i < min((b+1)*band, p.Rows); i++ {
			sums[b] += term(i)
		}
	})
	var total float64
	for _, sum := range sums {
		total += sum
	}
	return total
}

// row returns row i of a grid.
func (p *Problem) row(grid []float64, i int) []float64 { return grid[i*p.Cols:][:p.Cols] }

// fluxRow returns row i of a flux.
func (p *Problem) fluxRow(flux []float64, i int) []float64 { return flux[2*i*p.Cols:][:2*p.Cols] }

// Imbalance returns the norm of the divergence of flux minus the surplus, and
// stores that grid in dst unless it is nil. Flow that would leave the grid is ignored.
func (p *Problem) Imbalance(dst, flux []float64) float64 {
	return math.Sqrt(p.sumRows(func(i int) (squares float64) {
		here, above := p.fluxRow(flux, i), p.fluxRow(flux, max(i-1, 0))
		left := 0.0
		for j, surplus := range p.row(p.Surplus, i) {
			r := -left - surplus
			if left = here[2*j]; j < p.Cols-1 {
				r += left
			}
			if i < p.Rows-1 {
				r += here[2*j+1]
			}
			if i > 0 {
				r -= above[2*j+1]
			}
			if dst != nil {
				dst[i*p.Cols+j] = r
			}
			squares += r * r
		}
		return squares
	}))
}

// Leak returns the norm of the flow that would leave the grid.
func (p *Problem) Leak(flux []float64) float64 {
	var squares float64
	p.eachExit(func(at int) { squares += flux[at] * flux[at] })
	return math.Sqrt(squares)
}

// Seal zeroes the flow that would leave the grid.
func (p *Problem) Seal(flux []float64) { p.eachExit(func(at int) { flux[at] = 0 }) }

func (p *Problem) eachExit(visit func(at int)) {
	for i := range p.Rows {
		visit(2 * ((i+1)*p.Cols - 1))
	}
	for j := range p.Cols {
		visit(2*((p.Rows-1)*p.Cols+j) + 1)
	}
}

// AddGradient adds scale times the forward differences of grid to flux.
func (p *Problem) AddGradient(flux []float64, scale float64, grid []float64) {
	for i := range p.Rows {
		out, here, below := p.fluxRow(flux, i), p.row(grid, i), p.row(grid, min(i+1, p.Rows-1))
		for j, v := range here {
			out[2*j] += scale * (here[min(j+1, p.Cols-1)] - v)
			out[2*j+1] += scale * (below[j] - v)
		}
	}
}

// Cost returns the sum of the lengths of the cells' fluxes.
func (p *Problem) Cost(flux []float64) float64 {
	return p.sumRows(func(i int) (cost float64) {
		row := p.fluxRow(flux, i)
		if !p.Euclidean {
			return floats.Norm(row, 1)
		}
		for j := 1; j < len(row); j += 2 {
			cost += math.Sqrt(row[j-1]*row[j-1] + row[j]*row[j])
		}
		return cost
	})
}
