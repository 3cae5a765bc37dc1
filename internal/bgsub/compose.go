package bgsub

import (
	"image"

	"github.com/proxproj/proxproj/internal/bgsub/scene"
)

// The overlay's colours, which colour-blind viewers can tell apart.
var (
	tint   = [3]uint8{255, 96, 0}
	boxInk = [3]uint8{0, 200, 255}
)

// drawForeground draws the objects of a frame on black.
func drawForeground(dst, frame, mask []uint8) {
	channels := len(frame) / len(mask)
	clear(dst)
	for p, m := range mask {
		if m != 0 {
			copy(dst[p*channels:], frame[p*channels:][:channels])
		}
	}
}

// drawCutout draws them as RGBA on transparent black.
func drawCutout(dst, frame, mask []uint8) {
	channels := len(frame) / len(mask)
	clear(dst)
	for p, m := range mask {
		if m != 0 {
			for c := range 3 {
				dst[4*p+c] = frame[p*channels+min(c, channels-1)]
			}
			dst[4*p+3] = 255
		}
	}
}

// drawOverlay draws a frame as RGB, with its objects tinted and boxed. No ink is
// brighter than white, which in HDR is far from the brightest sample.
func drawOverlay(dst, frame, mask []uint8, width int, boxes []scene.Box, white uint8) {
	tint, boxInk := tint, boxInk
	for c := range 3 {
		tint[c], boxInk[c] = uint8(int(tint[c])*int(white)/255), uint8(int(boxInk[c])*int(white)/255)
	}
	if len(frame) == len(dst) {
		copy(dst, frame)
	} else {
		for p, v := range frame {
			dst[3*p], dst[3*p+1], dst[3*p+2] = v, v, v
		}
	}
	for p, m := range mask {
		if m != 0 {
			for c, t := range tint {
				dst[3*p+c] = uint8((3*int(dst[3*p+c]) + 2*int(t)) / 5)
			}
		}
	}
	// Lines keep their look when a large frame is fitted to a screen.
	thickness := max(1, min(width, len(mask)/width)/270)
	for _, box := range boxes {
		inner := box.Inset(thickness)
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for x := box.Min.X; x < box.Max.X; x++ {
				if image.Pt(x, y).In(inner) {
					x = inner.Max.X - 1
					continue
				}
				copy(dst[3*(y*width+x):], boxInk[:])
			}
		}
	}
}
