package bgsub

import (
	"image"
	"math"

	"github.com/disintegration/imaging"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/web/report"
	"github.com/proxproj/proxproj/pkg/media"
)

// What a part keeps for the report, besides its sightings: stills and a heat map.
const (
	heatFile = "heat.png"
	heatSide = 192 // cells along the picture's longer side
)

// chooseStills picks the frame in which most moves, from each run of motion. Every
// event holds a whole run.
func (s *sightings) chooseStills() {
	ended := math.Inf(-1)
	for i := s.core().first; i < s.core().end; i++ {
		area := 0
		for _, o := range s.objects(i, 0) {
			if o.moving && o.Confidence > 0 {
				area += o.Dx() * o.Dy()
			}
		}
		if area == 0 {
			continue
		}
		if s.Times[i-s.First]-ended > event.Pause {
			s.Stills = append(s.Stills, thumbnail{})
		}
		if last := &s.Stills[len(s.Stills)-1]; area > last.Area {
			last.Frame, last.Area = i, area
		}
		ended = s.Times[i-s.First+1]
	}
}

// still returns the one that was chosen for frame i, or nil.
func (s *sightings) still(i int) *thumbnail {
	for k := range s.Stills {
		if s.Stills[k].Frame == i {
			return &s.Stills[k]
		}
	}
	return nil
}

// closeUp returns a thumbnail of the part of a frame around what moves in it.
func closeUp(frame *media.Image, objects []object, pixelAspect float64) []byte {
	const margin, closest = 1.5, 0.25 // times the objects' bounds, and the frame's
	var bounds image.Rectangle
	for _, o := range objects {
		if o.moving {
			bounds = bounds.Union(o.Rectangle)
		}
	}
	whole := frame.Bounds().Size()
	zoom := min(max(margin*float64(bounds.Dx())/float64(whole.X), margin*float64(bounds.Dy())/float64(whole.Y), closest), 1)
	size := image.Pt(int(math.Ceil(zoom*float64(whole.X))), int(math.Ceil(zoom*float64(whole.Y))))
	corner := bounds.Min.Add(bounds.Max).Sub(size).Div(2)
	corner = image.Pt(min(max(corner.X, 0), whole.X-size.X), min(max(corner.Y, 0), whole.Y-size.Y))
	crop := imaging.Crop(frame, image.Rectangle{Max: size}.Add(corner))
	if pixelAspect > 0 && pixelAspect != 1 {
		crop = imaging.Resize(crop, max(int(pixelAspect*float64(size.X)), 1), size.Y, imaging.Linear)
	}
	return report.Thumbnail(crop)
}

// A heatMap counts, at points on a grid, the frames in which an object is there.
type heatMap struct {
	*media.Image

	step int
}

func newHeatMap(width, height int) heatMap {
	step := raster.Shrunk(max(width, height), heatSide)
	return heatMap{media.NewImage(raster.Shrunk(width, step), raster.Shrunk(height, step), 1, 16), step}
}

func (h heatMap) add(mask []uint8, width int) {
	for p, count := range h.Pix16 {
		if mask[(p/h.Width*width+p%h.Width)*h.step] != 0 && count < math.MaxUint16 {
			h.Pix16[p]++
		}
	}
}
