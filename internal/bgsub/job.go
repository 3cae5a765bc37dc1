// Package bgsub is bgsub: it takes a video apart into a background and the
// objects in front of it.
//
// A clip is cut into overlapping windows (plan.go). Each is modelled from its
// own frames and a few around it (stream.go and package scene, or exact.go) and
// written out as a part (render.go) in a store (store.go). The outputs are those parts
// joined (merge.go). A plain run, a resumed one and a set of shards differ only
// in who computes which part, so their results are the same.
package bgsub

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/raster"
)

// Job is one run of bgsub on a video.
type Job struct {
	Input string
	Dir   string // for the outputs; empty if there are none

	Emit   Outputs
	Format Format
	Rate   float64 // of the input, in frames a second; zero means its own
	Track  int     // among the input's video tracks, from 1; zero means the default one

	// The job works on Frames frames (zero means all), taking every Stride-th
	// after skipping Start.
	Start, Frames, Stride int

	Gray        bool
	Exact       bool    // solve the paper's problem as it stands
	Lambda      float64 // zero means automatic
	Sensitivity float64
	MinArea     int
	Region      string // a mask file, or empty
	Truth       string // a folder of true masks to score against, or empty

	Rules event.Rules

	Shard  Shard // the zero value is a whole run
	Resume bool

	index string // the path from Dir to the index of a batch
}

// Run does the job. The outputs of a whole run are left staged in env.Outputs.
func (j *Job) Run(ctx context.Context, env *cli.Env) (*Report, error) {
	if sameFile(j.Input, j.Dir) {
		return nil, fmt.Errorf("%s is the input, where outputs would pass for frames; choose another folder for -o", j.Dir)
	}
	var outputs *destination
	if j.Shard.whole() {
		var err error
		if outputs, err = declare(env, j.Dir, j.Emit, j.Format, !env.Given("emit")); err != nil {
			return nil, err
		}
	}
	clip, err := openClip(ctx, env, j)
	if err != nil {
		return nil, err
	}
	defer clip.close()
	method, settings, err := j.prepare(ctx, env, clip)
	if err != nil {
		return nil, err
	}
	defer method.close()

	var labels *truth
	if j.Truth != "" {
		if labels, err = openTruth(env, j.Truth, clip); err != nil {
			return nil, err
		}
		settings.Truth = labels.digest
	}

	windows := plan(clip.frames, settings.Window)
	from, to := j.Shard.share(len(windows))
	m := manifest{
		Version: formatVersion, Shard: j.Shard.Index, Shards: max(j.Shard.Count, 1),
		Windows: len(windows), From: from, To: to, Settings: settings, Defaults: !env.Given("emit"),
	}
	source, err := filepath.Abs(j.Input)
	if err != nil {
		return nil, err
	}
	if m.Name = filepath.Base(source); j.Emit.has(Clips) {
		m.Source = source
	}
	store, err := j.openStore(ctx, env, m)
	if err != nil {
		return nil, err
	}
	defer store.close()

	settings = store.manifest.Settings // which may be an older release's
	windows, from, to = plan(clip.frames, settings.Window), store.manifest.From, store.manifest.To
	report := newReport(settings, j.Dir)
	var todo []window
	for _, w := range windows[from:to] {
		if j.Resume {
			p, err := store.part(ctx, env, w.index)
			switch {
			case ctx.Err() != nil:
				return nil, ctx.Err()
			case err == nil:
				report.add(p)
				report.Resumed++
				continue
			case !errors.Is(err, fs.ErrNotExist):
				env.Warnf("%v; its window is computed again", err)
			}
		}
		todo = append(todo, w)
	}
	r := &renderer{env: env, clip: clip, settings: settings, store: store, truth: labels}
	defer r.close()
	if err := pipe(ctx, todo, method, r, report); err != nil {
		if store.worthKeeping() {
			env.Warnf("the finished windows are kept in %s; run again with --resume to go on from them", store.dir)
		}
		return nil, err
	}
	report.finish(env)
	if !j.Shard.whole() {
		report.Shard = j.Shard.String()
		return report, nil
	}
	if len(j.Emit) == 0 {
		return report, nil
	}
	report.index = j.index
	if err := outputs.join(ctx, env, store.parts(), store.manifest, report); err != nil {
		return nil, err
	}
	store.spent = true
	return report, nil
}

// prepare chooses the method, and gathers the settings that decide its results.
func (j *Job) prepare(ctx context.Context, env *cli.Env, c *clip) (method, settings, error) {
	s := settings{
		Method: methodVersion,
		Width:  c.format.Width, Height: c.format.Height, Track: j.Track, Rate: c.format.Rate, Retimed: j.Rate != 0,
		Start: c.start, Frames: c.frames, Stride: c.stride, Window: c.frames,
		Emit: j.Emit, Format: j.Format, Rules: j.Rules, Gray: j.Gray, Exact: j.Exact,
		Lambda: j.Lambda, Sensitivity: cmp.Or(j.Sensitivity, 1), MinArea: j.MinArea,
		Tol: env.Settings.Tol, MaxIter: env.Settings.MaxIter, Alpha: env.Settings.Alpha, Timeout: env.Settings.Timeout.Seconds(),
	}
	if env.Given("eps") {
		s.Eps = &env.Eps
	}
	var err error
	if s.Input, err = fingerprint(j.Input); err != nil {
		return nil, s, err
	}
	if c.deep() && !c.hdr() { // whose samples have a meaning that a stretch would change
		if c.levels, err = measureLevels(ctx, c); err != nil {
			return nil, s, err
		}
		if c.levels != fullRange {
			s.Range = &[2]uint16{raster.Word(c.levels.Restore(0)), raster.Word(c.levels.Restore(255))}
		}
	}
	if j.Exact {
		m, err := newExact(env, c, s)
		return m, s, err
	}
	m, err := newStream(env, c, &s, j.Region)
	return m, s, err
}

// openStore returns where the job keeps its parts: nowhere if it has no outputs.
func (j *Job) openStore(ctx context.Context, env *cli.Env, m manifest) (*store, error) {
	dir := filepath.Join(j.Dir, resumeFolder)
	switch {
	case len(j.Emit) == 0:
		return &store{manifest: m}, nil
	case !j.Shard.whole():
		dir = j.Shard.dir(j.Dir)
	}
	// The leftovers of a whole run are nobody's result until --resume asks for them.
	replace := env.Force || j.Shard.whole() && !j.Resume
	s, err := openStore(ctx, env, dir, m, replace, j.Resume)
	if errors.Is(err, errOtherSettings) {
		err = fmt.Errorf("%w; use the same settings, or --force to start it afresh", err)
	}
	return s, err
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
