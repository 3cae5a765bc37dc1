package media

import (
	"fmt"
	"strings"
)

// A Mask marks some of the pixels of a picture.
type Mask struct {
	Width, Height int
	Marked        []bool // row after row from the top

	// Warning says what was assumed if the file can be read in more than one
	// way, and is otherwise empty.
	Warning string
}

// ReadMask reads an image as the mask that its author meant:
//
//   - Light or coloured pixels on black are marked. The threshold is half of
//     the strokes' own level, so 0/1 masks, anti-aliased edges and JPEG
//     artefacts come out right.
//   - Strokes on a transparent layer are marked, whatever their colour.
func ReadMask(path string, limits Limits) (*Mask, error) {
	h, err := readHeader(path, limits)
	if err != nil {
		return nil, err
	}
	m, err := decode(path, h)
	if err != nil {
		return nil, err
	}
	m = m.withoutBands(path)
	mask := &Mask{Width: m.Width, Height: m.Height, Marked: make([]bool, m.Width*m.Height)}
	if m.Depth() == 16 {
		mark(mask, strength(m.Pix16, m.Channels), h.Lossy)
	} else {
		mark(mask, strength(m.Pix, m.Channels), h.Lossy)
	}
	if mask.Warning != "" {
		mask.Warning = path + " " + mask.Warning
	}
	mask.Warning = strings.Trim(strings.Join(m.Warnings(), "; ")+"; "+mask.Warning, "; ")
	return mask, nil
}

// Count returns the number of marked pixels.
func (m *Mask) Count() int {
	n := 0
	for _, marked := range m.Marked {
		if marked {
			n++
		}
	}
	return n
}

// Invert marks the other pixels instead.
func (m *Mask) Invert() {
	for i, marked := range m.Marked {
		m.Marked[i] = !marked
	}
}

// LooksInverted reports whether solid marked regions cover most of the mask, as
// when damage was drawn in black on white. Scattered pixels do not count, however
// many there are.
func (m *Mask) LooksInverted() bool {
	// Nine in ten pixels marked at random fill only 0.1% of such blocks.
	const side = 8
	solid, blocks := 0, 0
	for top := 0; top < m.Height; top += side {
		for left := 0; left < m.Width; left += side {
			all := true
			for y := top; y < min(top+side, m.Height) && all; y++ {
				for _, marked := range m.Marked[y*m.Width+left : y*m.Width+min(left+side, m.Width)] {
					all = all && marked
				}
			}
			blocks++
			if all {
				solid++
			}
		}
	}
	// Damage seldom covers three fifths of a picture, two fifths of it solidly.
	return 5*solid > 2*blocks && 5*m.Count() > 3*len(m.Marked)
}

// CheckSize returns an error that gives both sizes, unless the mask fits the
// named picture.
func (m *Mask) CheckSize(name string, width, height int) error {
	if m.Width == width && m.Height == height {
		return nil
	}
	hint := ""
	if m.Width == height && m.Height == width {
		hint = " as displayed; draw the mask on the upright picture"
	}
	return fmt.Errorf("the mask is %dx%d but %s is %dx%d%s", m.Width, m.Height, name, width, height, hint)
}
