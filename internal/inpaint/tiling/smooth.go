package tiling

import (
	"slices"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
)

const (
	// fineSteps of conjugate gradients reach about five pixels into a hole.
	fineSteps = 30

	// coarseSteps only take the creases out of an enlarged image.
	coarseSteps = 4

	// relaxTolerance is the share of the residual, under an 8-bit level, at which to stop.
	relaxTolerance = 0.003
)

var laplacian = lanes.Filter{Side: -0.25}

// fillSmoothly replaces the missing pixels of m by a smooth surface: biharmonic
// near a hole's rim, so that slopes carry on, and an average of the surroundings
// further in, so that nothing overshoots. At least one pixel must be known.
func fillSmoothly(m *lanes.Image, missing []bool) { fillFromHalf(m, missing, fineSteps) }

func fillFromHalf(m *lanes.Image, missing []bool, steps int) {
	if !slices.Contains(missing, true) {
		return
	}
	half, halfMissing := halve(m, missing)
	fillFromHalf(half, halfMissing, coarseSteps)
	for y := range m.Height {
		for x, gone := range missing[y*m.Width:][:m.Width] {
			if gone {
				enlarged(m.Pixel(x, y), half, x, y)
			}
		}
	}
	relax(m, missing, relaxTolerance, steps)
}

// relax smooths a guess at the missing pixels, and joins it to the known ones, by
// lowering the sum of the squares of the Laplacian.
func relax(m *lanes.Image, missing []bool, tol float64, steps int) {
	fit := lanes.NewFit(m, missing, laplacian)
	fit.Weigh(m.Ones())
	fit.Solve(nil, tol, steps)
}
