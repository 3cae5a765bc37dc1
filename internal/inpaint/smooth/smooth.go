// Package smooth fills holes with a smooth surface: biharmonic near their rims,
// so that slopes carry on, and an average of the surroundings further in, so
// that nothing overshoots.
package smooth

import (
	"slices"

	"github.com/proxproj/proxproj/internal/inpaint/field"
)

const (
	// fineSteps of conjugate gradients reach about five pixels into a hole.
	fineSteps = 30

	// coarseSteps only take the creases out of an enlarged image.
	coarseSteps = 4

	tolerance = 0.003
)

// Fill replaces the missing pixels of m, which are listed row after row. At
// least one pixel must be known.
func Fill(m *field.Image, missing []bool) { fill(m, missing, fineSteps) }

func fill(m *field.Image, missing []bool, steps int) {
	if !slices.Contains(missing, true) {
		return
	}
	half, halfMissing := field.Halve(m, missing)
	fill(half, halfMissing, coarseSteps)
	for y := range m.Height {
		for x, gone := range missing[y*m.Width:][:m.Width] {
			if gone {
				half.Enlarged(m.Pixel(x, y), x, y)
			}
		}
	}
	relax(m, missing, steps)
}

// Relax smooths a guess at the missing pixels, and joins it to the known ones.
func Relax(m *field.Image, missing []bool) { relax(m, missing, fineSteps) }

// relax lowers the sum of the squares of the Laplacian.
func relax(m *field.Image, missing []bool, steps int) {
	laplacian := field.Filter{Side: -0.25}
	fit := field.NewFit(m, missing, laplacian)
	fit.Weigh(m.Ones())
	fit.Solve(nil, tolerance, steps)
}
