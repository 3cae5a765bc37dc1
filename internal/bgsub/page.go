package bgsub

import (
	"context"
	"fmt"
	"image"
	"io"
	"math"
	"path/filepath"
	"slices"
	"sort"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/web/report"
	"github.com/proxproj/proxproj/pkg/media"
)

// The page's size does not grow with the recording's, but for its events.
const (
	activityBins = 1000
	mostTracks   = 3000
	pathPoints   = 64 // that a track keeps at least, and half of the most
)

// A page gathers the report from one part after another.
type page struct {
	report.Recording

	settings settings
	events   []event.Event
	areas    []int // of the events' thumbnails
	heat     []float64

	every int // identities, of which one is drawn
	paths map[int]*trackPath
}

// A trackPath keeps one of every so many of a track's points.
type trackPath struct {
	report.Track

	seen, every int
}

// newPage gathers all that the parts say.
func newPage(ctx context.Context, parts []string, s settings, events []event.Event, objects int) (*page, error) {
	last, err := readSightings(parts[len(parts)-1])
	if err != nil {
		return nil, err
	}
	p := &page{settings: s, events: events, areas: make([]int, len(events)), every: objects/mostTracks + 1, paths: map[int]*trackPath{}}
	p.Width, p.Height, p.PixelAspect, p.Activity = s.Width, s.Height, last.PixelAspect, make([]float64, activityBins)
	for _, e := range events {
		p.Events = append(p.Events, report.Event{Number: e.Number, Start: e.First.Start, End: e.Last.End, Objects: e.Objects})
	}
	p.heat = make([]float64, len(newHeatMap(s.Width, s.Height).Pix16))
	err = walk(ctx, parts, func(k int, seen *sightings) error {
		if k == 0 {
			p.Start, p.Duration = seen.Times[0], slices.Max(last.Times)-seen.Times[0]
		}
		p.addMotion(seen)
		p.addStills(seen)
		return p.addHeat(filepath.Join(parts[k], heatFile))
	})
	if err != nil {
		return nil, err
	}

	p.finishMap()
	for _, o := range []Output{Overlay, Background, Foreground} {
		if s.Emit.has(o) && o.isVideo(s.Format) {
			video := report.Video{Label: string(o), Path: o.file(s.Format)}
			if s.Start > 0 {
				video.Offset = p.Start
			}
			p.Videos = append(p.Videos, video)
		}
	}
	return p, nil
}

// finishMap scales the counts, and lists the tracks.
func (p *page) finishMap() {
	normalize(p.Activity)
	normalize(p.heat)
	heat := newHeatMap(p.Width, p.Height)
	for i, v := range p.heat {
		heat.Pix16[i] = uint16(math.Ceil(v * math.MaxUint16))
	}
	p.Heat = heat.Image
	for _, path := range p.paths {
		p.Tracks = append(p.Tracks, path.Track)
	}
	slices.SortFunc(p.Tracks, func(a, b report.Track) int { return a.ID - b.ID })
}

func (p *page) addActivity(start, end float64, objects int) {
	bin := func(t float64) float64 { return min(max((t-p.Start)/p.Duration, 0), 1) * activityBins }
	for b := int(bin(start)); float64(b) < bin(end); b++ {
		p.Activity[b] = max(p.Activity[b], float64(objects))
	}
}

// normalize scales counts so that the greatest is 1.
func normalize(counts []float64) {
	most := max(slices.Max(counts), 1)
	for i := range counts {
		counts[i] /= most
	}
}

func (p *page) addMotion(s *sightings) {
	for i := s.core().first; i < s.core().end; i++ {
		frame, objects := s.frame(i, p.settings), s.objects(i, 0)
		p.addActivity(frame.Start, frame.End, len(moving(objects)))
		for _, o := range objects {
			if (o.id-1)%p.every != 0 {
				continue
			}
			if p.paths[o.id] == nil {
				p.paths[o.id] = &trackPath{Track: report.Track{ID: o.id, Start: frame.Start}, every: 1}
			}
			p.paths[o.id].add(o.trail[0], frame.End)
		}
	}
}

func (t *trackPath) add(at image.Point, time float64) {
	if t.seen%t.every == 0 {
		t.Path = append(t.Path, at)
	}
	t.seen, t.End = t.seen+1, time
	if len(t.Path) == 2*pathPoints {
		for k := range pathPoints {
			t.Path[k] = t.Path[2*k]
		}
		t.Path, t.every = t.Path[:pathPoints], 2*t.every
	}
}

func (p *page) addStills(s *sightings) {
	for _, still := range s.Stills {
		number := p.settings.number(still.Frame)
		k := sort.Search(len(p.events), func(k int) bool { return p.events[k].Last.Number >= number })
		if k < len(p.events) && p.events[k].First.Number <= number && still.Area > p.areas[k] {
			p.areas[k], p.Events[k].Thumbnail = still.Area, still.JPEG
		}
	}
}

func (p *page) addHeat(path string) error {
	counts, err := media.ReadImage(path, anySize)
	if err != nil {
		return err
	}
	if len(counts.Pix16) != len(p.heat) {
		return fmt.Errorf("%s is damaged: it has %d counts, not %d", path, len(counts.Pix16), len(p.heat))
	}
	for i, count := range counts.Pix16 {
		p.heat[i] += float64(count)
	}
	return nil
}

// setPlate shows a plate as the 8-bit outputs would.
func (p *page) setPlate(path string) error {
	plate, err := media.ReadImage(path, anySize)
	if err != nil {
		return err
	}
	shown := plate.Convert(plate.Channels, 8)
	if plate.Pix16 != nil {
		p.settings.levels().Reduce(shown.Pix, plate.Pix16)
	}
	p.Plate = shown
	return nil
}

func (p *page) write(path string) error {
	return writeText(path, func(w io.Writer) error { return report.Write(w, p.Recording) })
}

// entry returns what an index shows of the page: its largest event, or its plate.
func (p *page) entry() *report.Entry {
	e := &report.Entry{Name: p.Name, Duration: p.Duration, Events: len(p.Events), Activity: p.Activity}
	if len(p.areas) > 0 {
		e.Thumbnail = p.Events[slices.Index(p.areas, slices.Max(p.areas))].Thumbnail
	}
	if e.Thumbnail == nil {
		e.Thumbnail = report.Thumbnail(p.Plate)
	}
	return e
}
