package patch

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/pkg/pp"
)

// This file is the plain twin of one round: the function and the set as the
// package comment states them, in float64, with dense matrices and full SVDs.

// centred is a nuclear norm of a matrix less its mean row.
type centred struct{ pp.Nuclear }

func (f centred) centre(x []float64) []float64 {
	v := append([]float64(nil), x...)
	for i := range v {
		for k := i % f.Cols; k < len(x); k += f.Cols {
			v[i] -= x[k] / float64(f.Rows)
		}
	}
	return v
}

func (f centred) Value(x []float64) float64 { return f.Nuclear.Value(f.centre(x)) }

func (f centred) Prox(dst, x []float64, alpha float64) {
	v := f.centre(x)
	f.Nuclear.Prox(dst, v, alpha)
	floats.Add(dst, x)
	floats.Sub(dst, v)
}

// plainFunction returns the sum of the groups' norms, weighted for the start z.
func plainFunction(z []float64, rows, cols int, m model) pp.Function {
	var sum pp.Sum
	for ; len(z) > 0; z = z[rows*cols:] {
		f := centred{pp.Nuclear{Rows: rows, Cols: cols}}
		var svd mat.SVD
		svd.Factorize(mat.NewDense(rows, cols, f.centre(z[:rows*cols])), mat.SVDNone)
		sigma := svd.Values(nil)
		typical := math.Sqrt(floats.Dot(sigma, sigma)/float64(rows) + float64(cols)*grain*grain)
		if m.noise > 0 {
			typical = math.Sqrt(float64(cols)) * m.noise
		}
		median := sigma[rows/2] + math.Sqrt(float64(cols))*resolution
		for _, s := range sigma {
			f.Weights = append(f.Weights, math.Sqrt(float64(cols))/(s/typical+softening/2)/math.Pow(s/median+softening, m.favour))
		}
		sum = append(sum, pp.Term{Function: struct{ pp.Function }{f}, Len: rows * cols})
	}
	return sum
}

// cutFromOneImage is the set of the vectors A x, for images x whose known
// samples are within eps of the data. A filters an image and cuts out the groups.
type cutFromOneImage struct {
	a      *mat.Dense
	normal mat.Dense // Aᵀ A
	data   []float64
	known  []bool
	eps    float64
}

func newPlainSet(p Problem, filter lanes.Filter, size image.Point, members []image.Point) *cutFromOneImage {
	m := p.Image
	s := &cutFromOneImage{data: samplesOf(m), eps: p.Eps}
	for i := range s.data {
		s.known = append(s.known, p.Thickness[i/m.Channels] == 0)
	}
	cols := size.X * size.Y * m.Channels
	s.a = mat.NewDense(len(members)*cols, len(s.data), nil)
	side, corner := float64(filter.Side), float64(filter.Corner)
	for row := range len(members) * cols {
		pixel, c := row%cols/m.Channels, row%m.Channels
		at := members[row/cols].Add(image.Pt(pixel%size.X, pixel/size.X))
		for k, factor := range []float64{corner, side, corner, side, 1, side, corner, side, corner} {
			x, y := min(max(at.X+k%3-1, 0), m.Width-1), min(max(at.Y+k/3-1, 0), m.Height-1)
			s.a.RawRowView(row)[(y*m.Width+x)*m.Channels+c] += factor
		}
	}
	s.normal.Mul(s.a.T(), s.a)
	return s
}

func (s *cutFromOneImage) Dim() int { return s.a.RawMatrix().Rows }

func (s *cutFromOneImage) Violation([]float64) float64 { return 0 }

func (s *cutFromOneImage) Project(dst, z []float64) { s.cut(dst, s.image(z)) }

func (s *cutFromOneImage) cut(dst, x []float64) {
	mat.NewVecDense(len(dst), dst).MulVec(s.a, mat.NewVecDense(len(x), x))
}

// image returns the feasible x that minimises |A x - z|. It penalises the known
// samples' distance from the data, with a multiplier found by bisection.
func (s *cutFromOneImage) image(z []float64) []float64 {
	n := len(s.data)
	residual := make([]float64, len(z))
	s.cut(residual, s.data)
	floats.SubTo(residual, z, residual)
	var right, change mat.VecDense
	right.MulVec(s.a.T(), mat.NewVecDense(len(z), residual))
	solve := func(tau float64) (distance float64) {
		system := mat.NewSymDense(n, mat.DenseCopyOf(&s.normal).RawMatrix().Data)
		for i, known := range s.known {
			if known {
				system.SetSym(i, i, system.At(i, i)+tau)
			}
		}
		var cholesky mat.Cholesky
		if !cholesky.Factorize(system) || cholesky.SolveVecTo(&change, &right) != nil {
			panic("the normal equations are singular")
		}
		for i, known := range s.known {
			if known {
				distance = math.Hypot(distance, change.AtVec(i))
			}
		}
		return distance
	}
	low, high := 1e-6, 1e12
	for s.eps > 0 && high > low*(1+1e-6) {
		if tau := math.Sqrt(low * high); solve(tau) > s.eps {
			low = tau
		} else {
			high = tau
		}
	}
	solve(high)
	return floats.AddTo(make([]float64, n), s.data, change.RawVector().Data)
}

func samplesOf(m *lanes.Image) (samples []float64) {
	for y := range m.Height {
		for _, v := range m.Row(m.Pix, y) {
			samples = append(samples, float64(v))
		}
	}
	return samples
}
