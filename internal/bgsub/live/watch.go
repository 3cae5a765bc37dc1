// Package live follows a video whose frames must be answered as they come. A
// [Feed] keeps the source open, and a [Watcher] finds the objects.
package live

import (
	"context"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/scene"
)

// In frames.
const (
	// A fit begins every period: one frame for each pixelsPerFrame of the working
	// size, so that fits take about a fifth of a core at 25 frames a second.
	shortestPeriod, pixelsPerFrame = 50, 1000

	// lesson is how much of a new view is seen before it is fitted.
	lesson = 16

	// A fit spans what a recording's window and its surroundings do, with a tenth
	// of the frames.
	kept, widestStep    = 64, 8
	surroundings, apart = 15, 36 * widestStep
)

// A Watcher finds the objects of each frame against the latest fit, and fits again
// beside that.
type Watcher struct {
	analyzer *scene.Analyzer
	judge    *scene.Judge
	guide    *scene.Guide
	patient  bool
	solved   func(scene.Solve)

	period       int
	seen, step   int
	window, past []numbered
	strange      int // frames in a row whose view the guide lacks

	fitting chan fit // nil unless a fit is under way
	began   int      // the frame at which the last did
}

type numbered struct {
	*scene.Frame

	n int
}

type fit struct {
	guide *scene.Guide
	err   error
}

// NewWatcher fits the frames of a warm-up, which are then to be judged like any
// others. A patient Watcher takes each fit up half a period after it began, waiting
// if it must, so that its results do not depend on timing. It tells solved of every solve.
func NewWatcher(ctx context.Context, a *scene.Analyzer, warmUp []*scene.Frame, patient bool, solved func(scene.Solve)) (*Watcher, error) {
	w := &Watcher{analyzer: a, judge: a.NewJudge(), patient: patient, solved: solved, step: 1}
	w.period = max(a.WorkingPixels()/pixelsPerFrame, shortestPeriod)
	w.began = len(warmUp) - w.period/2
	if len(warmUp) == 1 {
		warmUp = []*scene.Frame{warmUp[0], warmUp[0]}
	}
	guide, err := a.Learn(ctx, warmUp, nil, nil)
	return w, w.adopt(fit{guide, err})
}

func (w *Watcher) adopt(f fit) error {
	if w.fitting = nil; f.err != nil {
		return f.err
	}
	w.guide = f.guide
	for _, s := range f.guide.Solves {
		w.solved(s)
	}
	return nil
}

// Judge returns the model of the next frame.
func (w *Watcher) Judge(ctx context.Context, frame *scene.Frame) (*scene.Model, error) {
	urgent := w.strange == lesson || w.strange == 2*lesson
	if w.fitting != nil && (w.patient && (urgent || w.seen-w.began >= w.period/2) || !w.patient && len(w.fitting) > 0) {
		if err := w.adopt(<-w.fitting); err != nil {
			return nil, err
		}
	}
	if w.fitting == nil && (w.strange == lesson || w.seen-w.began >= w.period) {
		w.refit(ctx)
	}
	m := w.judge.Judge(frame, w.guide)
	if w.strange++; m.Faults[0] != scene.Unknown {
		w.strange = 0
	}
	w.remember(frame)
	return m, nil
}

func (w *Watcher) refit(ctx context.Context) {
	frames := func(list []numbered) (frames []*scene.Frame) {
		for _, f := range list {
			frames = append(frames, f.Frame)
		}
		return frames
	}
	window, past, last, done := frames(w.window), frames(w.past), w.guide, make(chan fit, 1)
	w.fitting, w.began = done, w.seen
	go func() {
		guide, err := w.analyzer.Learn(ctx, window, past, last)
		done <- fit{guide, err}
	}()
}

// remember keeps one frame in every step, and more of a view that is new. The step
// doubles as the window fills, until its oldest frames must go.
func (w *Watcher) remember(frame *scene.Frame) {
	if w.seen%w.step == 0 || w.strange > 0 && w.strange <= lesson {
		w.window = append(w.window, numbered{frame, w.seen})
	}
	if w.seen++; len(w.window) <= kept {
		return
	}
	if w.step < widestStep {
		w.step *= 2
		for k := range kept/2 + 1 {
			w.window[k] = w.window[2*k]
		}
		w.window = slices.Delete(w.window, kept/2+1, kept+1)
		return
	}
	if oldest := w.window[0]; len(w.past) == 0 || oldest.n-w.past[len(w.past)-1].n >= apart {
		w.past = append(slices.Delete(w.past, 0, max(len(w.past)+1-surroundings, 0)), oldest)
	}
	w.window = slices.Delete(w.window, 0, 1)
}

// Close waits for the fit under way, whose context should have ended.
func (w *Watcher) Close() {
	if w.fitting != nil {
		<-w.fitting
	}
}
