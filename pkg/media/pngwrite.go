package media

import (
	"bytes"
	"encoding/binary"
	"hash/adler32"
	"hash/crc32"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"

	"github.com/proxproj/proxproj/internal/machine/par"
)

// PNG is written here because neither OpenCV nor image/png can write grey with
// alpha or carry metadata, and both use one core.

const (
	// pngStripBytes is how much is compressed in one piece. It is fixed, so that
	// the file does not depend on the number of cores.
	pngStripBytes = 1 << 20

	// pngLevel is where more effort stops paying on filtered photographs.
	pngLevel = 3

	pngFilterUp      = 2
	pngFilterAverage = 3
)

// A pngStrip compresses a run of rows to a piece of the file's zlib stream.
type pngStrip struct {
	filtered   []byte
	compressed bytes.Buffer
	deflater   *flate.Writer
	wide       [2][]byte // the current and the previous row of a 16-bit image
}

var pngStrips = sync.Pool{New: func() any {
	deflater, _ := flate.NewWriter(nil, pngLevel)
	return &pngStrip{deflater: deflater}
}}

func encodePNG(w io.Writer, m *Image) error {
	colorType := [...]byte{1: pngGray, 2: pngGrayAlpha, 3: pngRGB, 4: pngRGBA}[m.Channels]
	head := binary.BigEndian.AppendUint32(nil, uint32(m.Width))
	head = binary.BigEndian.AppendUint32(head, uint32(m.Height))
	out := appendChunk([]byte(pngSignature), "IHDR", append(head, byte(m.Depth()), colorType, 0, 0, 0))
	for _, b := range m.Metadata.blocksFor("PNG", m) {
		out = appendChunk(out, b.kind, b.data)
	}
	out = appendChunk(out, "IDAT", []byte{0x78, 0x5e}) // zlib's header

	rows := max(pngStripBytes/(m.Width*m.Channels*m.Depth()/8), 1)
	total := (m.Height + rows - 1) / rows
	strips := make([]*pngStrip, min(total, 2*par.Workers()))
	for i := range strips {
		strips[i] = pngStrips.Get().(*pngStrip)
		defer pngStrips.Put(strips[i])
	}
	checksum := adler32.New()
	for first := 0; first < total; first += len(strips) {
		batch := strips[:min(len(strips), total-first)]
		par.For(len(batch), func(_, i int) {
			top := (first + i) * rows
			batch[i].compress(m, top, min(top+rows, m.Height))
		})
		for _, strip := range batch {
			checksum.Write(strip.filtered)
			out = appendChunk(out, "IDAT", strip.compressed.Bytes())
		}
		if _, err := w.Write(out); err != nil {
			return err
		}
		out = out[:0]
	}
	_, err := w.Write(appendChunk(appendChunk(out, "IDAT", checksum.Sum(nil)), "IEND", nil))
	return err
}

func appendChunk(out []byte, kind string, body []byte) []byte {
	out = binary.BigEndian.AppendUint32(out, uint32(len(body)))
	start := len(out)
	out = append(append(out, kind...), body...)
	return binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE(out[start:]))
}

func (s *pngStrip) compress(m *Image, top, bottom int) {
	pixelBytes := m.Channels * m.Depth() / 8
	n := m.Width * pixelBytes
	s.filtered = append(s.filtered[:0], make([]byte, (bottom-top)*(n+1))...)
	var above []byte
	if top > 0 {
		above = s.row(m, top-1)
	}
	for y := top; y < bottom; y++ {
		row := s.row(m, y)
		filterRow(s.filtered[(y-top)*(n+1):][:n+1], row, above, pixelBytes)
		above = row
	}
	// Writing to a bytes.Buffer cannot fail. Flush ends on a byte boundary, so
	// that the next strip can follow.
	s.compressed.Reset()
	s.deflater.Reset(&s.compressed)
	_, _ = s.deflater.Write(s.filtered)
	if bottom == m.Height {
		_ = s.deflater.Close()
	} else {
		_ = s.deflater.Flush()
	}
}

// row returns the bytes of row y, which stay valid while the next is fetched.
func (s *pngStrip) row(m *Image, y int) []byte {
	n := m.Width * m.Channels
	if m.Pix16 == nil {
		return m.Pix[y*n:][:n]
	}
	row := s.wide[y%2][:0]
	for _, v := range m.Pix16[y*n:][:n] {
		row = binary.BigEndian.AppendUint16(row, v)
	}
	s.wide[y%2] = row
	return row
}

// filterRow writes a filter's number and the row's differences from its
// prediction to dst, which is zeroed. A row that mostly repeats the one above,
// as in masks and drawings, is predicted by that; others by the mean of the
// left and upper neighbours, which suits photographs.
func filterRow(dst, row, above []byte, pixelBytes int) {
	filter, dst := &dst[0], dst[1:]
	switch {
	case above == nil:
		copy(dst, row)
	case bytes.Equal(row, above):
		*filter = pngFilterUp
	case mostlyEqual(row, above):
		*filter = pngFilterUp
		for i, v := range row {
			dst[i] = v - above[i]
		}
	default:
		*filter = pngFilterAverage
		for i := range pixelBytes {
			dst[i] = row[i] - above[i]/2
		}
		for i := pixelBytes; i < len(row); i++ {
			dst[i] = row[i] - byte((int(row[i-pixelBytes])+int(above[i]))/2)
		}
	}
}

// mostlyEqual compares a sample of the bytes, at a step that visits every
// channel.
func mostlyEqual(a, b []byte) bool {
	lead := 0
	for i := 0; i < len(a); i += 13 {
		if a[i] == b[i] {
			lead++
		} else {
			lead--
		}
	}
	return lead > 0
}
