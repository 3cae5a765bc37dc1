package exif_test

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

func TestCleaningLeavesAnUprightBlockWithoutThumbnail(t *testing.T) {
	block := []byte(mediatest.EXIF(pixel.Clockwise))
	first := exif.FirstDirectory(block).Orientation()
	exif.Clean(block, first)
	if second := exif.FirstDirectory(block).Orientation(); first != pixel.Clockwise || second != pixel.Upright {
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

func TestTagsAreReadInEveryLayout(t *testing.T) {
	for name, text := range directories {
		data := []byte(text)
		d := exif.FirstDirectory(data)
		if width, height := d.Get(exif.TagWidth, 0), d.Get(exif.TagHeight, 0); width != 258 || height != 3 {
			t.Errorf("%s: the size is %dx%d", name, width, height)
		}
	}
}

func TestAddedTagsReadBackInEitherByteOrder(t *testing.T) {
	tags := []exif.Tag{
		{ID: exif.TagDescription, Type: exif.ASCII, Data: []byte("odd\x00\x00")}, exif.NewFraction(exif.TagXResolution, 0.125),
		{ID: exif.TagExifDirectory, Sub: []exif.Tag{exif.NewShort(exif.TagExifWidth, 258)}},
	}
	for _, text := range []string{"", directories["little-endian"], directories["big-endian, with a list"]} {
		d := exif.FirstDirectory(exif.Add([]byte(text), tags))
		got := d.Tags(exif.TagDescription, exif.TagXResolution, exif.TagExifDirectory)
		if !reflect.DeepEqual(got, tags) || d.Fraction(exif.TagXResolution) != 0.125 || d.Sub(exif.TagExifDirectory).Get(exif.TagExifWidth, 0) != 258 || text != "" && d.Get(exif.TagWidth, 0) != 258 {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func FuzzTagsSurviveAMove(f *testing.F) {
	f.Add([]byte(mediatest.EXIF(pixel.Clockwise)))
	for _, text := range directories {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		exif.Clean(slices.Clone(data), pixel.Clockwise)
		tags := exif.FirstDirectory(data).Descriptive()
		exif.Add(data, tags)
		if again := exif.FirstDirectory(exif.Add(nil, tags)).Descriptive(); !reflect.DeepEqual(again, tags) {
			t.Errorf("%v come back as %v", tags, again)
		}
	})
}
