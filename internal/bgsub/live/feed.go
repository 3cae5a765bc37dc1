package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/pkg/media"
)

// Patience says how long a [Feed] waits.
type Patience struct {
	Stall               time.Duration // for a frame, before it gives a connection up
	FirstPause, Longest time.Duration // before it tries again; each pause doubles
}

// UsualPatience outlasts the keyframe interval of most cameras.
var UsualPatience = Patience{10 * time.Second, time.Second / 2, 30 * time.Second}

// A Feed reads a source to its end or, if it is a camera, for ever.
type Feed struct {
	Patience

	Name string
	Open func(context.Context) (*media.Stream, error)
	Pipe bool    // the source waits for its reader, and cannot be opened again
	Rate float64 // replaces the source's own times, unless it is zero
	Note func(format string, args ...any)

	last    event.Frame
	arrived time.Time // when last did
}

// An Arrival is a frame that has been decoded. Its times count from the first
// frame's, and run on through gaps.
type Arrival struct {
	event.Frame

	Format   media.VideoFormat // with a rate
	Depth    int
	Metadata media.Metadata

	Camera bool      // the source does not wait
	At     time.Time // when it came
	Gap    float64   // seconds for which the source was lost before it
}

var errStalled = errors.New("no frame came")

// Run calls deliver with each frame, and the means to read it within that call. It
// returns nil at the end of the source, and otherwise the first error of deliver,
// of ctx, or of opening the source for the first time.
func (f *Feed) Run(ctx context.Context, deliver func(a Arrival, read func(*media.Image) error) error) error {
	for pause := f.FirstPause; ; pause = min(2*pause, f.Longest) {
		before := f.last.Number
		lost, err := f.connect(ctx, deliver)
		switch {
		case err != nil || lost == nil || ctx.Err() != nil:
			return cmp.Or(err, ctx.Err())
		case f.last.Number == 0:
			return lost
		case f.last.Number > before:
			pause = f.FirstPause
		}
		f.Note("%v; trying again in %v", lost, pause)
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// connect reads one connection. It says why a camera was lost, or returns an error
// that trying again would not cure.
func (f *Feed) connect(ctx context.Context, deliver func(Arrival, func(*media.Image) error) error) (lost, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(f.Stall, func() { cancel(errStalled) })
	defer watchdog.Stop()
	if f.Pipe {
		watchdog.Stop()
	}
	explain := func(err error) error {
		if errors.Is(context.Cause(ctx), errStalled) {
			return fmt.Errorf("%w from %s for %v", errStalled, f.Name, f.Stall)
		} else if errors.Is(err, io.EOF) {
			return fmt.Errorf("%s has stopped sending", f.Name)
		}
		return err
	}
	stream, err := f.Open(ctx)
	if err != nil {
		return explain(err), nil
	}
	defer stream.Close()
	camera, stamp := !f.Pipe && !stream.Finite(), math.NaN()
	for first := true; ; first = false {
		frame, err := stream.Next()
		watchdog.Stop()
		switch {
		case err == nil:
		case camera || f.last.Number == 0 && errors.Is(err, io.EOF):
			return explain(err), nil
		case errors.Is(err, io.EOF):
			return nil, nil
		default:
			return nil, explain(err)
		}
		a := f.arrive(frame, frame.Time-stamp, camera, first)
		if stamp = frame.Time; a.Gap > 0 {
			f.Note("%s is back after a gap of %.1f s", f.Name, a.Gap)
		}
		if err := deliver(a, stream.Read); err != nil {
			return nil, err
		}
		if !f.Pipe {
			watchdog.Reset(f.Stall)
		}
	}
}

// arrive numbers a frame and gives it a time, given the step in the source's own
// time since the frame before, and whether it is the first of a connection.
func (f *Feed) arrive(frame media.StreamFrame, step float64, camera, first bool) Arrival {
	const fastest = 250 // frames a second; a camera that claims more means its clock's ticks
	a := Arrival{Format: frame.Format, Depth: frame.Depth, Metadata: frame.Metadata, Camera: camera, At: time.Now()}
	if camera && a.Format.Rate > fastest {
		a.Format.Rate = 0
	}
	a.Format.Rate = cmp.Or(f.Rate, a.Format.Rate, media.DefaultRate)
	usual, waited := 1/a.Format.Rate, a.At.Sub(f.arrived).Seconds()
	switch {
	case f.last.Number == 0:
		step = 0
	case first:
		step, a.Gap = max(waited, usual), waited
	case f.Rate != 0:
		step = usual
	case camera && (math.IsNaN(step) || step > f.Stall.Seconds()): // or its clock has been set
		step = max(waited, time.Millisecond.Seconds())
	case !(step > 0):
		step = usual
	}
	a.Frame = event.Frame{Number: f.last.Number + 1, Start: f.last.Start + step, End: f.last.Start + step + usual}
	f.last, f.arrived = a.Frame, a.At
	return a
}
