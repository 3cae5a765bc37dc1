package lanes

// The matrices of this file are stored row by row. Their numbers of rows and
// columns are multiples of these units.
const (
	RowUnit    = 4
	ColumnUnit = 2 * Width
)

// Reflect does the part of a PP step that comes before the prox. At once,
//
//	z ← z + relaxation (x - z)
//	x ← 2x - z, less its mean row.
//
// sum is scratch space for one row.
func Reflect(x, z, sum []float32, rows, cols int, relaxation float32) {
	x, z, sum = x[:rows*cols], z[:rows*cols], sum[:cols]
	share := 1 / float32(rows)
	clear(sum)
	if fast != nil {
		fast.reflect(&x[0], &z[0], &sum[0], rows, cols, relaxation, share)
		return
	}
	for i := range rows {
		x, z := x[i*cols:][:cols], z[i*cols:][:cols]
		for j := range sum {
			d := x[j] - z[j]
			z[j] += relaxation * d
			x[j] += d
			sum[j] += x[j]
		}
	}
	for i := range rows {
		Combine(x[i*cols:][:cols], sum, -share, 1)
	}
}

// Gram stores the upper triangle of v vᵀ in the rows x rows matrix dst. It may
// write to the lower one too.
func Gram(dst, v []float32, rows, cols int) {
	dst, v = dst[:rows*rows], v[:rows*cols]
	if fast != nil {
		for j := 0; j < rows; j += RowUnit {
			fast.gram(&dst[j], &v[j*cols], &v[0], (j+RowUnit)/2, cols, rows)
		}
		return
	}
	for i := range rows {
		a := v[i*cols:][:cols]
		for j := i &^ 1; j < rows; j += 2 {
			b, c := v[j*cols:][:cols], v[(j+1)*cols:][:cols]
			var ab, ac float32
			for k, x := range a {
				ab += x * b[k]
				ac += x * c[k]
			}
			dst[i*rows+j], dst[i*rows+j+1] = ab, ac
		}
	}
}

// MulAdd adds q v to z, where q is rows x rows.
func MulAdd(z, q, v []float32, rows, cols int) {
	z, q, v = z[:rows*cols], q[:rows*rows], v[:rows*cols]
	if fast != nil {
		for i := 0; i < rows; i += RowUnit {
			fast.mulAdd(&z[i*cols], &q[i*rows], &v[0], rows, cols)
		}
		return
	}
	for i := range rows {
		sum := z[i*cols:][:cols]
		for k := 0; k < rows; k += RowUnit {
			f := [RowUnit]float32(q[i*rows+k:])
			a, b, c, d := v[k*cols:][:cols], v[(k+1)*cols:][:cols], v[(k+2)*cols:][:cols], v[(k+3)*cols:][:cols]
			for j := range sum {
				sum[j] += f[0]*a[j] + f[1]*b[j] + f[2]*c[j] + f[3]*d[j]
			}
		}
	}
}
