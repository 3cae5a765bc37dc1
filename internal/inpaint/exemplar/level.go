package exemplar

import (
	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

const (
	// roughWeight is that of a slope's square root against a colour. The root
	// tells sky from grass as clearly as grass from a fence.
	roughWeight = 1.6

	// roughMemory is the share of a halved level's roughness that comes from the
	// finer ones, whose texture it no longer shows.
	roughMemory = 0.5

	maxChannels = 6  // of a level: four colours and the roughness
	band        = 16 // rows that a worker takes at a time
)

// A Level is a picture at one scale.
type Level struct {
	// Image has the colours, then the roughness across and down, and then a
	// channel of zeros if that makes a patch's row whole vectors.
	Image   *lanes.Image
	Colours int

	Hole []bool // the pixels that are to be filled, row after row
}

// Channels returns how many channels the image of a level has.
func Channels(colours int) int { return simd.Pad(colours+2, 2) }

// MeasureRoughness sets the roughness from the slopes between the known pixels
// of each 3x3 square. A halved level holds that of the finer one already.
//
// An average of patches is smooth, and so matches smooth patches best. An
// average of their roughness is as rough as they are.
func (l Level) MeasureRoughness(halved bool) {
	m, width := l.Image, l.Image.Width+2
	var memory float32
	if halved {
		memory = roughMemory
	}
	scratch := make([][]slope, par.Workers())
	par.For((m.Height+band-1)/band, func(worker, b int) {
		if scratch[worker] == nil {
			scratch[worker] = make([]slope, (band+2)*width)
		}
		slopes, top, bottom := scratch[worker], b*band, min((b+1)*band, m.Height)
		for axis := range 2 {
			clear(slopes)
			for y := max(top-1, 0); y < min(bottom+1, m.Height-axis); y++ {
				l.slopes(slopes[(y-top+1)*width+1:], y, axis)
			}
			for y := top; y < bottom; y++ {
				rows, rough := slopes[(y-top)*width:], m.Row(m.Pix, y)[l.Colours+axis:]
				var left, middle slope
				for x := range width {
					right := rows[x].plus(rows[x+width]).plus(rows[x+2*width])
					if all := left.plus(middle).plus(right); x >= 2 && all.count > 0 {
						r := &rough[(x-2)*m.Channels]
						*r = memory**r + (1-memory)*roughWeight*simd.Sqrt(all.sum/all.count)
					}
					left, middle = middle, right
				}
			}
		}
	})
}

// A slope is a sum of distances between neighbours' colours.
type slope struct{ sum, count float32 }

func (s slope) plus(t slope) slope { return slope{s.sum + t.sum, s.count + t.count} }

// slopes stores those from row y to the right (axis 0) or down (axis 1), where
// both pixels are known.
func (l Level) slopes(dst []slope, y, axis int) {
	m := l.Image
	here, next := m.Row(m.Pix, y), m.Pix[m.Offset(1-axis, y+axis):]
	missing, nextMissing := l.Hole[y*m.Width:], l.Hole[(y+axis)*m.Width+1-axis:]
	for x := range m.Width - 1 + axis {
		if missing[x] || nextMissing[x] {
			continue
		}
		var square float32
		for i := x * m.Channels; i < x*m.Channels+l.Colours; i++ {
			square += (here[i] - next[i]) * (here[i] - next[i])
		}
		dst[x] = slope{simd.Sqrt(square), 1}
	}
}
