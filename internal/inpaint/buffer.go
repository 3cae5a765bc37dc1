package inpaint

import (
	"cmp"
	"iter"
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/pkg/media"
)

// A sample is one channel of a pixel, or one entry of a matrix.
type sample interface{ uint8 | uint16 | float64 }

// A buffer is the user's data in its own type, row after row.
type buffer[T sample] struct {
	width, height int
	channels      int
	colours       int     // the channels other than alpha, which is last
	peak          float64 // the largest sample, or zero for a matrix, which has none
	pix           []T
}

func imageBuffer[T sample](m *media.Image, pix []T) buffer[T] {
	r := buffer[T]{m.Width, m.Height, m.Channels, m.Channels, math.Exp2(float64(m.Depth())) - 1, pix}
	if m.HasAlpha() {
		r.colours--
	}
	return r
}

func matrixBuffer(data []float64, cols int) buffer[float64] {
	return buffer[float64]{width: cols, height: len(data) / cols, channels: 1, colours: 1, pix: data}
}

// nearest returns the sample nearest to v.
func (r buffer[T]) nearest(v float64) T {
	if r.peak == 0 {
		return T(v)
	}
	return T(min(max(v, 0), r.peak) + 0.5)
}

// known yields the index of each known sample other than alpha.
func (r buffer[T]) known(missing []bool) iter.Seq[int] {
	return func(yield func(int) bool) {
		for pixel, gone := range missing {
			for c := 0; !gone && c < r.colours; c++ {
				if !yield(pixel*r.channels + c) {
					return
				}
			}
		}
	}
}

// A view shows a buffer as the patch method wants it: with the known samples
// spanning 0 to 1, and with colour multiplied by alpha, so that the colours
// hidden under transparent pixels do not spread. An alpha that is the same at
// every known pixel is left out.
type view[T sample] struct {
	buffer[T]

	low, span float64
	blended   bool // whether alpha varies
	opacity   T    // its value if not
}

func newView[T sample](r buffer[T], missing []bool) view[T] {
	v := view[T]{buffer: r}
	var low, high T
	first := true
	for pixel, gone := range missing {
		if gone {
			continue
		}
		samples := r.pix[pixel*r.channels:][:r.channels]
		if first {
			low, high, v.opacity, first = samples[0], samples[0], samples[r.channels-1], false
		}
		if r.colours < r.channels && samples[r.colours] != v.opacity {
			v.blended, v.span = true, r.peak // the scale of alpha, whatever colours it hides
			return v
		}
		for _, s := range samples[:r.colours] {
			low, high = min(low, s), max(high, s)
		}
	}
	v.low, v.span = float64(low), cmp.Or(float64(high-low), 1)
	return v
}

// Size implements [tiling.Source].
func (v view[T]) Size() lanes.Shape {
	s := lanes.Shape{Width: v.width, Height: v.height, Channels: v.colours}
	if v.blended {
		s.Channels++
	}
	return s
}

// Read implements [tiling.Source]. A matrix's NaN reads as zero.
func (v view[T]) Read(dst []float32, x, y int) {
	src, step := v.pix[(y*v.width+x)*v.channels:], v.Size().Channels
	for i, j := 0, 0; i < len(dst); i, j = i+step, j+v.channels {
		scale := 1 / v.span
		if v.blended {
			alpha := float64(src[j+v.colours]) / v.peak
			dst[i+v.colours], scale = float32(alpha), scale*alpha
		}
		for c, s := range src[j:][:v.colours] {
			if dst[i+c] = 0; !math.IsNaN(float64(s)) {
				dst[i+c] = float32((float64(s) - v.low) * scale)
			}
		}
	}
}

// Write implements [tiling.Picture].
func (v view[T]) Write(src []float32, x, y int) {
	dst, step := v.pix[(y*v.width+x)*v.channels:], v.Size().Channels
	for i, j := 0, 0; i < len(src); i, j = i+step, j+v.channels {
		scale, opacity := v.span, v.opacity
		if v.blended {
			alpha := float64(src[i+v.colours])
			scale, opacity = scale/max(alpha, 1/v.peak), v.nearest(alpha*v.peak)
		}
		for c, s := range src[i:][:v.colours] {
			dst[j+c] = v.nearest(v.low + scale*float64(s))
		}
		if v.colours < v.channels {
			dst[j+v.colours] = opacity
		}
	}
}
