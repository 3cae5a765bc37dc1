package exif

import (
	"bytes"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

func TestTakingTheOrientationLeavesAnUprightBlockWithoutThumbnail(t *testing.T) {
	block := []byte(mediatest.EXIF(pixel.Clockwise))
	if first, second := TakeOrientation(block), TakeOrientation(block); first != pixel.Clockwise || second != pixel.Upright {
		t.Errorf("the orientation is %d, and then %d", first, second)
	}
	if bytes.Contains(block, []byte(mediatest.Thumbnail)) || !bytes.Contains(block, []byte("Cam")) {
		t.Errorf("the block is now %q", block)
	}
}

// directories hold a width of 258 and a height of 3.
var directories = map[string]string{
	"little-endian": "II*\x00\x08\x00\x00\x00\x02\x00" +
		"\x00\x01\x03\x00\x01\x00\x00\x00\x02\x01\x00\x00" + "\x01\x01\x04\x00\x01\x00\x00\x00\x03\x00\x00\x00",
	"big-endian, with a list": "MM\x00*\x00\x00\x00\x0e\x01\x02\x00\x00\x00\x00\x00\x02" +
		"\x01\x00\x00\x03\x00\x00\x00\x03\x00\x00\x00\x08" + "\x01\x01\x00\x01\x00\x00\x00\x01\x03\x00\x00\x00",
	"BigTIFF": "II+\x00\x08\x00\x00\x00\x10\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00" +
		"\x00\x01\x10\x00\x01\x00\x00\x00\x00\x00\x00\x00\x02\x01\x00\x00\x00\x00\x00\x00" +
		"\x01\x01\x03\x00\x01\x00\x00\x00\x00\x00\x00\x00\x03\x00\x00\x00\x00\x00\x00\x00",
}

func TestTagsAreReadAndEditedInEveryLayout(t *testing.T) {
	for name, text := range directories {
		data := []byte(text)
		d := FirstDirectory(data)
		if width, height := d.Get(TagWidth, 0), d.Get(TagHeight, 0); width != 258 || height != 3 {
			t.Errorf("%s: the size is %dx%d", name, width, height)
		}
		d.Set(TagWidth, 515)
		d.KeepOnly([]int{TagWidth})
		if d = FirstDirectory(data); d.Get(TagWidth, 0) != 515 || d.Has(TagHeight) {
			t.Errorf("%s: the edits give %q", name, data)
		}
	}
}

func FuzzKeepOnlyRemovesEveryOtherTag(f *testing.F) {
	f.Add([]byte(mediatest.EXIF(pixel.Clockwise)))
	for _, text := range directories {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		TakeOrientation(slices.Clone(data))
		d := FirstDirectory(slices.Clone(data))
		d.KeepOnly([]int{TagWidth})
		for entry := range slices.Chunk(d.entries, 4+2*d.word) {
			if tag := d.order.Uint16(entry); tag != 0 && tag != TagWidth {
				t.Errorf("tag %d is left", tag)
			}
		}
	})
}
