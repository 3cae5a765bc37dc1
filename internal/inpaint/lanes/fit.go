package lanes

// A Fit chooses the free pixels of an image x so that its filtered form H x
// comes nearest to a target, in a weighted sum of squares. The other pixels
// stay as they are, bit for bit.
type Fit struct {
	// Region holds every sample of H x that depends on a free pixel.
	Region Region

	image            *Image
	filter           Filter
	free             []float32 // the indicator of the free pixels
	weight, inverse  []float32 // inverse is 1/weight at free pixels, and else 0
	r, d, work, next []float32
}

// NewFit prepares to solve for the pixels of an image that are marked in free,
// row after row. [Fit.Weigh] must be called before [Fit.Solve].
func NewFit(image *Image, free []bool, filter Filter) *Fit {
	f := &Fit{
		image: image, filter: filter, free: image.Indicator(free),
		inverse: image.NewArray(), r: image.NewArray(), d: image.NewArray(), work: image.NewArray(), next: image.NewArray(),
	}
	f.Region = image.Around(f.free)
	return f
}

// Weigh sets the weights, which must be positive at the free pixels and zero in
// the frame. The array is not copied.
func (f *Fit) Weigh(weight []float32) {
	f.weight = weight
	for _, run := range f.Region {
		for i := run.from; i < run.to; i++ {
			if f.free[i] > 0 {
				f.inverse[i] = 1 / weight[i]
			}
		}
	}
}

// Solve minimises Σ weight (H x)² - 2 sum (H x), whose target is sum/weight; a
// nil sum is zero. It takes preconditioned conjugate gradient steps from the
// present x, until the residual has fallen by the factor tol or there have been
// the given number.
func (f *Fit) Solve(sum []float32, tol float64, steps int) {
	const vanished = 1e-25 // a squared residual below which float32 underflows
	x, s, region := f.image.Pix, f.image.Shape, f.Region

	// r = H (sum - weight H x), at the free pixels.
	f.filter.Apply(f.work, f.weight, x, s, region)
	if sum != nil {
		region.Combine(f.work, sum, -1, 1)
	}
	f.filter.Apply(f.r, f.free, f.work, s, region)
	region.Combine(f.r, f.r, -1, 0)

	var enough, last float64
	for step := range steps {
		region.Multiply(f.next, f.inverse, f.r)
		size := region.Dot(f.r, f.next)
		var keep float64
		if step == 0 {
			enough = max(tol*tol*size, vanished)
		} else {
			keep = size / last
		}
		if size <= enough {
			return
		}
		region.Combine(f.d, f.next, 1, float32(keep))
		f.filter.Apply(f.work, f.weight, f.d, s, region)
		f.filter.Apply(f.next, f.free, f.work, s, region)
		length := float32(size / region.Dot(f.d, f.next))
		region.Combine(x, f.d, length, 1)
		region.Combine(f.r, f.next, -length, 1)
		last = size
	}
}
