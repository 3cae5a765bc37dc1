package mediatest

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// A Parser is the Parse of a format's package.
type Parser func([]byte) (*still.Header, error)

// Codecs returns codecs of which those for whole images answer with decode. The
// others make up samples.
func Codecs(decode func(data []byte, h *still.Header) (*pixel.Buffer, error)) still.Codecs {
	return still.Codecs{
		OpenCV: decode,
		JPEG:   decode,
		FFmpeg: func(_ string, data []byte, h *still.Header) (*pixel.Buffer, error) { return decode(data, h) },
		TIFF: func(_ *io.SectionReader, _ int64, dst *pixel.Buffer) error {
			*dst = *Noise(dst.Width, dst.Height, dst.Channels, dst.Depth())
			return nil
		},
		FromInks: func(inks *pixel.Buffer, _ []byte) *pixel.Buffer { return inks.Convert(3, inks.Depth()) },
	}
}

// Shape prints a header's size, channels and depth, as in "5x3x1, 8 bits".
func Shape(h *still.Header) string {
	return fmt.Sprintf("%dx%dx%d, %d bits", h.Width, h.Height, h.Channels, h.Depth)
}

// Fuzz checks that whatever begins with one of the magic strings either fails to
// parse or decodes to what its header says. The codecs make up the pixels.
func Fuzz(f *testing.F, parse Parser, magic []string, seeds ...[]byte) {
	const maxPixels = 1 << 14
	for _, seed := range seeds {
		f.Add(seed)
	}
	codecs := Codecs(func(_ []byte, h *still.Header) (*pixel.Buffer, error) {
		return Noise(h.Width, h.Height, h.Channels, h.Depth).Oriented(h.Orientation, nil), nil
	})
	f.Fuzz(func(t *testing.T, data []byte) {
		if !slices.ContainsFunc(magic, func(m string) bool { return bytes.HasPrefix(data, []byte(m)) }) {
			return
		}
		h, err := parse(slices.Clone(data))
		if err != nil || min(h.Width, h.Height) < 1 || float64(h.Width)*float64(h.Height) > maxPixels {
			return
		}
		h.Metadata.Settle(h.Orientation)
		if m, err := h.Decode(codecs); err == nil {
			CheckAgainstHeader(t, m, h)
		}
	})
}

// CheckAgainstHeader fails the test unless m is whole and as h describes it.
func CheckAgainstHeader(t *testing.T, m *pixel.Buffer, h *still.Header) {
	t.Helper()
	Check(t, m.Check())
	if width, height := h.Size(); width != m.Width || height != m.Height || h.Channels < m.Channels {
		t.Errorf("the header says %dx%dx%d of %dx%dx%d", width, height, h.Channels, m.Width, m.Height, m.Channels)
	}
}
