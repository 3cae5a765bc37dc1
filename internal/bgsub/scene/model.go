package scene

import (
	"image"

	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Model is the analysis of one window, whose frames it numbers from 0. It is
// safe for concurrent use, and does not keep the frames.
type Model struct {
	Stats   pp.Stats // of the solve
	Eps     float64  // the bound on the noise that the solve kept
	Rank    int      // of the solve's low-rank term
	Panning bool     // the camera does not hold one view, so the masks are poor

	analyzer   *Analyzer
	view       view
	background lowRank
	objects    [][]object
}

// A Box bounds one object, in input pixels.
type Box struct {
	image.Rectangle

	Confidence float64 // from 0 to 1, growing with the object's contrast and size
}

// evenOdds is the evidence for an object whose confidence is a half.
const evenOdds = 100

// Mask sets dst, with a byte for each input pixel, to 255 on the objects of
// frame i and to 0 elsewhere.
func (m *Model) Mask(i int, dst []uint8) {
	clear(dst)
	mask := raster.Mask{W: m.analyzer.width, H: m.analyzer.height, Pix: dst}
	for _, o := range m.objects[i] {
		mask.Paint(m.enlarge(i, o), 255)
	}
}

// Boxes returns the bounds of the objects that [Model.Mask] draws.
func (m *Model) Boxes(i int) []Box {
	var boxes []Box
	for _, o := range m.objects[i] {
		if runs := m.enlarge(i, o); len(runs) > 0 {
			boxes = append(boxes, Box{raster.Bounds(runs), float64(o.evidence / (o.evidence + evenOdds))})
		}
	}
	return boxes
}

// toInput maps the canvas to the input's frame i.
func (m *Model) toInput(i int) raster.Affine {
	return m.view.toFrame[i].Then(raster.Enlarge(float64(m.analyzer.factor)))
}

// enlarge returns the input pixels of an object that lie in the region, or
// none if they are too few.
func (m *Model) enlarge(i int, o object) []raster.Run {
	a := m.analyzer
	runs := o.Trace(m.toInput(i), image.Rect(0, 0, a.width, a.height))
	if a.options.Region != nil {
		runs = raster.Within(runs, a.options.Region, a.width)
	}
	if raster.Area(runs) < a.options.MinArea {
		return nil
	}
	return runs
}
