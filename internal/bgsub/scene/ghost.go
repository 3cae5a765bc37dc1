package scene

import (
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	ghostContrast = 36 // summed over the channels: two pictures differ beyond noise
	ghostArea     = 12 // pixels: a smaller outline says too little

	// The share of the plate's edges that a still must get under. One that no
	// other still bears out may be a plain coat passing a busy wall.
	ghostEdges = 0.75
	loneEdges  = 0.5
)

// removeGhosts mends a median in which someone stood for over half of the time.
//
// Where the plate and a still of a shorter stretch differ, one of them shows an
// object. It is the one with edges along the outline of the difference, for the
// empty scene runs on across that line. It returns the pixels that it changed.
func removeGhosts(plate raster.Image, stills []raster.Image) raster.Mask {
	mended := raster.NewMask(plate.W, plate.H)
	differs, patch := raster.NewMask(plate.W, plate.H), raster.NewMask(plate.W, plate.H)
	for range 2 { // a mended part can set a neighbouring one free
		for _, still := range stills {
			for p := range differs.Pix {
				differs.Pix[p] = 0
				if distance(plate, p, still, p) > ghostContrast {
					differs.Pix[p] = 1
				}
			}
			differs.Close(1)
			clear(patch.Pix)
			for _, b := range differs.Blobs() {
				if b.Area >= ghostArea && isGhost(b, differs, plate, still, stills) {
					patch.Paint(b.Runs, 1)
				}
			}
			patch.Dilate(1)
			for _, r := range patch.Runs() {
				from, to := 3*(int(r.Y)*plate.W+int(r.X0)), 3*(int(r.Y)*plate.W+int(r.X1))
				copy(plate.Pix[from:to], still.Pix[from:to])
				mended.Paint([]raster.Run{r}, 1)
			}
		}
	}
	return mended
}

// standers returns the cover of each frame before any object is found: the
// mended pixels in which it differs from the background. Someone may stand
// there for so long that no quantile would tell them from noise.
func standers(c clip, background lowRank, mended raster.Mask) []raster.Mask {
	hidden, runs := c.covers(make([][]object, len(c.frames))), mended.Runs()
	par.For(len(hidden), func(_, i int) {
		row := make([]float32, 3*c.w)
		for _, r := range runs {
			first, length := int(r.Y)*c.w+int(r.X0), int(r.X1-r.X0)
			background.render(row[:3*length], i, 3*first)
			for x := range length {
				if colourAt(c.frames[i].Pix, first+x).minus(colourAt(row, x)).size() > ghostContrast {
					hidden[i].Pix[first+x] = 1
				}
			}
		}
	})
	return hidden
}

// isGhost reports whether b, a blob of differs, is an object in the plate and
// the empty scene in one of the stills.
func isGhost(b raster.Blob, differs raster.Mask, plate, still raster.Image, stills []raster.Image) bool {
	var inPlate, inStill int
	for in, out := range differs.Outline(b) {
		inPlate += distance(plate, in, plate, out)
		inStill += distance(still, in, still, out)
	}
	if float32(inStill) >= ghostEdges*float32(inPlate) {
		return false
	}
	alike := 0 // stills that show the same there, this one included
	for _, other := range stills {
		sum := 0
		for p := range b.Pixels(plate.W) {
			sum += distance(still, p, other, p)
		}
		if sum <= ghostContrast*b.Area {
			alike++
		}
	}
	return alike > 1 || float32(inStill) < loneEdges*float32(inPlate)
}

// distance sums the channels' differences between pixel p of a and pixel q of b.
func distance(a raster.Image, p int, b raster.Image, q int) int {
	u, v := a.Pix[3*p:3*p+3], b.Pix[3*q:3*q+3]
	d0, d1, d2 := int(u[0])-int(v[0]), int(u[1])-int(v[1]), int(u[2])-int(v[2])
	return max(d0, -d0) + max(d1, -d1) + max(d2, -d2)
}
