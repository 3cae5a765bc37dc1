// Package scene finds the background of a stretch of video, and what moves or
// stands in front of it.
//
// [Analyzer.Fit] runs the stages in order, each from a file of its own:
//
//	steady.go   undo the camera's shake and drift
//	plate.go    take a first picture of the empty scene, under each frame's exposure
//	ghost.go    remove from it the people who stood still
//	solve.go    model the background by SPCP, without the objects found so far
//	lift.go     carry that model from half size to the working size
//	spread.go   measure how far each pixel of the background strays from it
//	evidence.go weigh each pixel for object, background or shadow
//	detect.go   cut the objects out along their edges
//	clutter.go  drop the glints and branches that keep coming and going
//	confirm.go  drop those that are only light, waves or leaves
//
// The stages work on frames shrunk to a working size. A [Model] gives masks and
// boxes at the input's size, and a [Background] gives pictures.
package scene

import (
	"context"
	"fmt"
	"math"

	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// maxWorkingPixels admits 480x270, a quarter of 1080p along each side. A person
// who is a fiftieth of the picture's height still covers a few pixels.
const maxWorkingPixels = 140_000

// Options steer an [Analyzer]. The zero value works.
type Options struct {
	// Sensitivity divides the contrast that an object needs: 2 finds fainter
	// objects and more noise, 0.5 fewer of both. Zero means 1.
	Sensitivity float64

	// MinArea is the smallest object, in input pixels. Zero leaves it to the
	// strength of the evidence.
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
	for a.workingPixels() > maxWorkingPixels && a.factor < raster.MaxFactor {
		a.factor++
	}
	return a, nil
}

func (a *Analyzer) workingSize() (w, h int) {
	return raster.Shrunk(a.width, a.factor), raster.Shrunk(a.height, a.factor)
}

func (a *Analyzer) workingPixels() int {
	w, h := a.workingSize()
	return w * h
}

// A Frame is what is kept of one frame of the video.
type Frame struct{ image raster.Image }

// Reduce shrinks a full-size frame, to which it keeps no reference.
func (a *Analyzer) Reduce(frame []uint8) *Frame {
	return &Frame{raster.Shrink(frame, a.width, a.height, a.channels, a.factor)}
}

// BytesPerFrame returns the most memory that one frame of a window takes, from
// [Analyzer.Reduce] to the end of [Analyzer.Fit].
func (a *Analyzer) BytesPerFrame() int64 {
	// A working pixel takes 3 bytes in the Frame and 3 when steadied, and a
	// quarter of the 3*7 + 1 of a pixel of the solve. All but the first grow
	// with the margin that a drifting camera sweeps.
	const bytesPerPixel = 15
	return bytesPerPixel * int64(a.workingPixels())
}

// Fit models one window of at least two consecutive frames. The result depends
// on nothing else, and the frames are not modified.
func (a *Analyzer) Fit(ctx context.Context, frames []*Frame) (*Model, error) {
	if len(frames) < 2 {
		return nil, fmt.Errorf("a background needs several frames, and there are %d", len(frames))
	}
	fine, panning := steady(frames)
	coarse := fine.half()
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	// Objects and background each need the other, so they are found in turn.
	background, hidden := litPlate(coarse)
	hidden = coarse.covers(detect(ctx, coarse, background, measureSpread(coarse, background, hidden, firstQuantile), 1))
	solved, err := solve(ctx, coarse, background, hidden, a.options)
	if err != nil {
		return nil, err
	}
	background = solved.background
	hidden = coarse.covers(detect(ctx, coarse, background, measureSpread(coarse, background, hidden, laterQuantile), 1))
	background = lift(fine, background, hidden)
	objects := detect(ctx, fine, background, measureSpread(fine, background, hidden, laterQuantile), a.options.Sensitivity)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return &Model{
		Stats: solved.stats, Eps: solved.eps, Rank: solved.rank, Panning: panning,
		analyzer: a, view: fine.view, background: background, objects: objects,
	}, nil
}
