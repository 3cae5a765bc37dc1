package scene

import (
	"cmp"
	"slices"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

// A Fault says why a frame's mask cannot be trusted. The zero value is none.
// The values appear in reports and shards.
type Fault string

// The faults.
const (
	Blank    Fault = "blank"    // it shows nothing, and its mask is empty
	Garbled  Fault = "garbled"  // it is unlike the frames around it, and its mask is empty
	Moving   Fault = "moving"   // the camera travels, and blur or parallax defeats the registration
	Restless Fault = "restless" // the ground is never seen at rest, and the mask is by a fixed contrast
	Covered  Fault = "covered"  // its mask is all but full
	Unknown  Fault = "unknown"  // it is live and shows a view that is not yet learnt, and its mask is empty
)

const (
	// strongContrast is a difference, in grey levels, that ground seldom makes by
	// itself. It ignores the tone, since calm water is faint and is no failure.
	strongContrast = 30

	// Shares of a picture. Trees in the wind leave about a twentieth unexplained.
	poorFit  = 0.125
	fullMask = 0.95
)

// measureMisfit returns the share of a typical frame that differs strongly from
// the background outside the objects, in a way that no change of light explains.
func measureMisfit(c clip, background lowRank, hidden []raster.Mask) float32 {
	frames := spaced(0, c.own, stretches)
	unexplained := make([]float32, len(frames))
	share := float32(c.step*c.step) / float32(c.frameW*c.frameH) // of one pixel
	par.For(len(frames), func(_, k int) {
		i := frames[k]
		frame, expected := c.frames[i], background.image(background.weightsOf(i), c.w, c.h)
		for block := range c.blocks(i) {
			ratio, _ := compareBlock(frame, expected, block)
			gain := cmp.Or(ratio[1], 1)
			for y := block.Min.Y; y < block.Max.Y; y++ {
				for p := y*c.w + block.Min.X; p < y*c.w+block.Max.X; p++ {
					if simd.Abs(frame.Luma(p)-gain*expected.Luma(p)) > strongContrast {
						unexplained[k] += share * float32(1-hidden[i].Pix[p])
					}
				}
			}
		}
	})
	return raster.Median(unexplained)
}

// markFaults sets the faults of the shot's frames.
func (s *shot) markFaults(f footage, faults []Fault) {
	// With no other frames to compare, a flat picture may be a clear sky. It is
	// blank if nothing ever crosses it.
	blank := !slices.ContainsFunc(s.frames[:s.own], func(i int) bool { return !f[i].flat }) &&
		!slices.ContainsFunc(s.objects[:s.own], func(found []object) bool { return len(found) > 0 })
	for at, i := range s.frames[:s.own] {
		area := 0
		for _, o := range s.objects[at] {
			area += o.Area
		}
		switch {
		case blank:
			faults[i] = Blank
		case s.journey != nil && s.journey.lost[at]:
			faults[i] = Moving
		case s.fault == "" && float32(area) > fullMask*float32(s.view.frameW*s.view.frameH):
			faults[i] = Covered
		default:
			faults[i] = s.fault
		}
	}
}
