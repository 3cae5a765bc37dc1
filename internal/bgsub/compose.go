package bgsub

import "github.com/proxproj/proxproj/pkg/media"

// tint colours the objects in the overlay.
var tint = [3]uint8{255, 96, 0}

// compose draws one of the outputs that show a frame's objects.
func compose(o Output, dst *media.Image, frame, mask []uint8) {
	switch o {
	case Foreground:
		drawForeground(dst.Pix, frame, mask)
	case Overlay:
		drawOverlay(dst.Pix, frame, mask, dst.Metadata.White())
	case Cutout:
		drawCutout(dst.Pix, frame, mask)
	default:
	}
}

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

// drawOverlay draws a frame as RGB, with its objects tinted.
func drawOverlay(dst, frame, mask []uint8, white uint8) {
	tint := dimmed(tint, white)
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
}
