package media

import (
	"image"
	"image/gif"
	"math"
	"os"
)

const (
	gifMaxSide = 1<<16 - 1

	// gifMaxRate is the fastest that browsers play: they slow down frames shorter
	// than two hundredths of a second.
	gifMaxRate = 50
)

type gifWriter struct {
	file      *os.File
	format    VideoFormat
	animation gif.GIF
	previous  *Image
}

// CreateGIF starts a looping GIF from frames of 1 or 3 channels. Each frame
// stores the rectangle that changed, with a palette of its own. They are held in
// memory until Close, so this suits short clips.
func CreateGIF(path string, format VideoFormat) (FrameWriter, error) {
	if err := format.check(gifMaxSide, 1, 3); err != nil {
		return nil, writeError(path, err)
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, writeError(path, err)
	}
	return &gifWriter{file: file, format: format}, nil
}

func (w *gifWriter) Write(pix []uint8) error {
	if w.file == nil {
		return os.ErrClosed
	}
	if err := w.format.checkFrame(pix); err != nil {
		return writeError(w.file.Name(), err)
	}
	m := w.format.image(pix).Convert(3, 8).Clone()
	box := m.Bounds()
	if w.previous != nil {
		box = changedBox(w.previous, m)
	}
	w.previous = m
	part := NewImage(box.Dx(), box.Dy(), 3, 8)
	raster[uint8]{m.Pix[3*(box.Min.Y*m.Width+box.Min.X):], part.Width, part.Height, 3, 3 * m.Width}.copyTo(part.Pix, upright, nil)
	frame := quantize(part)
	frame.Rect = box

	// Rounding the start times, and not the delays, keeps the total right.
	start := func(n int) int { return int(math.Round(100 * float64(n) / min(w.format.rate(), gifMaxRate))) }
	a := &w.animation
	a.Delay = append(a.Delay, start(len(a.Image)+1)-start(len(a.Image)))
	a.Disposal = append(a.Disposal, gif.DisposalNone)
	a.Image = append(a.Image, frame)
	return nil
}

// changedBox bounds the pixels in which two RGB images differ. It is never
// empty, as a frame cannot be.
func changedBox(a, b *Image) image.Rectangle {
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

func (w *gifWriter) Close() error {
	file := w.file
	if file == nil {
		return nil
	}
	w.file = nil
	err := errNoFrames
	if len(w.animation.Image) > 0 {
		err = gif.EncodeAll(file, &w.animation)
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return writeError(file.Name(), err)
	}
	return nil
}
