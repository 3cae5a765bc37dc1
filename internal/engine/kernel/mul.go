package kernel

// Block is the multiple in which [Mul] takes the rows of its result.
const Block = 8

// A Matrix is a view whose entry (i, j) is Data[i*RowStep + j*ColStep].
type Matrix struct {
	Data             []float32
	Rows, Cols       int
	RowStep, ColStep int
}

// Reshape returns a rows×cols matrix, stored row by row in m's memory if that
// is large enough. Its entries are arbitrary.
func (m Matrix) Reshape(rows, cols int) Matrix {
	if cap(m.Data) < rows*cols {
		m.Data = make([]float32, rows*cols)
	}
	return Matrix{m.Data[:rows*cols], rows, cols, cols, 1}
}

// T returns the transpose of m.
func (m Matrix) T() Matrix { return Matrix{m.Data, m.Cols, m.Rows, m.ColStep, m.RowStep} }

// View returns the rows×cols part of m that starts at (i, j).
func (m Matrix) View(i, j, rows, cols int) Matrix {
	return Matrix{m.Data[min(i*m.RowStep+j*m.ColStep, len(m.Data)):], rows, cols, m.RowStep, m.ColStep}
}

// Row returns row i of a matrix whose ColStep is 1.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.RowStep:][:m.Cols] }

// Mul stores a b in c. The rows of c must be a multiple of [Block] and its
// columns a multiple of [Lanes]; only a may be a transpose.
//
// BLAS packs its operands first, which for products as thin as SPCP's takes
// longer than the arithmetic.
func Mul(c, a, b Matrix) { chosen.multiply(c, a, b) }

func (f *forms) multiply(c, a, b Matrix) {
	if c.Rows != a.Rows || a.Cols != b.Rows || c.Cols != b.Cols ||
		c.Rows%Block != 0 || c.Cols%Lanes != 0 || c.ColStep != 1 || b.ColStep != 1 ||
		!a.fits() || !b.fits() || !c.fits() {
		panic("kernel: bad shapes in Mul")
	}
	if f.mul == nil || a.Cols == 0 || c.Cols == 0 {
		mulPlain(c, a, b)
		return
	}
	for i := 0; i < c.Rows; i += Block {
		f.mul(&c.Data[i*c.RowStep], c.RowStep, &a.Data[i*a.RowStep], a.RowStep, a.ColStep, &b.Data[0], b.RowStep, a.Cols, c.Cols)
	}
}

func (m Matrix) fits() bool {
	return m.Rows == 0 || m.Cols == 0 || (m.Rows-1)*m.RowStep+(m.Cols-1)*m.ColStep < len(m.Data)
}

func mulPlain(c, a, b Matrix) {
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
