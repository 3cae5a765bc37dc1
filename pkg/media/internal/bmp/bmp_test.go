package bmp

import (
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
)

// files have 5x3 pixels.
var files = map[string]string{
	"bottom up": "BM............\x28\x00\x00\x00\x05\x00\x00\x00\x03\x00\x00\x00",
	"top down":  "BM............\x28\x00\x00\x00\x05\x00\x00\x00\xfd\xff\xff\xff",
	"OS/2":      "BM............\x0c\x00\x00\x00\x05\x00\x03\x00\x01\x00\x18\x00",
}

func TestEveryHeaderGivesItsSizeUnlessCutOff(t *testing.T) {
	for name, text := range files {
		if got := mediatest.Shape(mediatest.Must(Parse([]byte(text)))); got != "5x3x4, 8 bits" {
			t.Errorf("%s is %s", name, got)
		}
		_, err := Parse([]byte(text[:len(text)-1]))
		mediatest.WantError(t, err, "cut off")
	}
}

func FuzzParse(f *testing.F) {
	mediatest.Fuzz(f, Parse, []string{"BM"}, []byte(files["top down"]), []byte(files["OS/2"]))
}
