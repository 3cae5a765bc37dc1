package bgsub

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/web/report"
	"github.com/proxproj/proxproj/pkg/media"
)

// latestShown is how many events, and how many tracks, a live page holds.
const latestShown = 1000

// A digest is what the plate and the page need of a live source, in bounded memory.
type digest struct {
	name string

	emptiest *liveFrame // since the plate was last written
	plate    *media.Image

	events  []report.Event
	start   float64    // the end of the last event that was dropped
	fullest *liveFrame // of the event under way
	heat    []float64
	paths   map[int]*trackPath
	view    *liveView // of those two
}

// covered returns the area of a frame's boxes.
func (f *liveFrame) covered() (area int) {
	for _, o := range f.objects {
		area += o.Dx() * o.Dy()
	}
	return area
}

func (d *digest) add(f *liveFrame, mask []uint8, forPage bool) {
	// Any frame will do for the first plate, until one without a fault comes.
	if old := d.emptiest; f.model.Faults[0] == "" && (old == nil || old.model.Faults[0] != "" || f.covered() <= old.covered()) || old == nil && d.plate == nil {
		d.emptiest = f
	}
	if !forPage {
		return
	}
	grid := newHeatMap(f.Format.Width, f.Format.Height)
	if d.view != f.view {
		d.view, d.heat, d.paths = f.view, make([]float64, len(grid.Pix16)), map[int]*trackPath{}
	}
	grid.add(mask, f.Format.Width)
	for p, count := range grid.Pix16 {
		d.heat[p] += float64(count)
	}
	for _, o := range f.objects {
		if d.paths[o.id] == nil {
			d.paths[o.id] = &trackPath{Track: report.Track{ID: o.id, Start: f.Start}, every: 1}
		}
		if d.paths[o.id].add(foot(o.Rectangle), f.End); len(d.paths) > latestShown {
			delete(d.paths, slices.Min(slices.Collect(maps.Keys(d.paths))))
		}
	}
	if len(moving(f.objects)) > 0 && (d.fullest == nil || f.covered() > d.fullest.covered()) {
		d.fullest = f
	}
}

func (d *digest) endEvent(e event.Event, counts, hasClip bool) {
	f := d.fullest
	if d.fullest = nil; !counts || f == nil {
		return
	}
	shown := report.Event{Number: e.Number, Start: e.First.Start, End: e.Last.End, Objects: e.Objects, Thumbnail: closeUp(f.picture, f.objects, f.Format.PixelAspect)}
	if hasClip {
		shown.Clip = filepath.Join(Clips.file(MP4), excerptStem(e.Number, 0)+".mp4")
	}
	if d.events = append(d.events, shown); len(d.events) > latestShown {
		d.start, d.events = d.events[0].End, slices.Delete(d.events, 0, 1)
	}
}

// writeDigest brings the plate and the page up to date.
func (r *recorder) writeDigest() error {
	d := r.digest
	if d == nil {
		return nil
	}
	if f := d.emptiest; f != nil {
		d.emptiest, d.plate = nil, f.view.newPicture(f.Format.Channels, 8)
		if err := f.drawBackground(d.plate); err != nil {
			return err
		}
	}
	if d.plate != nil && r.job.Emit.has(Plate) {
		if err := r.publish(r.path(Plate), func(path string) error { return media.WriteImage(path, d.plate) }); err != nil {
			return err
		}
	}
	if d.view == nil {
		return nil
	}
	format := d.view.format
	p := &page{heat: slices.Clone(d.heat), paths: d.paths, Recording: report.Recording{
		Name: d.name, Start: d.start, Duration: r.last.End - d.start, Width: format.Width, Height: format.Height, PixelAspect: format.PixelAspect,
		Activity: make([]float64, activityBins), Events: d.events, Plate: d.plate,
	}}
	for _, e := range d.events {
		p.addActivity(e.Start, e.End, e.Objects)
	}
	p.finishMap()
	return r.publish(r.path(Page), p.write)
}
