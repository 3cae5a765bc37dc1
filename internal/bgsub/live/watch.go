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
	// period is from the start of one fit to that of the next, which from a pipe
	// is also when the first comes into use.
	period = 50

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
// others. A patient Watcher changes fits at fixed frames, waiting if it must, so
// that its results do not depend on timing. It tells solved of every solve.
func NewWatcher(ctx context.Context, a *scene.Analyzer, warmUp []*scene.Frame, patient bool, solved func(scene.Solve)) (*Watcher, error) {
	w := &Watcher{analyzer: a, judge: a.NewJudge(), patient: patient, solved: solved, step: 1, began: len(warmUp)}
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
	// A view that is new is learnt as soon as there are frames enough.
	due := w.seen-w.began >= period || w.strange == period/3 || w.strange == 2*period/3
	if w.fitting != nil && (w.patient && due || !w.patient && len(w.fitting) > 0) {
		if err := w.adopt(<-w.fitting); err != nil {
			return nil, err
		}
	}
	if w.fitting == nil && due {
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
	if w.seen%w.step == 0 || w.strange > 0 && w.strange < period && w.seen%2 == 0 {
		w.window = append(w.window, numbered{frame, w.seen})
	}
	if w.seen++; len(w.window) <= kept {
		return
	}
	if w.step < widestStep {
		w.step *= 2
		w.window = slices.DeleteFunc(w.window, func(f numbered) bool { return f.n%w.step != 0 })
		return
	}
	if oldest := w.window[0]; oldest.n%apart == 0 {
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
