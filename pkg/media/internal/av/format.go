package av

import "fmt"

// DefaultRate is that of a file that gives no hint of its own.
const DefaultRate = 25

// A Format has the fields of a media.VideoFormat.
type Format struct {
	Width, Height, Channels int
	Rate, PixelAspect       float64
}

// Padded returns the size rounded up to even numbers, as 4:2:0 chroma needs.
func (f Format) Padded() (width, height int) { return f.Width + f.Width%2, f.Height + f.Height%2 }

// CheckFrame returns an error unless a frame has n samples, which it calls unit.
func (f Format) CheckFrame(n int, unit string) error {
	if want := f.Width * f.Height * f.Channels; n != want {
		return fmt.Errorf("a frame of %dx%d with %d channels has %d %s, not %d", f.Width, f.Height, f.Channels, want, unit, n)
	}
	return nil
}
