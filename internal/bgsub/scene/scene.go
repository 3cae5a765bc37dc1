// Package scene finds the background of a stretch of video, and what moves or
// stands in front of it.
//
// [Analyzer.Fit], in fit.go, runs the stages in order:
//
//	shots.go    sort the frames by view and light, and leave out those that show nothing
//	steady.go   undo the camera's shake and drift
//	plate.go    take a first picture of the empty scene, from what recurs (recur.go)
//	ghost.go    remove from it the people who stood still
//	tone.go     measure how faint the scene is
//	fault.go    check that the plate fits
//	solve.go    model the background by SPCP, without the objects found so far
//	sample.go   on a sample of the pixels, if the shot is long
//	lift.go     carry that model from the solve's size to the working size
//
// Against the plate, the solve and the lifted model in turn, it finds objects:
//
//	spread.go   measure how far each pixel of the background strays from it
//	evidence.go weigh each pixel for object, background or shadow
//	detect.go   cut the objects out along their edges
//	clutter.go  drop the glints and branches that keep coming and going
//	confirm.go  drop those that are only light, waves or leaves
//
// The frames of a camera that travels go to [Analyzer.roam], in roam.go, instead:
//
//	moves.go    weigh each pixel by how its optical flow strays from the ground's
//	journey.go  cut the camera's path into legs, and register frames on each
//	leg.go      take a leg's plate, and weigh each pixel against it
//	light.go    follow the light of a leg by SPCP
//	outline.go  learn the objects' colours (palette.go), and cut the objects out
//	mend.go     draw a frame with patches (patch.go, invent.go) over its objects
//	panorama.go join those frames
//
// The stages work on frames shrunk to a working size. A [Model] gives masks and
// boxes at the input's size, and a [Background] gives pictures.
package scene

import (
	"fmt"
	"math"

	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	// workingPixels admits 480x270, a quarter of 1080p along each side. Frames
	// are shrunk to it unless that loses the smallest objects.
	workingPixels = 140_000
	// mostPixels bounds the time and memory that small objects may cost.
	mostPixels = 1920 * 1088

	smallestSide = 16 // input pixels across the smallest object, unless MinArea is less
	visibleSide  = 4  // working pixels across an object that is found surely
)

// Options steer an [Analyzer]. The zero value works.
type Options struct {
	// Sensitivity divides the contrast that an object needs: 2 finds fainter
	// objects and more noise, 0.5 fewer of both. Zero means 1.
	Sensitivity float64

	// MinArea is the smallest object, in input pixels. Zero leaves it to the
	// strength of the evidence. A small one makes the working size larger.
	MinArea int

	// Region says of each input pixel, in reading order, whether objects are
	// wanted there. Nil means everywhere.
	Region []bool

	// Lambda weighs SPCP's sparse term. Zero means automatic.
	Lambda float64

	// Eps bounds SPCP's noise, as a Frobenius norm in 0-255 units over the
	// shrunk window that is solved. Nil means automatic.
	Eps *float64

	// Settings steer the solve.
	Settings pp.Settings
}

// An Analyzer fits windows of one video. It is safe for concurrent use.
type Analyzer struct {
	width, height, channels int

	factor  int // input pixels to a working pixel, along each side
	step    int // working pixels to a pixel of the solve, along each side
	options Options
}

// New returns an Analyzer for frames of the given size, with one channel or
// three that are interleaved.
func New(width, height, channels int, o Options) (*Analyzer, error) {
	switch {
	case width < 1 || height < 1:
		return nil, fmt.Errorf("frames are %dx%d; they need at least one pixel", width, height)
	case channels != 1 && channels != 3:
		return nil, fmt.Errorf("frames have %d channels; they need 1 or 3", channels)
	case !(o.Sensitivity >= 0) || math.IsInf(o.Sensitivity, 0):
		return nil, fmt.Errorf("sensitivity is %v; it must be a positive number", o.Sensitivity)
	case o.MinArea < 0:
		return nil, fmt.Errorf("the smallest area is %d; it cannot be negative", o.MinArea)
	case o.Region != nil && len(o.Region) != width*height:
		return nil, fmt.Errorf("the region has %d pixels but frames are %dx%d", len(o.Region), width, height)
	}
	if o.Sensitivity == 0 {
		o.Sensitivity = 1
	}
	a := &Analyzer{width: width, height: height, channels: channels, factor: 1, options: o}
	side := float64(smallestSide)
	if o.MinArea > 0 {
		side = min(side, math.Sqrt(float64(o.MinArea)))
	}
	for a.factor < raster.MaxFactor && (a.pixels(1) > mostPixels || a.pixels(1) > workingPixels && float64((a.factor+1)*visibleSide) <= side) {
		a.factor++
	}
	for a.step = 2; a.pixels(a.step) > workingPixels/3; {
		a.step *= 2
	}
	return a, nil
}

// pixels returns the area of a frame at the working size over step.
func (a *Analyzer) pixels(step int) int {
	return raster.Shrunk(a.width, a.factor*step) * raster.Shrunk(a.height, a.factor*step)
}

// WorkingPixels returns the area of a frame as it is analysed.
func (a *Analyzer) WorkingPixels() int { return a.pixels(1) }

// A Frame is what is kept of one frame of the video.
type Frame struct {
	thumbnail

	image raster.Image
}

// Reduce shrinks a full-size frame, to which it keeps no reference.
func (a *Analyzer) Reduce(frame []uint8) *Frame {
	image := raster.Shrink(frame, a.width, a.height, a.channels, a.factor)
	return &Frame{newThumbnail(image), image}
}

// BytesPerFrame returns the most memory that one frame of a window takes, from
// [Analyzer.Reduce] to the end of [Analyzer.Fit].
func (a *Analyzer) BytesPerFrame() int64 {
	// A working pixel takes 3 bytes in the Frame and 3 when steadied, and a pixel
	// of the solve 3*7 + 1. All but the first grow by a third with the margin that
	// a drifting camera sweeps. A camera that travels takes less: 4 and 34.
	return int64(7*a.pixels(1) + 30*a.pixels(a.step))
}
