package lanes

// A Region is a part of an array, as runs of whole vectors. Working on regions
// makes the cost follow the damage rather than the image.
type Region []run

type run struct{ from, to int }

// maxRun keeps a float32 sum over one run accurate.
const maxRun = 256 * Width

// All returns the region of every pixel.
func (s Shape) All() Region { return s.region(func(int) bool { return true }) }

// Around returns a region that holds the pixels that are not zero in an
// indicator, and their eight neighbours.
func (s Shape) Around(indicator []float32) Region {
	return s.region(func(i int) bool {
		for row := i - s.Stride(); row <= i+s.Stride(); row += s.Stride() {
			for _, at := range [...]int{row - s.Channels, row, row + s.Channels} {
				if dot(indicator[at:][:Width], indicator[at:]) > 0 {
					return true
				}
			}
		}
		return false
	})
}

// region collects the vectors whose first index satisfies in.
func (s Shape) region(in func(i int) bool) Region {
	var r Region
	for i := s.Offset(0, 0) / Width * Width; i < s.Offset(s.Width, s.Height-1); i += Width {
		switch last := len(r) - 1; {
		case !in(i):
		case last >= 0 && r[last].to == i && i-r[last].from < maxRun:
			r[last].to += Width
		default:
			r = append(r, run{i, i + Width})
		}
	}
	return r
}

// Combine stores a x + b y in y.
func (r Region) Combine(y, x []float32, a, b float32) {
	for _, run := range r {
		Combine(y[run.from:run.to], x[run.from:], a, b)
	}
}

// Dot returns the inner product of x and y.
func (r Region) Dot(x, y []float32) float64 {
	var sum float64
	for _, run := range r {
		sum += float64(dot(x[run.from:run.to], y[run.from:]))
	}
	return sum
}

// Multiply stores the products of x and y in dst.
func (r Region) Multiply(dst, x, y []float32) {
	for _, run := range r {
		multiply(dst[run.from:run.to], x[run.from:], y[run.from:])
	}
}

// A Filter adds to each pixel multiples of the four at its sides and the four at
// its corners. Beyond the border, the outermost pixels repeat. The zero value
// changes nothing.
type Filter struct{ Side, Corner float32 }

// HighPass returns the filter that takes a share of the mean of its two
// neighbours off each pixel, along one axis and then along the other.
func HighPass(share float32) Filter { return Filter{-share / 2, share * share / 4} }

// Apply stores weight times the filtered x in a region of dst.
func (f Filter) Apply(dst, weight, x []float32, s Shape, r Region) {
	s.extend(x)
	for _, run := range r {
		f.stencil(dst, weight, x, run.from, run.to, s.Channels, s.Stride())
	}
}
