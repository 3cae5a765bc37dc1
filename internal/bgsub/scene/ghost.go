package scene

import "github.com/proxproj/proxproj/internal/raster"

const (
	ghostContrast = 36 // summed over the channels: two pictures differ beyond noise

	// The share of the plate's edges that a still must get under. One that no
	// other still bears out may be a uniform coat passing a busy wall.
	ghostEdges = 0.75
	loneEdges  = 0.5
)

// removeGhosts mends a median in which someone stood for over half of the time.
//
// Where the plate and a still of a shorter stretch differ, one of them shows an
// object. It is the one with edges along the outline of the difference, for the
// empty scene runs on across that line. It returns the pixels that it changed.
func removeGhosts(plate raster.Image, stills []raster.Image, contrast int) raster.Mask {
	mended := raster.NewMask(plate.W, plate.H)
	differs, patch := raster.NewMask(plate.W, plate.H), raster.NewMask(plate.W, plate.H)
	least := blockSide(plate.W, plate.H) * 2 // pixels: a smaller outline says too little
	for range 2 {                            // a mended part can set a neighbouring one free
		for _, still := range stills {
			for p := range differs.Pix {
				differs.Pix[p] = 0
				if distance(plate, p, still, p) > contrast {
					differs.Pix[p] = 1
				}
			}
			differs.Close(1)
			clear(patch.Pix)
			for _, b := range differs.Blobs() {
				if b.Area >= least && isGhost(b, differs, plate, still, stills, contrast) {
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

// isGhost reports whether b, a blob of differs, is an object in the plate and
// the empty scene in one of the stills.
func isGhost(b raster.Blob, differs raster.Mask, plate, still raster.Image, stills []raster.Image, contrast int) bool {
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
		if sum <= contrast*b.Area {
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
