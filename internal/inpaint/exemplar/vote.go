package exemplar

import (
	"image"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

const (
	// inwards is the factor by which a patch outvotes one a pixel deeper in the
	// hole, so that structure spreads from the rim.
	inwards = 1.7

	// noiseCost is that of noise of about 2.5 levels. A lower cost earns no more votes.
	noiseCost = area * 1e-4
)

// bell gives a patch most say at its middle.
var bell = func() (b [side]float32) {
	for i := range b {
		b[i] = float32(math.Sin(math.Pi * (float64(i) + 0.5) / side))
	}
	return b
}()

// ballots calls cast for each row of a patch that lies in r, with its weight
// there. Better matches count only a little more, since they are mostly smoother.
func (f *Field) ballots(r image.Rectangle, first, end int, cast func(node, y int, weight float32)) {
	for i := first; i < end; i++ {
		n := &f.nodes[i]
		if n.shift == (image.Point{}) {
			continue
		}
		weight := float32(math.Pow(inwards, -float64(min(f.centreDepth(n.at), 2*side)))) / simd.Sqrt(simd.Sqrt(n.cost+noiseCost))
		for y := max(n.at.Y, r.Min.Y); y < min(n.at.Y+side, r.Max.Y); y++ {
			cast(i, y, weight*bell[y-n.at.Y])
		}
	}
}

// eachBand calls body in parallel for each band of rows, with the range of the
// nodes that may touch it, and cut to their bounds.
func (f *Field) eachBand(body func(r image.Rectangle, first, end int)) {
	m := f.Image
	par.For((m.Height+band-1)/band, func(_, b int) {
		top, bottom := b*band, min((b+1)*band, m.Height)
		first, end := f.rows[max(top-side+f.stride, 0)/f.stride], f.rows[min(bottom/f.stride+1, f.grid.Dy())]
		var bounds image.Rectangle
		for i := first; i < end; i++ {
			bounds = bounds.Union(image.Rectangle{f.nodes[i].at, f.nodes[i].at.Add(size)})
		}
		if bounds = bounds.Intersect(image.Rect(0, top, m.Width, bottom)); !bounds.Empty() {
			body(bounds, first, end)
		}
	})
}

// vote sets each pixel of the hole to the weighted mean of its sources.
func (f *Field) vote() {
	m, channels, pix := f.Image, f.Image.Channels, f.Image.Pix
	if f.overlap() > 0 { // the sources would change as they are read
		pix = slices.Clone(pix)
	}
	type tally struct {
		sums   [maxChannels]float32
		weight float32
	}
	f.eachBand(func(r image.Rectangle, first, end int) {
		tallies := make([]tally, r.Dx()*r.Dy())
		f.ballots(r, first, end, func(i, y int, weight float32) {
			n := &f.nodes[i]
			src, row := pix[m.Offset(n.at.X+n.shift.X, y+n.shift.Y):], tallies[(y-r.Min.Y)*r.Dx()+n.at.X-r.Min.X:][:side]
			for x := range row {
				t, w := &row[x], weight*bell[x]
				t.weight += w
				for c, v := range src[x*channels:][:channels] {
					t.sums[c] += w * (v + n.tint[c])
				}
			}
		})
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := r.Min.X; x < r.Max.X; x++ {
				if t := &tallies[(y-r.Min.Y)*r.Dx()+x-r.Min.X]; t.weight > 0 && f.Hole[y*m.Width+x] {
					for c, sum := range t.sums[:channels] {
						m.Pixel(x, y)[c] = sum / t.weight
					}
				}
			}
		}
	})
}
