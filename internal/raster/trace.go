package raster

import (
	"image"
	"math"

	"github.com/proxproj/proxproj/internal/raster/rows"
)

// Trace returns the pixels within clip that t maps b onto. The outline is the
// half level of the slightly blurred blob, so enlarging it shows no steps.
func (b Blob) Trace(t Affine, clip image.Rectangle) []Run {
	const margin = 2
	area := b.Bounds.Inset(-margin)
	sharp := NewPlane[float32](area.Dx(), area.Dy())
	for _, r := range b.Runs {
		row := sharp.Row(int(r.Y) - area.Min.Y)[int(r.X0)-area.Min.X : int(r.X1)-area.Min.X]
		for x := range row {
			row[x] = 1
		}
	}
	// Keeping a share of the sharp blob saves lines that are one pixel wide.
	soft := Plane[float32]{sharp.W, sharp.H, append([]float32(nil), sharp.Pix...)}
	soft.Blur()
	rows.AddScaled(sharp.Pix, -1, soft.Pix)
	rows.AddScaled(soft.Pix, 0.25, sharp.Pix)

	var runs []Run
	if t == Shift(0, 0) { // there is nothing to interpolate
		target := area.Intersect(clip)
		for y := target.Min.Y; y < target.Max.Y; y++ {
			row := soft.Row(y - area.Min.Y)[target.Min.X-area.Min.X:][:target.Dx()]
			for x := 0; x < len(row); x++ {
				first := x
				for x < len(row) && row[x] >= 0.5 {
					x++
				}
				if x > first {
					runs = append(runs, Run{int32(y), int32(target.Min.X + first), int32(target.Min.X + x)})
				}
			}
		}
		return runs
	}
	back := t.Inverse().Then(Shift(-float64(area.Min.X), -float64(area.Min.Y)))
	target := t.Bounds(b.Bounds.Inset(-1)).Intersect(clip)
	for y := target.Min.Y; y < target.Max.Y; y++ {
		u0, v0 := back.Apply(0, float64(y))
		for x, open := target.Min.X, false; x < target.Max.X; x++ {
			u, v := float32(u0+back.A*float64(x)), float32(v0+back.C*float64(x))
			inside := soft.Inside(u, v) && soft.At(u, v) >= 0.5
			if inside && !open {
				runs = append(runs, Run{Y: int32(y), X0: int32(x)})
			}
			if soft.Inside(u, v) {
				x = min(x+alike(soft, u, v, back, inside), target.Max.X-1)
			}
			if open = inside; open {
				runs[len(runs)-1].X1 = int32(x + 1)
			}
		}
	}
	return runs
}

// alike returns a number of steps along a row of t's source that surely stay on one
// side of the half level, because all the pixels that they fall between do.
func alike(soft Plane[float32], u, v float32, t Affine, inside bool) int {
	const doubt = 1e-2 // pixels, for the rounding of u and v
	top, bottom, end := soft.Row(int(v)), soft.Row(int(v)+1), int(u)
	for end < soft.W && top[end] >= 0.5 == inside && bottom[end] >= 0.5 == inside {
		end++
	}
	if t.A <= 0 {
		return 0
	}
	steps, down := (float64(end-1)-float64(u)-doubt)/t.A, float64(v)-math.Floor(float64(v))
	if t.C != 0 {
		steps = min(steps, max((1-doubt-down)/t.C, (doubt-down)/t.C))
	}
	return int(max(steps, 0))
}

// Within returns the parts of runs on which region, a picture of the given
// width, is true.
func Within(runs []Run, region []bool, width int) []Run {
	var kept []Run
	for _, r := range runs {
		row := region[int(r.Y)*width:]
		for x := r.X0; x < r.X1; x++ {
			start := x
			for x < r.X1 && row[x] {
				x++
			}
			if x > start {
				kept = append(kept, Run{r.Y, start, x})
			}
		}
	}
	return kept
}

// Area returns the number of pixels in runs.
func Area(runs []Run) int {
	area := 0
	for _, r := range runs {
		area += int(r.X1 - r.X0)
	}
	return area
}

// Bounds returns the smallest rectangle that holds runs.
func Bounds(runs []Run) image.Rectangle {
	var bounds image.Rectangle
	for _, r := range runs {
		bounds = bounds.Union(image.Rect(int(r.X0), int(r.Y), int(r.X1), int(r.Y)+1))
	}
	return bounds
}

// Centroid returns the mean x and y of the centres of the runs' pixels.
func Centroid(runs []Run) [2]float64 {
	var x, y, area float64
	for _, r := range runs {
		n := float64(r.X1 - r.X0)
		x, y, area = x+n*float64(r.X0+r.X1)/2, y+n*(float64(r.Y)+0.5), area+n
	}
	return [2]float64{x / area, y / area}
}
