package png

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"encoding/hex"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

const (
	xmpKeyword = "XML:com.adobe.xmp"

	// maxInflated is far above any real profile or text, and bounds what a small
	// file can make of all its chunks together.
	maxInflated = 32 << 20

	fixedPoint = 100_000 // gAMA's and cHRM's numbers count this many to 1
)

// A chunkReader gathers the metadata of a file.
type chunkReader struct {
	*still.Header

	inflated int
}

func (r *chunkReader) inflate(data []byte) []byte {
	z, err := zlib.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil
	}
	out, err := io.ReadAll(io.LimitReader(z, int64(maxInflated-r.inflated)))
	if r.inflated += len(out); err != nil || r.inflated == maxInflated {
		return nil
	}
	return out
}

func (r *chunkReader) read(kind string, body []byte) {
	d := &r.Metadata
	number := func(i int) float64 { return float64(binary.BigEndian.Uint32(body[4*i:])) }
	keep := func() { d.Blocks = append(d.Blocks, still.Block{Kind: kind, Data: slices.Clone(body)}) }
	switch {
	case kind == "iCCP":
		if _, rest, _ := bytes.Cut(body, []byte{0}); len(rest) > 1 {
			d.Profile = r.inflate(rest[1:])
		}
	case kind == "cICP" && len(body) == 4:
		d.Color.Primaries, d.Color.Transfer = int(body[0]), int(body[1])
		keep()
	case kind == "gAMA" && len(body) == 4 && number(0) > 0:
		d.Color.Gamma = fixedPoint / number(0)
		keep()
	case kind == "cHRM" && len(body) == 32:
		for i := range d.Color.Chromaticities {
			d.Color.Chromaticities[i] = number(i) / fixedPoint
		}
		keep()
	case kind == "sRGB" || kind == "mDCV" || kind == "cLLI":
		keep()
	case kind == "pHYs" && len(body) == 9:
		d.Resolution = still.NewResolution(number(0), number(1), float64(body[8]&1)*still.Metres)
	case kind == "eXIf":
		r.Orientation = d.SetEXIF(body)
	case kind == "acTL" && len(body) == 8:
		r.Pages = int(number(0))
	case (kind == "tEXt" || kind == "zTXt" || kind == "iTXt") && !r.takeText(kind, body):
		keep()
	}
}

// takeText reports whether a chunk of text is not to be copied as it is, because
// it holds other metadata.
func (r *chunkReader) takeText(kind string, body []byte) bool {
	keyword, text, _ := bytes.Cut(body, []byte{0})
	name, raw := strings.CutPrefix(strings.ToLower(string(keyword)), "raw profile type ")
	if !raw && string(keyword) != xmpKeyword {
		// ImageMagick repeats EXIF's fields as text.
		return strings.HasPrefix(name, "exif:thumbnail") ||
			slices.Contains([]string{"exif:orientation", "exif:pixelxdimension", "exif:pixelydimension", "tiff:orientation"}, name)
	}
	switch {
	case kind == "zTXt" && len(text) > 0:
		text = r.inflate(text[1:])
	case kind == "iTXt" && len(text) > 2:
		compressed, fields := text[0] != 0, bytes.SplitN(text[2:], []byte{0}, 3) // after a language and a translated keyword
		if text = fields[len(fields)-1]; compressed {
			text = r.inflate(text)
		}
	}
	if words := bytes.Fields(text); raw && len(words) > 2 { // a name, a length and lines of digits
		text, _ = hex.AppendDecode(nil, bytes.Join(words[2:], nil))
	}
	switch d := &r.Metadata; {
	case !raw || name == "xmp":
		d.XMP = slices.Clone(text)
	case name == "exif" || name == "app1":
		d.SetEXIF(text) // viewers do not turn by this one
	case name == "8bim":
		d.Photoshop = text
	default:
		return false
	}
	return true
}

// appendMetadata appends the chunks that state d.
func appendMetadata(out []byte, d still.Metadata) []byte {
	blocks := d.BlocksFor("PNG")
	if c := d.Color; d.Format != "PNG" && c.NeedsProfile() && c.Primaries != 0 {
		if !c.HDR() {
			c.Transfer = still.SRGB
		}
		if c.Primaries == still.Unspecified {
			c.Primaries = still.BT2020
		}
		out = appendChunk(out, "cICP", []byte{byte(c.Primaries), byte(c.Transfer), 0, 1}) // RGB, of full range
	}
	if d.Profile != nil {
		body := bytes.NewBufferString("ICC profile\x00\x00")
		z := zlib.NewWriter(body)
		_, _ = z.Write(d.Profile) // to memory, which cannot fail
		_ = z.Close()
		out = appendChunk(out, "iCCP", body.Bytes())
	}
	if d.Resolution.X > 0 {
		x, y, absolute := d.Resolution.Whole(still.Metres, math.MaxInt32)
		body := append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, x), y), 0)
		if absolute {
			body[8] = 1
		}
		out = appendChunk(out, "pHYs", body)
	}
	if d.EXIF != nil {
		out = appendChunk(out, "eXIf", d.EXIF)
	}
	if d.XMP != nil {
		out = appendChunk(out, "iTXt", append([]byte(xmpKeyword+"\x00\x00\x00\x00\x00"), d.XMP...))
	}
	for _, b := range blocks {
		out = appendChunk(out, b.Kind, b.Data)
	}
	return out
}
