package scene

import (
	"image"
	"iter"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/track"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Model is the analysis of one window. It numbers the window's frames from 0,
// and then those of its surroundings. It is safe for concurrent use, and does
// not keep the frames.
type Model struct {
	Solves []Solve // one for each shot, or each leg of a travelling camera's
	Faults []Fault // one for each of the window's frames

	analyzer *Analyzer
	places   []place
}

// A Solve describes one run of SPCP.
type Solve struct {
	pp.Stats

	Eps  float64 // the bound on the noise that it kept
	Rank int     // of its low-rank term
}

// A place is where a frame's model is.
type place struct {
	*shot

	at       int  // among the shot's frames
	borrowed bool // the frame is in no shot, and this is the place of the nearest that is
}

func newModel(a *Analyzer, shots []*shot, faults []Fault) *Model {
	m := &Model{Faults: faults, analyzer: a, places: make([]place, len(faults))}
	for _, s := range shots {
		if s.journey != nil {
			m.Solves = append(m.Solves, s.journey.solves...)
		} else {
			m.Solves = append(m.Solves, s.solve)
		}
		for at, i := range s.frames[:s.own] {
			m.places[i] = place{shot: s, at: at}
		}
	}
	last := m.places[slices.IndexFunc(m.places, func(p place) bool { return p.shot != nil })]
	for i, p := range m.places {
		if p.shot == nil {
			m.places[i] = place{last.shot, last.at, true}
		} else {
			last = p
		}
	}
	return m
}

// Travels reports whether the camera does in any frame.
func (m *Model) Travels() bool {
	return slices.ContainsFunc(m.places, func(p place) bool { return p.journey != nil })
}

// longest returns the shot with the most frames.
func (m *Model) longest() *shot {
	return slices.MaxFunc(m.places, func(p, q place) int { return p.own - q.own }).shot
}

// evenOdds is the evidence for an object whose confidence is a half.
const evenOdds = 100

// Mask sets dst, with a byte for each input pixel, to 255 on the objects of
// frame i and to 0 elsewhere.
func (m *Model) Mask(i int, dst []uint8) {
	clear(dst)
	mask := raster.Mask{W: m.analyzer.width, H: m.analyzer.height, Pix: dst}
	for _, runs := range m.objects(i) {
		mask.Paint(runs, 255)
	}
}

// Blobs describes the objects that [Model.Mask] draws.
func (m *Model) Blobs(i int) (blobs []track.Blob) {
	for o, runs := range m.objects(i) {
		blobs = append(blobs, track.Blob{
			Box:  track.Box{Rectangle: raster.Bounds(runs), Confidence: float64(o.evidence / (o.evidence + evenOdds))},
			Area: raster.Area(runs), Centroid: raster.Centroid(runs), Colours: *o.colours,
		})
	}
	return blobs
}

// objects yields the objects of frame i that are large enough, with those of
// their input pixels that lie in the region.
func (m *Model) objects(i int) iter.Seq2[object, []raster.Run] {
	a, p := m.analyzer, m.places[i]
	return func(yield func(object, []raster.Run) bool) {
		if p.borrowed {
			return
		}
		for _, o := range p.objects[p.at] {
			runs := o.Trace(a.toInput(p.shot, p.at), image.Rect(0, 0, a.width, a.height))
			if a.options.Region != nil {
				runs = raster.Within(runs, a.options.Region, a.width)
			}
			if raster.Area(runs) >= max(a.options.MinArea, 1) && !yield(o, runs) {
				return
			}
		}
	}
}

// toInput maps the canvas of a shot to the input of one of its frames.
func (a *Analyzer) toInput(s *shot, at int) raster.Affine {
	return s.view.toFrame[at].Then(raster.Enlarge(float64(a.factor)))
}
