package bgsub

import (
	"context"
	"fmt"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/bgsub/live"
	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

// An intake selects and shrinks the frames of a source.
type intake struct {
	job    *Job
	env    *cli.Env
	name   string
	frames chan<- *liveFrame

	view           *liveView
	deep, picture  *media.Image
	region         *media.Mask
	taken, skipped int
	gap            float64 // since the last that was taken
}

func (t *intake) take(ctx context.Context, a live.Arrival, read func(*media.Image) error) (err error) {
	j, n := t.job, a.Number-1-t.job.Start
	if t.gap += a.Gap; n < 0 || n%j.Stride != 0 {
		return nil
	}
	a.End, a.Format.Rate = a.Start+float64(j.Stride)/a.Format.Rate, a.Format.Rate/float64(j.Stride)
	if v := t.view; v == nil || v.format.Width != a.Format.Width || v.format.Height != a.Format.Height {
		if err := t.change(a, read); err != nil {
			return err
		}
	}
	if a.Camera && len(t.view.room) == cap(t.view.room) {
		t.skipped++
		return nil
	}
	select {
	case t.view.room <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	f := &liveFrame{Arrival: a, view: t.view, skipped: t.skipped}
	if j.Emit.showsFrames() {
		t.picture = t.view.newPicture(a.Format.Channels, 8)
		f.picture = t.picture
	}
	if t.view.levels == fullRange {
		err = read(t.picture)
	} else if err = read(t.deep); err == nil {
		t.view.levels.Reduce(t.picture.Pix, t.deep.Pix16)
	}
	if err != nil {
		return err
	}
	f.reduced, f.Gap = t.view.analyzer.Reduce(t.picture.Pix), t.gap
	select {
	case t.frames <- f:
	case <-ctx.Done():
		return ctx.Err()
	}
	if t.taken, t.skipped, t.gap = t.taken+1, 0, 0; t.taken == j.Frames {
		return errEnough
	}
	return nil
}

func (v *liveView) newPicture(channels, depth int) *media.Image {
	picture := media.NewImage(v.format.Width, v.format.Height, channels, depth)
	picture.Metadata = v.metadata
	return picture
}

// change begins a view with the frame that has arrived.
func (t *intake) change(a live.Arrival, read func(*media.Image) error) (err error) {
	j, f := t.job, a.Format
	v := &liveView{format: f, metadata: a.Metadata, levels: fullRange}
	if t.view != nil {
		t.env.Notef("%s has changed from %dx%d to %dx%d; warming up again", t.name, t.view.format.Width, t.view.format.Height, f.Width, f.Height)
	}
	options := scene.Options{Sensitivity: j.Sensitivity, MinArea: j.MinArea, Lambda: j.Lambda, Settings: t.env.Settings}
	if t.env.Given("eps") {
		options.Eps = &t.env.Eps
	}
	if j.Region != "" && t.region == nil {
		if t.region, err = readRegion(t.env, j.Region, t.name, f); err != nil {
			return err
		}
	}
	for p := 0; t.region != nil && p < f.Width*f.Height; p++ { // stretched, if the size has changed
		x, y := p%f.Width*t.region.Width/f.Width, p/f.Width*t.region.Height/f.Height
		options.Region = append(options.Region, t.region.Marked[y*t.region.Width+x])
	}
	if v.analyzer, err = scene.New(f.Width, f.Height, f.Channels, options); err != nil {
		return err
	}
	room, err := liveRoom(t.env, j, v, a.Camera)
	if err != nil {
		return err
	}
	t.view, t.picture, v.room = v, v.newPicture(f.Channels, 8), make(chan struct{}, room)
	if a.Depth > 8 && a.Metadata.White() == 255 {
		t.deep = v.newPicture(f.Channels, 16)
		if err := read(t.deep); err != nil {
			return err
		}
		var r ranges
		r.add(t.deep.Pix16)
		v.levels = r.levels()
	}
	return nil
}

// liveRoom returns how many frames of a view may be in flight.
func liveRoom(env *cli.Env, j *Job, v *liveView, camera bool) (int, error) {
	const spare = 8 // beyond the warm-up's
	fixed, each := overhead(v.format, false, j.Emit)+2*longestWarmUp*v.analyzer.BytesPerFrame(), v.analyzer.BytesPerFrame()/4
	if j.Emit.showsFrames() {
		each += int64(v.format.FrameSize())
	}
	if j.Emit.has(Clips) {
		fixed += each * int64(max(j.Rules.Padding, event.Pause)*v.format.Rate)
	}
	if j.Emit.usesBackground() {
		fixed += v.analyzer.BackgroundBytes(false)
	}
	what := fmt.Sprintf("a live video of %dx%d with these outputs", v.format.Width, v.format.Height)
	if err := env.CheckMemory(what, fixed+(longestWarmUp+spare)*each); err != nil {
		return 0, fmt.Errorf("%w, or --emit fewer, or shorten --padding", err)
	}
	if !camera {
		return longestWarmUp + spare, nil
	}
	return int(min((int64(env.Memory)-fixed)/each, mostInFlight)), nil
}
