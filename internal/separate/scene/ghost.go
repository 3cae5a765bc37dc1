package scene

import (
	"github.com/proxproj/proxproj/internal/separate/scene/raster"
)

const (
	ghostContrast = 36.0 // summed over the channels: two pictures differ beyond noise
	ghostArea     = 12.0 // pixels: a smaller outline says too little
	ghostEdges    = 0.75 // the share of the plate's edges that a still must get under
)

// removeGhosts mends a median in which someone stood for over half of the time.
//
// Where the plate and a still of a shorter stretch differ, one of them shows an
// object. It is the one with edges along the outline of the difference, for the
// empty scene runs on across that line.
func removeGhosts(plate raster.Image, stills []raster.Image) {
	differs, patch := raster.NewMask(plate.W, plate.H), raster.NewMask(plate.W, plate.H)
	for range 2 { // a mended part can set a neighbouring one free
		for _, still := range stills {
			for p := range differs.Pix {
				differs.Pix[p] = 0
				if float32(distance(plate.Pix[3*p:], still.Pix[3*p:])) > ghostContrast {
					differs.Pix[p] = 1
				}
			}
			differs.Close(1)
			clear(patch.Pix)
			for _, b := range differs.Blobs() {
				if float32(b.Area) < ghostArea {
					continue
				}
				var inPlate, inStill int
				for in, out := range differs.Outline(b) {
					inPlate += distance(plate.Pix[3*in:], plate.Pix[3*out:])
					inStill += distance(still.Pix[3*in:], still.Pix[3*out:])
				}
				if float32(inStill) < ghostEdges*float32(inPlate) {
					patch.Paint(b.Runs, 1)
				}
			}
			patch.Dilate(1)
			for _, r := range patch.Runs() {
				from, to := 3*(int(r.Y)*plate.W+int(r.X0)), 3*(int(r.Y)*plate.W+int(r.X1))
				copy(plate.Pix[from:to], still.Pix[from:to])
			}
		}
	}
}

// distance is the sum of the differences of the first three samples.
func distance(a, b []uint8) int {
	d0, d1, d2 := int(a[0])-int(b[0]), int(a[1])-int(b[1]), int(a[2])-int(b[2])
	return max(d0, -d0) + max(d1, -d1) + max(d2, -d2)
}
