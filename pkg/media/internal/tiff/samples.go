package tiff

import (
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// interpret turns stored samples, which it may change, into grey or RGB and
// whatever follows those.
func (l layout) interpret(m *pixel.Buffer, c still.Codecs) *pixel.Buffer {
	pixels, top := m.Width*m.Height, 1<<l.bits-1
	stored := func(i int) int { return min(int(m.At(i)>>(16-m.Depth())), top) }
	var colors *pixel.Buffer
	if l.model == palette {
		colors = l.lookUp(m, stored)
	}
	if l.bits != m.Depth() {
		for i := range pixels * m.Channels {
			m.Set(i, uint16((stored(i)*0xffff+top/2)/top))
		}
	}
	switch l.model {
	case whiteIsZero:
		for i := range pixels {
			m.Set(i*m.Channels, ^m.At(i*m.Channels))
		}
	case cmyk:
		colors = c.FromInks(m.Oriented(pixel.Upright, []int{0, 1, 2, 3}), l.profile)
	}
	if colors != nil && m.Channels > colorChannels[l.model] {
		colors = colors.Convert(4, m.Depth())
		for i := range pixels {
			colors.Set(4*i+3, m.At((i+1)*m.Channels-1))
		}
	}
	if colors != nil {
		m = colors
	}
	if l.multiplied {
		m.Unpremultiply()
	}
	if l.model == palette && m.Channels == 3 && m.Colorless() {
		return m.Convert(1, m.Depth())
	}
	return m
}

func (l layout) lookUp(m *pixel.Buffer, stored func(i int) int) *pixel.Buffer {
	colors, scale := pixel.New(m.Width, m.Height, 3, m.Depth()), 1
	if slices.Max(l.colorMap) < 256 { // as some programs wrongly write it
		scale = pixel.Widen
	}
	for i := range 3 * m.Width * m.Height {
		v := uint16(scale * l.colorMap[i%3<<l.bits+stored(i/3*m.Channels)])
		if m.Depth() == 8 && v%256 == 0 { // and others shift 8 bits up
			v += v >> 8
		}
		colors.Set(i, v)
	}
	return colors
}
