package gif

import (
	"image"
	"image/gif"
	"io"
	"math"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// maxRate is the fastest that browsers play: they slow down frames shorter than
// two hundredths of a second.
const maxRate = 50

// An Animation collects frames, each as the rectangle that changed.
type Animation struct {
	Rate float64 // in frames a second

	frames   gif.GIF
	previous *pixel.Buffer
}

// Add appends an 8-bit RGB frame, and keeps m.
func (a *Animation) Add(m *pixel.Buffer) {
	box := m.Bounds()
	if a.previous != nil {
		box = changedBox(a.previous, m)
	}
	a.previous = m
	part := pixel.View(m.Pix[3*(box.Min.Y*m.Width+box.Min.X):], 3*m.Width, box.Dx(), box.Dy(), 3, 8)
	frame := quantize(part.Oriented(pixel.Upright, nil))
	frame.Rect = box

	// Rounding the start times, and not the delays, keeps the total right.
	start := func(n int) int { return int(math.Round(100 * float64(n) / min(a.Rate, maxRate))) }
	f := &a.frames
	f.Delay = append(f.Delay, start(len(f.Image)+1)-start(len(f.Image)))
	f.Disposal = append(f.Disposal, gif.DisposalNone)
	f.Image = append(f.Image, frame)
}

// changedBox bounds the pixels in which two RGB images differ. It is never
// empty, as a frame cannot be.
func changedBox(a, b *pixel.Buffer) image.Rectangle {
	var box image.Rectangle
	for y := range a.Height {
		for x := range a.Width {
			if i := 3 * (y*a.Width + x); [3]uint8(a.Pix[i:]) != [3]uint8(b.Pix[i:]) {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	if box.Empty() {
		return image.Rect(0, 0, 1, 1)
	}
	return box
}

// Encode writes the frames as a looping GIF.
func (a *Animation) Encode(w io.Writer) error {
	if a.previous == nil {
		return fault.ErrNoFrames
	}
	return gif.EncodeAll(w, &a.frames)
}
