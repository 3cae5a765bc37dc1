// Package tabular completes a table whose columns have their own units and
// offsets, and whose rank is low only roughly.
//
// With X the table in standard deviations and D = X - centres, Proximal
// Projection minimises
//
//	f(X) = tr(D C⁻¹ Dᵀ) / 2 subject to |X - M| <= eps on the known entries,
//
// where C is the covariance of D's columns, with a ridge. C is measured again at
// every step, which is the reweighted least squares of Mohan and Fazel for
// log det(DᵀD + ridge): a nuclear norm whose weights fall as the singular values
// rise. That is not convex, so a run settles, but not at a proven optimum.
package tabular

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/pkg/pp"
)

// A Model says how much structure a table is credited with.
type Model struct {
	// Ridge, which must be positive, is the share of a column's variance that is
	// taken for noise. A tiny one recovers a low rank exactly, and a huge one
	// gives the columns' means.
	Ridge float64

	// Pull, from 0 to 1, moves each row's centre from the mean of all rows to
	// that of the rows most like it. That follows clusters and curves.
	Pull float64
}

// Tol is the default accuracy: a thousandth of the noise that the model assumes.
func (m Model) Tol() float64 { return 1e-3 * math.Sqrt(min(m.Ridge, 1)) }

// Fill replaces the NaN of m, which must be contiguous, except in columns with no
// known entry. The known entries move by at most eps in norm, in their own units.
// The gap and Alpha are in standard deviations.
func Fill(ctx context.Context, m *mat.Dense, model Model, eps float64, settings pp.Settings) (pp.Stats, error) {
	rows, cols := m.Dims()
	data := m.RawMatrix().Data
	columns := Describe(data, cols)

	// The covariance is that of the shorter side, which has the same rank.
	height, width, place := rows, cols, func(i int) int { return i }
	if cols > rows {
		height, width, place = cols, rows, func(i int) int { return i%cols*rows + i/cols }
		model.Pull = 0
	}
	set := &ellipsoid{values: make([]float64, len(data))}
	if eps > 0 {
		set.axes = make([]float64, len(data))
	}
	for i, v := range data {
		c := columns[i%cols]
		if set.values[place(i)] = (v - c.Mean) / c.Unit(); eps > 0 {
			set.axes[place(i)] = eps / c.Unit()
		}
	}

	settings.Tol = cmp.Or(settings.Tol, model.Tol())
	it := newIteration(set, height, width, model, settings.Alpha)
	stats, err := pp.Run(ctx, it, &settings)
	if err != nil {
		return stats, err
	}
	for i, v := range data {
		switch c := columns[i%cols]; {
		case c.Known == 0 || !math.IsNaN(v) && eps == 0:
		case c.Deviation == 0:
			data[i] = c.Mean
		default:
			data[i] = c.Mean + c.Deviation*it.x[place(i)]
		}
	}
	return stats, nil
}

// A Column describes the known entries of a column.
type Column struct {
	Known                      int
	Low, High, Mean, Deviation float64
}

// Unit returns the standard deviation, or a size to stand in for one of zero.
func (c Column) Unit() float64 { return cmp.Or(c.Deviation, math.Abs(c.Mean), 1) }

// Describe describes each column of a matrix that is stored row by row.
func Describe(data []float64, cols int) []Column {
	columns := make([]Column, cols)
	each := func(visit func(c *Column, v float64)) {
		for i, v := range data {
			if !math.IsNaN(v) {
				visit(&columns[i%cols], v)
			}
		}
	}
	each(func(c *Column, v float64) {
		if c.Known++; c.Known == 1 {
			c.Low, c.High = v, v
		}
		c.Low, c.High = min(c.Low, v), max(c.High, v)
		c.Mean += (v - c.Mean) / float64(c.Known)
	})
	each(func(c *Column, v float64) {
		if c.High > c.Low {
			d := (v - c.Mean) / (c.High - c.Low) // whose square cannot overflow
			c.Deviation += d * d / float64(c.Known)
		}
	})
	for j, c := range columns {
		columns[j].Deviation = math.Sqrt(c.Deviation) * (c.High - c.Low)
	}
	return columns
}
