package tiling

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// splineSteps of conjugate gradients make one iteration. They about solve a hole
// 20 pixels wide, and wider holes start from half their size.
const splineSteps = 250

// Spline is [Fill] by biharmonic interpolation: the surface of least squared
// Laplacian through the known pixels. It takes no Plan, and reports to the Settings' Progress.
// The gap is how far an iteration moves the missing pixels, in root mean square.
func Spline(ctx context.Context, picture Picture, missing []bool, o Options) (Result, error) {
	s := picture.Size()
	m := lanes.NewImage(s.Width, s.Height, s.Channels)
	for y := range s.Height {
		picture.Read(m.Row(m.Pix, y), 0, y)
	}
	stats, err := solveSpline(ctx, m, missing, o.Settings)
	for i, gone := range missing {
		if x, y := i%s.Width, i/s.Width; gone {
			picture.Write(m.Pixel(x, y), x, y)
		}
	}
	return Result{Stats: stats}, err
}

func solveSpline(ctx context.Context, m *lanes.Image, missing []bool, settings pp.Settings) (pp.Stats, error) {
	fillSmoothly(m, missing)

	// A coarse pixel is known only if all of it is, or the slope at a rim is off.
	wide := patch.Thicker(patch.Thickness(missing, m.Width), patch.Wide)
	width := (m.Width + 1) / 2
	coarse := make([]bool, width*((m.Height+1)/2))
	for i, gone := range wide {
		if gone {
			coarse[i/m.Width/2*width+i%m.Width/2] = true
		}
	}
	if slices.Contains(coarse, true) && slices.Contains(coarse, false) {
		half, _ := halve(m, wide)
		if settings.Timeout > 0 {
			settings.Timeout = max(settings.Timeout/2, 1)
		}
		if _, err := solveSpline(ctx, half, coarse, pp.Settings{Tol: settings.Tol, MaxIter: settings.MaxIter, Timeout: settings.Timeout}); err != nil {
			return pp.Stats{}, err
		}
		for i, gone := range wide {
			if x, y := i%m.Width, i/m.Width; gone {
				enlarged(m.Pixel(x, y), half, x, y)
			}
		}
	}

	s := &spline{image: m, missing: missing, before: lanes.NewImage(m.Width, m.Height, m.Channels), parts: splitGaps(missing, m.Width), tol: settings.Tol}
	return pp.Run(ctx, s, &settings)
}

// A spline is the [pp.Stepper] of [Spline].
type spline struct {
	image, before *lanes.Image
	missing       []bool
	parts         []*part
	tol, moved    float64
}

// Step leaves out the parts that have settled.
func (s *spline) Step() (float64, error) {
	copy(s.before.Pix, s.image.Pix)
	par.For(len(s.parts), func(_, k int) {
		if p := s.parts[k]; p.samples == 0 || math.Sqrt(p.squares/p.samples) > s.tol {
			s.improve(p)
		}
	})
	var squares, samples float64
	for _, p := range s.parts {
		squares, samples = squares+p.squares, samples+p.samples
	}
	s.moved = math.Sqrt(squares / max(samples, 1))
	return s.moved, nil
}

// improve solves for a part in a copy of its window, which mostly fits the cache.
func (s *spline) improve(p *part) {
	at, m := p.window.Min, lanes.NewImage(p.window.Dx(), p.window.Dy(), s.image.Channels)
	for y := range m.Height {
		s.before.Read(m.Row(m.Pix, y), at.X, at.Y+y)
	}
	free := make([]bool, m.Width*m.Height)
	for _, run := range p.runs {
		y, x := int(run.Y), int(run.X0)
		copy(free[(y-at.Y)*m.Width+x-at.X:], s.missing[y*s.image.Width:][x:run.X1])
	}
	relax(m, free, 0, splineSteps)

	var squares, samples float64
	for i, isFree := range free {
		if !isFree {
			continue
		}
		x, y := i%m.Width, i/m.Width
		pixel := s.image.Pixel(at.X+x, at.Y+y)
		for c, v := range m.Pixel(x, y) {
			squares, samples, pixel[c] = squares+float64((v-pixel[c])*(v-pixel[c])), samples+1, v
		}
	}
	p.squares, p.samples = squares, samples
}

func (s *spline) Measure() pp.Measures {
	m, work := s.image, s.before.Pix
	region := m.Around(m.Indicator(s.missing))
	laplacian.Apply(work, m.Ones(), m.Pix, m.Shape, region)
	return pp.Measures{Objective: region.Dot(work, work), Residual: s.moved}
}

// A part is some gaps that share no Laplacian with the rest, and so can be solved alone.
type part struct {
	runs   []raster.Run // cover the gaps and their neighbours
	window image.Rectangle

	squares, samples float64 // the sum of the squares of its last moves, and their number
}

// splitGaps makes a part of the gaps that begin in each square of a grid, so that
// specks do not each pay for a window. Long gaps, whose windows could each be the
// whole picture, all go into one.
func splitGaps(missing []bool, width int) (parts []*part) {
	const square, long = 64, 512
	near := raster.NewMask(width, len(missing)/width)
	for i, gone := range missing {
		if gone {
			near.Pix[i] = 1
		}
	}
	near.Dilate(1)
	bySquare := map[image.Point]*part{}
	for _, blob := range near.Blobs() {
		key := blob.Bounds.Min.Div(square)
		if max(blob.Bounds.Dx(), blob.Bounds.Dy()) > long {
			key = image.Pt(-1, -1)
		}
		p := bySquare[key]
		if p == nil {
			p = new(part)
			bySquare[key], parts = p, append(parts, p)
		}
		p.runs, p.window = append(p.runs, blob.Runs...), p.window.Union(blob.Bounds.Inset(-1).Intersect(image.Rect(0, 0, near.W, near.H)))
	}
	return parts
}
