package bgsub

import (
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/machine/pages"
	"github.com/proxproj/proxproj/pkg/media"
)

// readAhead is how many full-size frames lie between decoding and shrinking.
const readAhead = 3

// stream is the default method. It holds one window of shrunk frames, and
// decodes those that windows share only once.
type stream struct {
	env      *cli.Env
	clip     *clip
	analyzer *scene.Analyzer
	cramped  bool // the budget has no room for a camera that travels

	held    []*scene.Frame
	first   int  // the number of held[0]
	started bool // after the first window, the writing shows the progress

	// The surroundings have a reader of their own, so that neither goes back.
	ahead  *clip
	around map[int]*scene.Frame
}

// newStream also completes s with the region and the windows' length.
func newStream(env *cli.Env, c *clip, s *settings, regionFile string) (*stream, error) {
	options := scene.Options{Sensitivity: s.Sensitivity, MinArea: s.MinArea, Lambda: s.Lambda, Eps: s.Eps, Settings: env.Settings}
	if regionFile != "" {
		region, err := readRegion(env, regionFile, c.job.Input, c.format)
		if err != nil {
			return nil, err
		}
		options.Region, s.Region = region.Marked, regionDigest(region.Marked)
	}
	analyzer, err := scene.New(c.format.Width, c.format.Height, c.format.Channels, options)
	if err != nil {
		return nil, err
	}
	m := &stream{env: env, clip: c, analyzer: analyzer}
	if s.Window, m.cramped, err = windowLength(env, c, s, analyzer); err != nil {
		return nil, err
	}
	if !env.Given("memory") && s.Window == min(c.frames, longestWindow) { // huge pages waste a little
		pages.Expect(s.Window * int(analyzer.BytesPerFrame()) / 2) // what every window takes
	}
	return m, nil
}

func readRegion(env *cli.Env, file, input string, f media.VideoFormat) (*media.Mask, error) {
	if err := env.Outputs.Protect(file); err != nil {
		return nil, err
	}
	mask, err := media.ReadMask(file, env.Limits)
	if err != nil {
		return nil, err
	}
	if err := mask.CheckSize(input, f.Width, f.Height); err != nil {
		return nil, err
	}
	if mask.Count() == 0 {
		return nil, fmt.Errorf("%s marks no pixel; paint the region of interest white", file)
	}
	env.Warn(mask.Warning)
	return mask, nil
}

func (s *stream) fit(ctx context.Context, w window) (*model, error) {
	surroundings, err := s.surroundings(ctx, w)
	if err != nil {
		return nil, err
	}
	s.held = slices.Delete(s.held, 0, min(w.first-s.first, len(s.held)))
	s.first = w.first
	shrinking, err := s.load(ctx, w)
	if err != nil {
		return nil, err
	}
	s.started = true
	began := time.Now()
	m, err := s.analyzer.Fit(ctx, s.held, surroundings)
	if err != nil {
		return nil, err
	}
	if s.cramped && m.Travels() {
		s.env.Warnf("the camera travels, which may take a little more memory than the limit of %v; raise --memory to be safe", s.env.Memory)
	}
	return &model{
		objects: m, window: w, newBackground: func(c *clip) background { return newBackground(m, w, c) },
		solves: m.Solves, faults: m.Faults, elapsed: shrinking + time.Since(began),
	}, nil
}

func (s *stream) close() { s.ahead.close() }

// surroundings returns those of w, and forgets the earlier ones.
func (s *stream) surroundings(ctx context.Context, w window) (frames []*scene.Frame, err error) {
	if len(w.surroundings) == 0 {
		return nil, nil
	}
	if s.ahead == nil {
		if s.ahead, err = s.clip.another(ctx); err != nil {
			return nil, err
		}
	}
	known, full := s.around, make([]uint8, s.clip.format.FrameSize())
	s.around = map[int]*scene.Frame{}
	for _, i := range w.surroundings {
		frame := known[i]
		if k := i - s.first; k >= 0 && k < len(s.held) {
			frame = s.held[k]
		} else if frame == nil {
			if err := s.ahead.read(i, full); err != nil {
				return nil, err
			}
			frame = s.analyzer.Reduce(full)
		}
		s.around[i], frames = frame, append(frames, frame)
	}
	return frames, nil
}

// load adds the frames of w that are not held, shrinking each while the next is
// decoded, and returns the time that the shrinking took.
func (s *stream) load(ctx context.Context, w window) (time.Duration, error) {
	empty, full := make(chan []uint8, readAhead), make(chan []uint8, readAhead)
	for range readAhead {
		empty <- make([]uint8, s.clip.format.FrameSize())
	}
	var decoder errgroup.Group
	from := w.first + len(s.held)
	decoder.Go(func() error {
		defer close(full)
		for i := from; i < w.end && ctx.Err() == nil; i++ {
			frame := <-empty
			if err := s.clip.read(i, frame); err != nil {
				return err
			}
			full <- frame
		}
		return ctx.Err()
	})
	var elapsed time.Duration
	for frame := range full {
		began := time.Now()
		s.held = append(s.held, s.analyzer.Reduce(frame))
		elapsed += time.Since(began)
		empty <- frame
		if !s.started {
			s.env.Progress("reading", len(s.held), w.len())
		}
	}
	return elapsed, decoder.Wait()
}
