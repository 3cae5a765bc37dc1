package motion

import (
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

const (
	noise = 3 // grey levels by which a pixel may differ without moving

	// alike is the correlation above which a cell shows the same in two pictures.
	alike = 0.7
)

// A Picture is a small grey copy of a frame.
type Picture struct {
	W, H int
	Pix  []uint8
}

// NewPicture returns the brightness of an image.
func NewPicture(m raster.Image) Picture {
	p := Picture{m.W, m.H, make([]uint8, m.W*m.H)}
	for i := range p.Pix {
		c := m.Pix[3*i : 3*i+3]
		p.Pix[i] = uint8((int(c[0]) + 2*int(c[1]) + int(c[2]) + 2) / 4)
	}
	return p
}

func (p Picture) plane() raster.Plane[float32] {
	plane := raster.NewPlane[float32](p.W, p.H)
	rows.Widen(plane.Pix, p.Pix)
	return plane
}

// slope returns the gradient at pixel i, which is not on the edge.
func slope(p raster.Plane[float32], i int) (gx, gy float32) {
	return (p.Pix[i+1] - p.Pix[i-1]) / 2, (p.Pix[i+p.W] - p.Pix[i-p.W]) / 2
}

// A Template is the edges of a frame's ground, by which other frames are
// registered on it.
type Template struct{ levels [2][]edge }

type edge struct {
	x, y, value, gx, gy float32
	cell                int32
}

// pyramid returns a picture at its size and at half of it.
func pyramid(p Picture) [2]raster.Plane[float32] {
	full, half := p.plane(), raster.NewPlane[float32](raster.Shrunk(p.W, 2), raster.Shrunk(p.H, 2))
	half.SetHalf(full)
	half.Blur()
	return [2]raster.Plane[float32]{full, half}
}

// NewTemplate returns that of a picture, without its hidden pixels.
func NewTemplate(p Picture, hidden raster.Mask) *Template {
	t, mesh := new(Template), Rest(p.W, p.H)
	for k, level := range pyramid(p) {
		for y := 1; y < level.H-1; y++ {
			for x := 1 + y%2; x < level.W-1; x += 2 { // half of the pixels will do
				if gx, gy := slope(level, y*level.W+x); gx*gx+gy*gy > 1 && hidden.Pix[(y*p.W+x)<<k] == 0 {
					t.levels[k] = append(t.levels[k], edge{float32(x), float32(y), level.Pix[y*level.W+x], gx, gy, int32(mesh.cell(x<<k, y<<k))})
				}
			}
		}
	}
	return t
}

// Refine corrects a warp from the template to a picture, which may be out by a
// few pixels, by Gauss-Newton steps on the mesh. It also returns the share of the
// cells with texture in which the two then agree.
func (t *Template) Refine(warp Warp, to Picture) (_ Warp, agreement float64) {
	return t.refine(warp, to, 1, 1, 0)
}

// refine takes one step on each of the given levels.
func (t *Template) refine(warp Warp, to Picture, steps ...int) (_ Warp, agreement float64) {
	levels := pyramid(to)
	gain, _ := t.compare(1, warp, levels[1], nil, nil)
	for _, k := range steps {
		pulls := make([]pull, len(warp.dx.Pix))
		gain, agreement = t.compare(k, warp, levels[k], gain, pulls)
		warp = warp.yield(pulls)
	}
	return warp, agreement
}

// Agreement is the second result of [Template.Refine], for the warp as it is.
func (t *Template) Agreement(warp Warp, to Picture) float64 {
	_, agreement := t.compare(0, warp, to.plane(), nil, nil)
	return agreement
}

// compare adds the differences on level k to the pulls, unless those are nil, and
// returns the gain that brings each cell of the picture to the template's brightness.
func (t *Template) compare(k int, warp Warp, to raster.Plane[float32], gain []float32, pulls []pull) (_ []float32, agreement float64) {
	size := float32(int(1) << k)
	m := raster.Map(warp.Apply).Between(raster.Enlarge(float64(size)), raster.Enlarge(1/float64(size)))
	type moments struct{ n, a, b, aa, bb, ab float32 }
	sums, places, row := make([]moments, len(warp.dx.Pix)), make([][2]float32, to.W), float32(-1)
	for _, e := range t.levels[k] {
		if e.y != row {
			row = e.y
			m.Row(places, int(row))
		}
		at := places[int(e.x)]
		if !to.Inside(at[0], at[1]) {
			continue
		}
		v, s := to.At(at[0], at[1]), &sums[e.cell]
		s.n, s.a, s.b, s.aa, s.bb, s.ab = s.n+1, s.a+e.value, s.b+v, s.aa+e.value*e.value, s.bb+v*v, s.ab+e.value*v
		if pulls != nil {
			d := e.value - gain[e.cell]*v
			// An edge has about the weight 1, unless it is out by more than a pixel.
			pulls[e.cell].add(e.gx, e.gy, size*d, 2/(noise*noise+e.gx*e.gx+e.gy*e.gy+d*d))
		}
	}
	textured, agreed := 0, 0
	for _, s := range sums {
		if own := s.n*s.aa - s.a*s.a; s.n >= 8 && own > noise*noise*s.n*s.n {
			textured++
			if s.n*s.ab-s.a*s.b > alike*simd.Sqrt(own*max(s.n*s.bb-s.b*s.b, 1)) {
				agreed++
			}
		}
	}
	// Light changes smoothly, so each cell takes the median of those around it.
	gain = make([]float32, len(sums))
	for cell := range gain {
		var room [10]float32
		w, ratios := warp.dx.W, room[:0]
		for y := max(cell/w-1, 0); y < min(cell/w+2, warp.dx.H); y++ {
			for _, s := range sums[y*w+max(cell%w-1, 0) : y*w+min(cell%w+2, w)] {
				if s.n > 0 {
					ratios = append(ratios, (s.a+1)/(s.b+1))
				}
			}
		}
		gain[cell] = raster.Median(append(ratios, 1))
	}
	return gain, float64(agreed) / float64(max(textured, 1))
}
