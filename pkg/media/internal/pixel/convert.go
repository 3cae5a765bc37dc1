package pixel

import (
	"image"
	"image/color"
)

// FromImage copies src at 8 bits a sample, with alpha only if it is not opaque.
func FromImage(src image.Image) *Buffer {
	box := src.Bounds()
	b := New(box.Dx(), box.Dy(), 4, 8)
	at := func(x, y int) color.NRGBA { return color.NRGBAModel.Convert(src.At(x, y)).(color.NRGBA) }
	if rgba, ok := src.(*image.RGBA); ok && rgba.Opaque() {
		at = func(x, y int) color.NRGBA { return color.NRGBA(rgba.RGBAAt(x, y)) }
	}
	for y := range b.Height {
		for x := range b.Width {
			c, p := at(box.Min.X+x, box.Min.Y+y), b.Pix[4*(y*b.Width+x):]
			p[0], p[1], p[2], p[3] = c.R, c.G, c.B, c.A
		}
	}
	return b.WithoutOpaqueAlpha()
}

// WithoutOpaqueAlpha returns 8-bit RGBA as RGB if that loses nothing.
func (b *Buffer) WithoutOpaqueAlpha() *Buffer {
	if b.Opaque() {
		return b.Convert(3, 8)
	}
	return b
}

// Unpremultiply divides the colours by alpha.
func (b *Buffer) Unpremultiply() {
	for i := range b.Width * b.Height {
		last := (i+1)*b.Channels - 1
		alpha := uint32(b.At(last))
		for k := i * b.Channels; k < last && alpha > 0; k++ {
			b.Set(k, uint16(min((uint32(b.At(k))*0xffff+alpha/2)/alpha, 0xffff)))
		}
	}
}

// Convert returns the pixels with the given channels and depth, copied if need be.
func (b *Buffer) Convert(channels, depth int) *Buffer {
	if channels == b.Channels && depth == b.Depth() {
		return b
	}
	out := New(b.Width, b.Height, channels, depth)
	if b.Depth() == 8 && depth == 8 && b.convertFrame(out) {
		return out
	}
	for i := range b.Width * b.Height {
		c := b.Color(i)
		samples := [4]uint16{c.R, c.G, c.B, c.A}
		if channels < 3 {
			samples[0], samples[1] = Luma(c.R, c.G, c.B), c.A
		}
		for k, v := range samples[:channels] {
			out.Set(i*channels+k, v)
		}
	}
	return out
}

// convertFrame is the fast path for the 8-bit conversions that every frame of a
// folder may need. It reports whether this is one of them.
func (b *Buffer) convertFrame(out *Buffer) bool {
	switch {
	case out.Channels == 3 && b.Channels == 4:
		b.CopyTo(out, Upright, []int{0, 1, 2})
	case out.Channels == 3:
		b.CopyTo(out, Upright, []int{0, 0, 0})
	case out.Channels == 1 && b.Channels >= 3:
		for i := range out.Pix {
			p := b.Pix[i*b.Channels:][:3]
			out.Pix[i] = Luma(p[0], p[1], p[2])
		}
	default:
		return false
	}
	return true
}

// Luma weighs the channels as ITU-R BT.601 does: 0.299, 0.587 and 0.114 in units
// of 1/65536. The weights add up to 65536, so a grey keeps its level.
func Luma[T Sample](r, g, b T) T {
	return T((19595*uint32(r) + 38470*uint32(g) + 7471*uint32(b) + 1<<15) >> 16)
}
