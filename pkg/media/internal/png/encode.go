package png

import (
	"bytes"
	"encoding/binary"
	"hash/adler32"
	"hash/crc32"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

const (
	// stripBytes is how much is compressed in one piece. It is fixed, so that
	// the file does not depend on the number of cores.
	stripBytes = 1 << 20

	// deflateLevel is where more effort stops paying on filtered photographs.
	deflateLevel = 3

	filterUp      = 2
	filterAverage = 3
)

// A strip compresses a run of rows to a piece of the file's zlib stream.
type strip struct {
	filtered   []byte
	compressed bytes.Buffer
	deflater   *flate.Writer
	wide       [2][]byte // the current and the previous row of a 16-bit image
}

var stripPool = sync.Pool{New: func() any {
	deflater, _ := flate.NewWriter(nil, deflateLevel)
	return &strip{deflater: deflater}
}}

// Encode writes m with its metadata, compressing on all cores.
func Encode(w io.Writer, m *pixel.Buffer, d still.Metadata) error {
	colorType := [...]byte{1: gray, 2: grayAlpha, 3: rgb, 4: rgba}[m.Channels]
	head := binary.BigEndian.AppendUint32(nil, uint32(m.Width))
	head = binary.BigEndian.AppendUint32(head, uint32(m.Height))
	out := appendChunk([]byte(Signature), "IHDR", append(head, byte(m.Depth()), colorType, 0, 0, 0))
	out = appendMetadata(out, d)
	out = appendChunk(out, "IDAT", []byte{0x78, 0x5e}) // zlib's header

	rows := max(stripBytes/(m.Width*m.Channels*m.Depth()/8), 1)
	total := (m.Height + rows - 1) / rows
	strips := make([]*strip, min(total, 2*par.Workers()))
	for i := range strips {
		strips[i] = stripPool.Get().(*strip)
		defer stripPool.Put(strips[i])
	}
	checksum := adler32.New()
	for first := 0; first < total; first += len(strips) {
		batch := strips[:min(len(strips), total-first)]
		par.For(len(batch), func(_, i int) {
			top := (first + i) * rows
			batch[i].compress(m, top, min(top+rows, m.Height))
		})
		for _, s := range batch {
			checksum.Write(s.filtered)
			out = appendChunk(out, "IDAT", s.compressed.Bytes())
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

func (s *strip) compress(m *pixel.Buffer, top, bottom int) {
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
func (s *strip) row(m *pixel.Buffer, y int) []byte {
	n := m.Width * m.Channels
	if m.Pix16 == nil {
		return m.Pix[y*n:][:n]
	}
	s.wide[y%2] = pixel.AppendBigEndian(s.wide[y%2][:0], m.Pix16[y*n:][:n])
	return s.wide[y%2]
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
		*filter = filterUp
	case mostlyEqual(row, above):
		*filter = filterUp
		for i, v := range row {
			dst[i] = v - above[i]
		}
	default:
		*filter = filterAverage
		for i := range pixelBytes {
			dst[i] = row[i] - above[i]/2
		}
		for i := pixelBytes; i < len(row); i++ {
			dst[i] = row[i] - byte((int(row[i-pixelBytes])+int(above[i]))/2)
		}
	}
}

// mostlyEqual compares a sample of the bytes.
func mostlyEqual(a, b []byte) bool {
	const step = 13 // coprime to every size of pixel, so that it visits every channel
	lead := 0
	for i := 0; i < len(a); i += step {
		if a[i] == b[i] {
			lead++
		} else {
			lead--
		}
	}
	return lead > 0
}
