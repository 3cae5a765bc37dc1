package dct

// sin60 is the imaginary part of a cube root of one.
const sin60 = 0.86602540378443864676

// split applies the pass: a small Fourier transform across the runs, and then
// the twiddles.
func (p pass[T]) split(v []Vector[T]) {
	step, width := 2*p.span, 2*(p.radix-1)
	for ; len(v) > 0; v = v[p.radix*step:] {
		for j := range p.span {
			a, w := v[2*j:], p.twiddles[j*width:]
			switch p.radix {
			case 2:
				split2(pair(a, 0), pair(a, step), w)
			case 3:
				split3(pair(a, 0), pair(a, step), pair(a, 2*step), w)
			default:
				split4(pair(a, 0), pair(a, step), pair(a, 2*step), pair(a, 3*step), w)
			}
		}
	}
}

// merge applies the adjoint of split.
func (p pass[T]) merge(v []Vector[T]) {
	step, width := 2*p.span, 2*(p.radix-1)
	for ; len(v) > 0; v = v[p.radix*step:] {
		for j := range p.span {
			a, w := v[2*j:], p.twiddles[j*width:]
			switch p.radix {
			case 2:
				merge2(pair(a, 0), pair(a, step), w)
			case 3:
				merge3(pair(a, 0), pair(a, step), pair(a, 2*step), w)
			default:
				merge4(pair(a, 0), pair(a, step), pair(a, 2*step), pair(a, 3*step), w)
			}
		}
	}
}

// pair returns the real and imaginary parts that start at v[i].
func pair[T Float](v []Vector[T], i int) *[2]Vector[T] { return (*[2]Vector[T])(v[i:]) }

// times returns (a + bi)(c + di).
func times[T Float](a, b, c, d T) (re, im T) { return a*c - b*d, a*d + b*c }

func split2[T Float](a, b *[2]Vector[T], w []T) {
	w0, w1 := w[0], w[1]
	for l := range Lanes {
		ar, ai, br, bi := a[0][l], a[1][l], b[0][l], b[1][l]
		a[0][l], a[1][l] = ar+br, ai+bi
		b[0][l], b[1][l] = times(ar-br, ai-bi, w0, w1)
	}
}

func merge2[T Float](a, b *[2]Vector[T], w []T) {
	w0, w1 := w[0], -w[1]
	for l := range Lanes {
		ar, ai := a[0][l], a[1][l]
		br, bi := times(b[0][l], b[1][l], w0, w1)
		a[0][l], a[1][l] = ar+br, ai+bi
		b[0][l], b[1][l] = ar-br, ai-bi
	}
}

func split3[T Float](a, b, c *[2]Vector[T], w []T) {
	w0, w1, w2, w3 := w[0], w[1], w[2], w[3]
	for l := range Lanes {
		ar, ai := a[0][l], a[1][l]
		sr, si := b[0][l]+c[0][l], b[1][l]+c[1][l]
		dr, di := sin60*(b[0][l]-c[0][l]), sin60*(b[1][l]-c[1][l])
		mr, mi := ar-0.5*sr, ai-0.5*si
		a[0][l], a[1][l] = ar+sr, ai+si
		b[0][l], b[1][l] = times(mr+di, mi-dr, w0, w1)
		c[0][l], c[1][l] = times(mr-di, mi+dr, w2, w3)
	}
}

func merge3[T Float](a, b, c *[2]Vector[T], w []T) {
	w0, w1, w2, w3 := w[0], -w[1], w[2], -w[3]
	for l := range Lanes {
		ar, ai := a[0][l], a[1][l]
		br, bi := times(b[0][l], b[1][l], w0, w1)
		cr, ci := times(c[0][l], c[1][l], w2, w3)
		sr, si := br+cr, bi+ci
		dr, di := sin60*(br-cr), sin60*(bi-ci)
		mr, mi := ar-0.5*sr, ai-0.5*si
		a[0][l], a[1][l] = ar+sr, ai+si
		b[0][l], b[1][l] = mr-di, mi+dr
		c[0][l], c[1][l] = mr+di, mi-dr
	}
}

func split4[T Float](a, b, c, d *[2]Vector[T], w []T) {
	w0, w1, w2, w3, w4, w5 := w[0], w[1], w[2], w[3], w[4], w[5]
	for l := range Lanes {
		pr, pi := a[0][l]+c[0][l], a[1][l]+c[1][l]
		qr, qi := a[0][l]-c[0][l], a[1][l]-c[1][l]
		sr, si := b[0][l]+d[0][l], b[1][l]+d[1][l]
		tr, ti := b[0][l]-d[0][l], b[1][l]-d[1][l]
		a[0][l], a[1][l] = pr+sr, pi+si
		b[0][l], b[1][l] = times(qr+ti, qi-tr, w0, w1)
		c[0][l], c[1][l] = times(pr-sr, pi-si, w2, w3)
		d[0][l], d[1][l] = times(qr-ti, qi+tr, w4, w5)
	}
}

func merge4[T Float](a, b, c, d *[2]Vector[T], w []T) {
	w0, w1, w2, w3, w4, w5 := w[0], -w[1], w[2], -w[3], w[4], -w[5]
	for l := range Lanes {
		br, bi := times(b[0][l], b[1][l], w0, w1)
		cr, ci := times(c[0][l], c[1][l], w2, w3)
		dr, di := times(d[0][l], d[1][l], w4, w5)
		pr, pi := a[0][l]+cr, a[1][l]+ci
		qr, qi := a[0][l]-cr, a[1][l]-ci
		sr, si := br+dr, bi+di
		tr, ti := br-dr, bi-di
		a[0][l], a[1][l] = pr+sr, pi+si
		b[0][l], b[1][l] = qr-ti, qi+tr
		c[0][l], c[1][l] = pr-sr, pi-si
		d[0][l], d[1][l] = qr+ti, qi-tr
	}
}

// mix multiplies the four vectors of each untangling by its matrix.
func mix[T Float](v []Vector[T], steps []untangling[T]) {
	for i := range steps {
		a, b, m := pair(v, int(steps[i].a)), pair(v, int(steps[i].b)), &steps[i].matrix
		for l := range Lanes {
			p, q, r, s := a[0][l], a[1][l], b[0][l], b[1][l]
			a[0][l] = m[0][0]*p + m[0][1]*q + m[0][2]*r + m[0][3]*s
			a[1][l] = m[1][0]*p + m[1][1]*q + m[1][2]*r + m[1][3]*s
			b[0][l] = m[2][0]*p + m[2][1]*q + m[2][2]*r + m[2][3]*s
			b[1][l] = m[3][0]*p + m[3][1]*q + m[3][2]*r + m[3][3]*s
		}
	}
}
