package report

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"

	"github.com/disintegration/imaging"
)

// Pictures are kept at about twice the size at which they are shown.
const (
	thumbnailWidth, thumbnailHeight = 224, 144
	plateSide                       = 1600
)

// Thumbnail returns a picture as a JPEG file of the size that the pages need,
// which is a few kilobytes.
func Thumbnail(picture image.Image) []byte { return shrunk(picture, thumbnailWidth, thumbnailHeight) }

func shrunk(picture image.Image, width, height int) []byte {
	if picture == nil || picture.Bounds().Empty() {
		return nil
	}
	var file bytes.Buffer
	_ = jpeg.Encode(&file, imaging.Fit(picture, width, height, imaging.Box), &jpeg.Options{Quality: 82}) // fails only on a huge picture
	return file.Bytes()
}

func jpegURL(file []byte) template.URL { return dataURL("image/jpeg", file) }

func dataURL(kind string, file []byte) template.URL {
	if len(file) == 0 {
		return ""
	}
	return template.URL("data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(file))
}

// heatRamp runs from never to most often. The legend in report.css repeats it.
var heatRamp = [...]color.NRGBA{{70, 20, 140, 0}, {120, 30, 160, 130}, {215, 55, 95, 170}, {250, 140, 20, 195}, {255, 240, 110, 215}}

// heatURL colours a grey picture, unless it is all black. The scale is the square
// root of the share of its peak, so that one busy door does not hide a path taken once.
func heatURL(heat image.Image) template.URL {
	if heat == nil {
		return ""
	}
	bounds := heat.Bounds()
	var levels []float64
	peak := 0.0
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			level, _, _, _ := heat.At(x, y).RGBA()
			levels, peak = append(levels, float64(level)), max(peak, float64(level))
		}
	}
	if peak == 0 {
		return ""
	}
	coloured := image.NewPaletted(bounds, heatPalette())
	for i, level := range levels {
		coloured.Pix[i] = uint8(math.Round(255 * math.Sqrt(level/peak)))
	}
	var file bytes.Buffer
	_ = png.Encode(&file, coloured) // fails only on an empty picture
	return dataURL("image/png", file.Bytes())
}

func heatPalette() color.Palette {
	palette := make(color.Palette, 256)
	for i := range palette {
		at := float64(i*(len(heatRamp)-1)) / 255
		k := min(int(at), len(heatRamp)-2)
		mix := func(a, b uint8) uint8 { return uint8(float64(a) + (at-float64(k))*(float64(b)-float64(a))) }
		a, b := heatRamp[k], heatRamp[k+1]
		palette[i] = color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), mix(a.A, b.A)}
	}
	return palette
}
