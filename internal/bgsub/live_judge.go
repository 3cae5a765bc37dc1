package bgsub

import (
	"context"
	"encoding/json"
	"fmt"
	"image"
	"io"
	"math"
	"time"

	"github.com/proxproj/proxproj/internal/bgsub/live"
	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/bgsub/track"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	// A camera's frame that has waited this long is skipped if another is behind it.
	stale = 300 * time.Millisecond
	// catchUp is the time after the first fit in which none is.
	catchUp = 5 * time.Second
)

// A judge finds and follows the objects of live frames, and prints them.
type judge struct {
	env    *cli.Env
	out    io.Writer
	report *LiveReport
	frames <-chan *liveFrame
	judged chan<- *liveFrame

	held    []*liveFrame // taken from frames, and not yet judged
	tracker track.Tracker
	skipped int
}

// An answer is a frame's line of standard output.
type answer struct {
	Frame   int         `json:"frame"`
	Time    float64     `json:"time"`
	Clock   string      `json:"clock,omitempty"`
	Boxes   []answerBox `json:"boxes"`
	Skipped int         `json:"skipped,omitempty"`
	Gap     float64     `json:"gap,omitempty"`
	Fault   scene.Fault `json:"fault,omitempty"`
}

type answerBox struct {
	ID         int     `json:"id"`
	X          int     `json:"x"`
	Y          int     `json:"y"`
	Width      int     `json:"width"`
	Height     int     `json:"height"`
	Confidence float64 `json:"confidence"`
	Moving     bool    `json:"moving"`
}

// peek returns the k-th frame that is not yet judged, or nil after the last.
func (j *judge) peek(k int) *liveFrame {
	for len(j.held) <= k {
		f, ok := <-j.frames
		if !ok {
			return nil
		}
		j.held = append(j.held, f)
	}
	return j.held[k]
}

func (j *judge) run(ctx context.Context) error {
	for j.peek(0) != nil {
		if err := j.watch(ctx); err != nil {
			return err
		}
	}
	return nil
}

// watch warms up on a view, and judges its frames.
func (j *judge) watch(ctx context.Context) error {
	first := j.peek(0)
	warmUp := []*scene.Frame{first.reduced}
	for k := 1; k < longestWarmUp && (k < fewestWarmUp || j.peek(k-1).Start-first.Start < warmUpTime); k++ {
		f := j.peek(k)
		if f == nil || f.view != first.view {
			break
		}
		warmUp = append(warmUp, f.reduced)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	began := time.Now()
	watcher, err := live.NewWatcher(ctx, first.view.analyzer, warmUp, !first.Camera, j.solved)
	if err != nil {
		return err
	}
	defer watcher.Close()
	defer cancel()
	fitted := time.Now()
	j.report.Seconds += fitted.Sub(began).Seconds()
	j.report.Width, j.report.Height, j.report.Rate = first.Format.Width, first.Format.Height, first.Format.Rate

	for f := first; f != nil && f.view == first.view; f = j.peek(0) {
		j.held[0], j.held = nil, j.held[1:]
		j.skipped += f.skipped
		owed := f.At.Before(fitted) || time.Since(fitted) < catchUp || f.Gap > 0
		if f.Camera && !owed && time.Since(f.At) > stale && len(j.frames) > 0 {
			j.skipped++
			f.release()
			continue
		}
		if f == first || f.Gap > 0 {
			j.tracker = track.Tracker{Picture: image.Rect(0, 0, f.Format.Width, f.Format.Height), Rate: f.Format.Rate, LastID: j.tracker.LastID}
		}
		began := time.Now()
		if f.model, err = watcher.Judge(ctx, f.reduced); err != nil {
			return err
		}
		j.follow(f)
		j.report.Seconds += time.Since(began).Seconds()
		if err := j.answer(f); err != nil {
			return fmt.Errorf("cannot write to standard output: %w", err)
		}
		select {
		case j.judged <- f:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return ctx.Err()
}

func (j *judge) solved(s scene.Solve) {
	p := part{Status: pp.Converged.String()}
	p.addSolve(s)
	j.report.add(p)
}

func (j *judge) follow(f *liveFrame) {
	for _, c := range j.tracker.Add(f.model.Blobs(0)) {
		o := object{Box: c.Boxes[len(c.Boxes)-1], id: c.ID, moving: c.Moving}
		for _, b := range c.Within(c.End()-1-trailLength(f.Format.Rate), c.End()).Boxes {
			o.trail = append(o.trail, foot(b.Rectangle))
		}
		f.objects = append(f.objects, o)
	}
}

func (j *judge) answer(f *liveFrame) error {
	round := func(v float64) float64 { return math.Round(1000*v) / 1000 }
	a := answer{Frame: f.Number, Time: round(f.Start), Boxes: []answerBox{}, Skipped: j.skipped, Gap: round(f.Gap), Fault: f.model.Faults[0]}
	for _, o := range f.objects {
		a.Boxes = append(a.Boxes, answerBox{o.id, o.Min.X, o.Min.Y, o.Dx(), o.Dy(), round(o.Confidence), o.moving})
	}
	if f.Camera {
		a.Clock = f.At.Format("2006-01-02T15:04:05.000Z07:00")
	}
	if a.Fault != "" {
		j.env.Warnf("in some frames, whose lines have the fault %q, %s", a.Fault, explain(a.Fault))
	}
	if a.Skipped > 0 {
		j.env.Warnf("frames are skipped to keep up; fewer outputs, or a smaller stream, would avoid that")
	}
	r := j.report
	if r.Frames, r.Skipped, r.Objects, j.skipped = r.Frames+1, r.Skipped+j.skipped, j.tracker.LastID, 0; f.Gap > 0 {
		r.Gaps++
	}
	return json.NewEncoder(j.out).Encode(a)
}
