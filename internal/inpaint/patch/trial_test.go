package patch

import (
	"image"
	"math"
	"math/rand/v2"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/sample"
)

// facade returns tiles, bricks and a window: a picture that repeats itself.
func facade() *image.RGBA {
	return sample.Picture(480, 320, 1).SubImage(image.Rect(60, 110, 156, 206)).(*image.RGBA)
}

// deadLeaves returns a pile of discs whose radii follow a power law, seen by a
// camera with some blur and grain. It has the edges and the spectrum of a photograph.
func deadLeaves() *image.RGBA {
	const side, fine, leaves, smallest, largest, grain = 96, 3, 20_000, 3.0, 120, 2
	rng := rand.New(rand.NewPCG(2, 3))
	var planes [3]raster.Plane[float64]
	for c := range planes {
		planes[c] = raster.NewPlane[float64](fine*side, fine*side)
	}
	for range leaves {
		radius := min(smallest/math.Sqrt(1-rng.Float64()), largest)
		centre, grey := image.Pt(rng.IntN(fine*side), rng.IntN(fine*side)), 30+170*rng.Float64()
		box := image.Rectangle{centre, centre}.Inset(-int(radius) - 1).Intersect(image.Rect(0, 0, fine*side, fine*side))
		for _, plane := range planes {
			colour := grey + 25*rng.Float64()
			for y := box.Min.Y; y < box.Max.Y; y++ {
				for x := box.Min.X; x < box.Max.X; x++ {
					if dx, dy := x-centre.X, y-centre.Y; float64(dx*dx+dy*dy) < radius*radius {
						plane.Row(y)[x] = colour
					}
				}
			}
		}
	}
	m := image.NewRGBA(image.Rect(0, 0, side, side))
	for c, plane := range planes {
		for i, v := range plane.Resize(side, side).Pix {
			m.Pix[4*i+c] = raster.Byte(float32(v/(fine*fine) + grain*rng.NormFloat64()))
		}
	}
	return m
}

// A damage says whether a pixel is missing, given a random number from 0 to 1.
type damage func(x, y int, chance float64) bool

func scratches(x, y int, _ float64) bool      { return (x+2*y)%48 < 6 || (3*x-y+96)%100 < 9 }
func blocks(x, y int, _ float64) bool         { return (x+34)%44 < 16 && (y+34)%44 < 16 }
func scattered(_, _ int, chance float64) bool { return chance < 0.8 }
func none(int, int, float64) bool             { return false }

// A trial is a picture with damage, noise or both.
type trial struct {
	picture *image.RGBA
	gone    damage
	noise   float64
}

// pose returns the problem, with a biharmonic first guess, and its true samples.
func (c trial) pose() (p Problem, truth []float64) {
	rng, m := rand.New(rand.NewPCG(1, 2)), lanes.NewImage(c.picture.Rect.Dx(), c.picture.Rect.Dy(), 3)
	missing := make([]bool, m.Width*m.Height)
	for i := range missing {
		x, y := i%m.Width, i/m.Width
		missing[i] = c.gone(x, y, rng.Float64())
		for k, v := range c.picture.Pix[y*c.picture.Stride+4*x:][:3] {
			if truth = append(truth, float64(v)*level); !missing[i] {
				m.Pixel(x, y)[k] = float32(float64(v)*level + c.noise*rng.NormFloat64())
			}
		}
	}
	fit := lanes.NewFit(m, missing, lanes.Filter{Side: -0.25})
	fit.Weigh(m.Ones())
	fit.Solve(nil, 1e-4, 500)
	return Problem{m, Thickness(missing, m.Width), c.noise * math.Sqrt(float64(len(truth)))}, truth
}
