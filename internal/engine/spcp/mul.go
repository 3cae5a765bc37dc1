package spcp

// block is the multiple in which multiply takes the rows of its result.
const block = 8

// A dense matrix is a view whose entry (i, j) is Data[i*RowStep + j*ColStep].
type dense struct {
	Data             []float32
	Rows, Cols       int
	RowStep, ColStep int
}

// Reshape returns a rows×cols matrix, stored row by row in m's memory if that
// is large enough. Its entries are arbitrary.
func (m dense) Reshape(rows, cols int) dense {
	if cap(m.Data) < rows*cols {
		m.Data = make([]float32, rows*cols)
	}
	return dense{m.Data[:rows*cols], rows, cols, cols, 1}
}

// T returns the transpose of m.
func (m dense) T() dense { return dense{m.Data, m.Cols, m.Rows, m.ColStep, m.RowStep} }

// View returns the rows×cols part of m that starts at (i, j).
func (m dense) View(i, j, rows, cols int) dense {
	return dense{m.Data[min(i*m.RowStep+j*m.ColStep, len(m.Data)):], rows, cols, m.RowStep, m.ColStep}
}

// Row returns row i of a matrix whose ColStep is 1.
func (m dense) Row(i int) []float32 { return m.Data[i*m.RowStep:][:m.Cols] }

// multiply stores a b in c. The rows of c must be a multiple of block and its
// columns a multiple of lanes; only a may be a transpose.
//
// BLAS packs its operands first, which for products as thin as SPCP's takes
// longer than the arithmetic.
func (k *kernels) multiply(c, a, b dense) {
	if c.Rows != a.Rows || a.Cols != b.Rows || c.Cols != b.Cols ||
		c.Rows%block != 0 || c.Cols%lanes != 0 || c.ColStep != 1 || b.ColStep != 1 ||
		!a.fits() || !b.fits() || !c.fits() {
		panic("spcp: bad shapes in multiply")
	}
	if k.mul == nil || a.Cols == 0 || c.Cols == 0 {
		mulScalar(c, a, b)
		return
	}
	for i := 0; i < c.Rows; i += block {
		k.mul(&c.Data[i*c.RowStep], c.RowStep, &a.Data[i*a.RowStep], a.RowStep, a.ColStep, &b.Data[0], b.RowStep, a.Cols, c.Cols)
	}
}

func (m dense) fits() bool {
	return m.Rows == 0 || m.Cols == 0 || (m.Rows-1)*m.RowStep+(m.Cols-1)*m.ColStep < len(m.Data)
}

func mulScalar(c, a, b dense) {
	for i := range c.Rows {
		out := c.Row(i)
		clear(out)
		for k := range a.Cols {
			factor := a.Data[i*a.RowStep+k*a.ColStep]
			for j, v := range b.Row(k) {
				out[j] += factor * v
			}
		}
	}
}
