package inpaint

import (
	"encoding/hex"
	"errors"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

	"github.com/proxproj/proxproj/pkg/media"
)

// A Key is a colour, as a flag's value. The zero value is no colour.
type Key struct {
	rgb [3]uint8
	set bool
}

// Set reads ff00ff, #f0f, 255,0,255 or magenta.
func (k *Key) Set(text string) error {
	rgb, ok := parseColour(strings.ToLower(strings.TrimSpace(text)))
	if !ok {
		return errors.New("not a colour such as magenta, ff00ff or 255,0,255")
	}
	*k = Key{rgb, true}
	return nil
}

func parseColour(text string) (rgb [3]uint8, ok bool) {
	if c, ok := colornames.Map[text]; ok {
		return [3]uint8{c.R, c.G, c.B}, true
	}
	if parts := strings.Split(text, ","); len(parts) == len(rgb) {
		for i, part := range parts {
			v, err := strconv.ParseUint(strings.TrimSpace(part), 10, 8)
			if err != nil {
				return rgb, false
			}
			rgb[i] = uint8(v)
		}
		return rgb, true
	}
	digits := []byte(strings.TrimPrefix(text, "#"))
	if d := digits; len(d) == len(rgb) {
		digits = []byte{d[0], d[0], d[1], d[1], d[2], d[2]}
	}
	if len(digits) != 2*len(rgb) {
		return rgb, false
	}
	_, err := hex.Decode(rgb[:], digits)
	return rgb, err == nil
}

// String returns a form that Set reads back, or nothing for no colour.
func (k *Key) String() string {
	if !k.set {
		return ""
	}
	return hex.EncodeToString(k.rgb[:])
}

// Type names the value in the help.
func (*Key) Type() string { return "colour" }

func (k *Key) isGrey() bool { return k.rgb[0] == k.rgb[1] && k.rgb[1] == k.rgb[2] }

// mark adds the pixels whose every channel is within tolerance of the key, in
// 8-bit levels. So a tolerance of zero is exact at any depth.
func (k *Key) mark(marked []bool, picture *media.Image, tolerance int) {
	const level = 0xffff / 0xff
	near := func(v uint16, key uint8) bool {
		d := int(v) - level*int(key)
		return max(d, -d) <= level*tolerance
	}
	for y := range picture.Height {
		for x := range picture.Width {
			if c := picture.NRGBA64At(x, y); near(c.R, k.rgb[0]) && near(c.G, k.rgb[1]) && near(c.B, k.rgb[2]) {
				marked[y*picture.Width+x] = true
			}
		}
	}
}
