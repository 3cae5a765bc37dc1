package tiling

import (
	"context"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// splineSteps of conjugate gradients make one iteration. They about solve a hole
// 20 pixels wide, and wider holes start from half their size.
const splineSteps = 250

// Spline is [Fill] by biharmonic interpolation: the surface of least squared
// Laplacian through the known pixels. It takes the picture whole, and no Plan.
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

	s := &spline{image: m, fit: lanes.NewFit(m, missing, laplacian), ones: m.Ones(), work: m.NewArray()}
	s.fit.Weigh(s.ones)
	s.samples = float64(max(raster.Count(missing)*m.Channels, 1))
	return pp.Run(ctx, s, &settings)
}

// A spline is the [pp.Stepper] of [Spline].
type spline struct {
	image          *lanes.Image
	fit            *lanes.Fit
	ones, work     []float32
	samples, moved float64
}

func (s *spline) Step() (float64, error) {
	copy(s.work, s.image.Pix)
	s.fit.Solve(nil, 0, splineSteps)
	var sum float64
	for y := range s.image.Height {
		before := s.image.Row(s.work, y)
		for i, v := range s.image.Row(s.image.Pix, y) {
			sum += float64((v - before[i]) * (v - before[i]))
		}
	}
	s.moved = math.Sqrt(sum / s.samples)
	return s.moved, nil
}

func (s *spline) Measure() pp.Measures {
	laplacian.Apply(s.work, s.ones, s.image.Pix, s.image.Shape, s.fit.Region)
	return pp.Measures{Objective: s.fit.Region.Dot(s.work, s.work), Residual: s.moved}
}
