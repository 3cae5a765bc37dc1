package spcp

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

// Start sets Z from the present L, as startScalar says.
func (m *Matrix) Start(t, gain float64) Totals {
	m.t, m.gain = float32(t), float32(gain)
	return m.sweep(1, maxBands, func(m *Matrix, w *worker, b *band, tile int) {
		m.eachRow(w, b, tile, func(row *stretch, low []float32) { chosen.start(row, low, m.t, m.gain, &w.sums) })
	})
}

// Tails measures M - L against the threshold t, as tailsScalar says.
func (m *Matrix) Tails(t float64) Totals {
	m.t = float32(t)
	return m.sweep(m.step, maxBands, func(m *Matrix, w *worker, b *band, tile int) {
		m.eachRow(w, b, tile, func(row *stretch, low []float32) { chosen.tails(row, low, m.t, &w.sums) })
	})
}

// SetMu sets the projection X = Z - mu (R, R) for Apply and Step.
func (m *Matrix) SetMu(mu float64) { m.mu = float32(mu) }

// Apply stores q W Wᵀ in h, for W = 2 X_L - Z_L.
func (m *Matrix) Apply(h, q blas64.General) {
	cols := simd.Pad(q.Rows, lanes)
	m.operand = m.operand.Reshape(q.Cols, cols)
	store(m.operand.T(), q, nil)
	// The bands' sums may take half a byte a sample.
	bands := min(max(m.samples/(16*cols), 2), maxBands)
	for i := range bands {
		b := &m.bands[i]
		b.h = append(b.h[:0], make([]float64, q.Cols*cols)...)
	}
	m.sweep(m.step, bands, func(m *Matrix, w *worker, b *band, tile int) {
		w.b, w.h = w.b.Reshape(m.width, m.operand.Cols), w.h.Reshape(w.w.Rows, m.operand.Cols)
		chosen.multiply(w.b, m.reflect(w, tile).T(), m.operand)
		chosen.multiply(w.h, w.w, w.b)
		sum := b.h
		for i, v := range w.h.Data[:len(sum)] {
			sum[i] += float64(v)
		}
	})
	sum, weight := m.bands[0].h, m.sampleWeight()
	for k := 1; k < bands; k++ {
		floats.Add(sum, m.bands[k].h)
	}
	for j := range h.Cols {
		for i := range h.Rows {
			h.Data[i*h.Stride+j] = weight * sum[j*cols+i]
		}
	}
}

// Step sets L = vᵀ diag(factors) v W, updates Z as updateScalar says, and
// measures the new L against t.
func (m *Matrix) Step(v blas64.General, factors []float64, threshold, relaxation, t float64) Totals {
	m.setRank(v.Rows)
	store(m.weights.T(), v, nil)
	m.operand = m.operand.Reshape(simd.Pad(v.Rows, block), v.Cols)
	store(m.operand, v, factors)
	m.threshold, m.relaxation, m.t = float32(threshold), float32(relaxation), float32(t)
	return m.sweep(1, maxBands, func(m *Matrix, w *worker, b *band, tile int) {
		w.b = w.b.Reshape(m.operand.Rows, m.width)
		chosen.multiply(w.b, m.operand, m.reflect(w, tile))
		for i := range m.basis.Rows {
			copy(m.basis.Row(i)[tile*m.width:], w.b.Row(i))
		}
		m.eachRow(w, b, tile, func(row *stretch, low []float32) {
			chosen.update(row, low, m.mu, m.threshold, m.relaxation, &w.sums)
			chosen.tails(row, low, m.t, &w.sums)
		})
	})
}

// reflect returns a tile of W.
func (m *Matrix) reflect(w *worker, tile int) dense {
	for i := range m.frames {
		chosen.reflect(m.row(w, tile, i), w.w.Row(i), m.mu)
	}
	return w.w.View(0, 0, len(m.frames), m.width)
}

// eachRow calls do with every row of a tile and the same row of L.
func (m *Matrix) eachRow(w *worker, b *band, tile int, do func(row *stretch, low []float32)) {
	flushEvery := 1 + 512*lanes/m.width // rows; a lane then has some 500 terms
	basis := m.basis.View(0, tile*m.width, m.basis.Rows, m.width)
	for i := range m.frames {
		if i%block == 0 {
			chosen.multiply(w.low, m.weights.View(i, 0, block, m.weights.Cols), basis)
		}
		do(m.row(w, tile, i), w.low.Row(i%block))
		if (i+1)%flushEvery == 0 {
			w.flush(b)
		}
	}
	w.flush(b)
}

// store copies src, with its rows scaled by factors if there are any, to the
// corner of dst, and clears the rest.
func store(dst dense, src blas64.General, factors []float64) {
	clear(dst.Data)
	for i := range src.Rows {
		for j, v := range src.Data[i*src.Stride:][:src.Cols] {
			if factors != nil {
				v *= factors[i]
			}
			dst.Data[i*dst.RowStep+j*dst.ColStep] = float32(v)
		}
	}
}
