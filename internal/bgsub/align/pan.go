package align

import (
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

// links is the number of steps in which a pan is followed. Each is then short
// enough to match, and long enough to tell from rest.
const links = 40

// Pans reports whether the camera travels farther than a [View] can follow.
//
// The median of a pan is a smear that any frame matches fairly well, so Pans
// matches frames to later frames instead, and adds up the motions.
func Pans(frames []raster.Image) bool {
	n, w, h := min(links, len(frames)-1), frames[0].W, frames[0].H
	steps := make([]raster.Affine, n)
	scratch := make([]pyramid, par.Workers())
	par.For(n, func(worker, k int) {
		if scratch[worker] == nil {
			scratch[worker] = newPyramid(w, h)
		}
		p := scratch[worker]
		p.set(frames[k*(len(frames)-1)/n])
		view := newTemplate(p)
		p.set(frames[(k+1)*(len(frames)-1)/n])
		steps[k] = view.locate(p)
	})
	place := rest
	for _, step := range steps {
		if place = place.Then(step); place.Reach(w, h) > maxReach*float64(max(w, h)) {
			return true
		}
	}
	return false
}
