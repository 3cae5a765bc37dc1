package bgsub

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

const (
	// livePattern matches the frames and the segments of a sequence.
	livePattern = "[0-9][0-9][0-9][0-9][0-9]*[0-9].[mp][pn][4g]"

	// longestEvent is the seconds after which a live event is cut, so that a busy
	// street's are reported too.
	longestEvent = 300
)

// A recorder writes the outputs of a live job. Lists grow by whole lines, and every
// other file appears whole.
type recorder struct {
	env     *cli.Env
	job     *Job
	report  *LiveReport
	segment float64

	lists    map[Output]*os.File
	pictures map[Output]*media.Image
	reels    map[Output]*reel // the segment of each video, and the clip
	began    float64          // the segments' time
	last     *liveFrame

	finder event.Finder
	recent []*liveFrame // that may yet join a clip
	digest *digest      // nil without a plate or a page
}

// newRecorder declares the outputs. They appear, empty, with the first frame.
func newRecorder(env *cli.Env, j *Job, name string, segment float64, report *LiveReport) (*recorder, error) {
	r := &recorder{env: env, job: j, report: report, segment: segment, finder: event.Finder{Rules: j.Rules}, reels: map[Output]*reel{}}
	for _, o := range j.Emit {
		var err error
		var staged string
		switch {
		case o.isSequence():
			_, err = env.Outputs.Dir(r.path(o), livePattern)
		case o == Clips:
			_, err = env.Outputs.Dir(r.path(o), excerptPattern)
		default:
			if staged, err = env.Outputs.File(r.path(o)); err == nil && o.isList() {
				err = os.WriteFile(staged, []byte(map[Output]string{Events: event.Header}[o]), 0o666)
			}
		}
		if err != nil {
			return nil, err
		}
		report.Outputs = append(report.Outputs, r.path(o))
	}
	if j.Emit.usesBackground() {
		r.digest = &digest{name: name}
	}
	return r, nil
}

// path returns where o goes. A sequence is a folder, of segments or of frames.
func (r *recorder) path(o Output) string { return filepath.Join(r.job.Dir, o.file(PNG)) }

func (r *recorder) open() (err error) {
	r.lists = map[Output]*os.File{}
	err = r.env.Outputs.Commit()
	for _, o := range r.job.Emit {
		if o.isList() && err == nil {
			r.lists[o], err = os.OpenFile(r.path(o), os.O_WRONLY|os.O_APPEND, 0)
		}
	}
	return err
}

// run records frames until there are no more. When a camera has been silent for as
// long as stall, what it has shown is finished.
func (r *recorder) run(frames <-chan *liveFrame, stall time.Duration) (err error) {
	var silence <-chan time.Time
	for err == nil {
		select {
		case <-silence:
			err = r.pause()
		case f, ok := <-frames:
			if !ok {
				return nil
			}
			err = r.add(f)
			if f.release(); f.Camera {
				silence = time.After(stall)
			}
		}
	}
	return err
}

func (r *recorder) add(f *liveFrame) (err error) {
	newView := r.last == nil || f.view != r.last.view
	switch {
	case r.last == nil:
		err = r.open()
	case newView || f.Gap > 0:
		err, r.began = r.pause(), f.Start
	case f.Start-r.began >= r.segment-time.Microsecond.Seconds():
		err, r.began = r.endSegments(), f.Start
	}
	if err != nil {
		return err
	}
	if newView {
		r.pictures = map[Output]*media.Image{Mask: f.view.newPicture(1, 8)}
		r.pictures[Mask].Metadata = f.view.metadata.Geometry()
	}
	r.last = f
	if r.job.Emit.has(Mask, Page) || r.job.Emit.usesFrames() {
		f.model.Mask(0, r.pictures[Mask].Pix)
	}
	if err := cmp.Or(r.addLines(f), r.addPictures(f)); err != nil {
		return err
	}
	return r.addToEvent(f)
}

func (r *recorder) append(o Output, text []byte) error {
	if r.lists[o] == nil || len(text) == 0 {
		return nil
	}
	_, err := r.lists[o].Write(text)
	return err
}

func (r *recorder) addLines(f *liveFrame) error {
	var boxes, tracks bytes.Buffer
	for _, o := range f.objects {
		writeBox(&boxes, f.Number, noIdentity, o.Box)
		writeBox(&tracks, f.Number, o.id, o.Box)
	}
	return cmp.Or(r.append(Boxes, boxes.Bytes()), r.append(Tracks, tracks.Bytes()))
}

func (r *recorder) addPictures(f *liveFrame) (err error) {
	for _, o := range r.job.Emit {
		if !o.isSequence() {
			continue
		}
		if r.pictures[o] == nil {
			r.pictures[o] = f.view.newPicture(o.channels(f.Format.Channels), 8)
		}
		picture, name := r.pictures[o], filepath.Join(r.path(o), fmt.Sprintf("%06d", f.Number))
		if o == Background {
			err = f.drawBackground(picture)
		} else if o != Mask {
			compose(o, picture, f.picture.Pix, r.pictures[Mask].Pix)
		}
		if o == Overlay {
			label(picture, f.objects)
		}
		if err == nil && o.isVideo(r.job.Format) {
			err = r.film(o, name+".mp4", f, picture)
		} else if err == nil {
			err = r.publish(name+".png", func(path string) error { return media.WriteImage(path, picture) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// drawBackground draws the frame, with the model's ground in place of its objects.
func (f *liveFrame) drawBackground(dst *media.Image) error {
	return f.model.NewBackground(0, 1, func(_ int, frame []uint8) error {
		copy(frame, f.picture.Pix)
		return nil
	}).Plate(dst.Pix)
}

// partial returns where a file is written before it is whole. One that a kill has
// left is replaced by the next of its kind.
func (r *recorder) partial(kind, ext string) string {
	path := filepath.Join(r.job.Dir, "."+kind+".partial"+ext)
	_ = os.Remove(path)
	return path
}

// publish makes a file appear whole.
func (r *recorder) publish(name string, write func(path string) error) error {
	path := r.partial("file", filepath.Ext(name))
	if err := write(path); err != nil {
		_ = os.Remove(path)
		return renamed(err, path, name)
	}
	return os.Rename(path, name)
}

func (r *recorder) endSegments() (err error) {
	for _, o := range r.job.Emit {
		if o != Clips {
			err = cmp.Or(err, r.endReel(o, true))
		}
		if list := r.lists[o]; list != nil {
			err = cmp.Or(err, list.Sync())
		}
	}
	return cmp.Or(err, r.writeDigest())
}

// pause finishes all that cannot go on across a gap.
func (r *recorder) pause() error {
	e, counts := r.finder.Cut()
	r.recent = nil
	return cmp.Or(r.endEvent(e, counts), r.endSegments())
}

// close finishes what it can, also after an error.
func (r *recorder) close() (err error) {
	if r.last != nil {
		err = r.pause()
	}
	for _, list := range r.lists {
		if list != nil {
			err = cmp.Or(err, list.Close())
		}
	}
	return err
}

func (r *recorder) addToEvent(f *liveFrame) error {
	before, _ := r.finder.UnderWay()
	e, counts := r.finder.Add(f.Frame, moving(f.objects))
	now, underWay := r.finder.UnderWay()
	if counts || !underWay || now.First != before.First {
		if err := r.endEvent(e, counts); err != nil {
			return err
		}
	}
	if r.digest != nil {
		r.digest.add(f, r.pictures[Mask].Pix, r.job.Emit.has(Page))
	}
	if r.job.Emit.has(Clips) {
		r.recent = append(r.recent, f)
		for len(r.recent) > 0 {
			next := r.recent[0]
			if underWay && next.Number >= now.First.Number && next.Number <= now.Last.Number {
				if err := r.film(Clips, filepath.Join(r.path(Clips), excerptStem(r.report.Events+1, 0)+".mp4"), next, next.picture); err != nil {
					return err
				}
			} else if next.End >= f.Start-max(r.finder.Padding, event.Pause) {
				break
			}
			r.recent[0], r.recent = nil, r.recent[1:]
		}
	}
	if underWay && f.End-now.First.Start >= longestEvent {
		r.recent = nil
		return r.endEvent(r.finder.Cut())
	}
	return nil
}

// endEvent finishes the event that was under way, if there was one.
func (r *recorder) endEvent(e event.Event, counts bool) error {
	err := r.endReel(Clips, counts)
	if r.digest != nil {
		r.digest.endEvent(e, counts, r.job.Emit.has(Clips))
	}
	if !counts {
		return err
	}
	r.report.Events++
	return cmp.Or(err, r.append(Events, []byte(e.Line())), r.writeDigest())
}
