package table

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/x448/float16"
)

// The format is parsed here because npyio panics on a damaged header and reads
// a file that is cut off as zeros.

const (
	npyMagic = "\x93NUMPY"

	// npyMaxHeader is far above the 128 bytes that a matrix's header takes.
	npyMaxHeader = 1 << 16
)

var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(\w+)['"]`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\dL,\s]*)\)`)
	digits     = regexp.MustCompile(`\d+`)
)

// npyDecoders turn the little-endian bytes of each real type into a number.
var npyDecoders = map[string]func([]byte) float64{
	"b1":  func(b []byte) float64 { return float64(min(b[0], 1)) },
	"u1":  func(b []byte) float64 { return float64(b[0]) },
	"u2":  func(b []byte) float64 { return float64(binary.LittleEndian.Uint16(b)) },
	"u4":  func(b []byte) float64 { return float64(binary.LittleEndian.Uint32(b)) },
	"u8":  func(b []byte) float64 { return float64(binary.LittleEndian.Uint64(b)) },
	"i1":  func(b []byte) float64 { return float64(int8(b[0])) },
	"i2":  func(b []byte) float64 { return float64(int16(binary.LittleEndian.Uint16(b))) },
	"i4":  func(b []byte) float64 { return float64(int32(binary.LittleEndian.Uint32(b))) },
	"i8":  func(b []byte) float64 { return float64(int64(binary.LittleEndian.Uint64(b))) },
	"f2":  func(b []byte) float64 { return float64(float16.Frombits(binary.LittleEndian.Uint16(b)).Float32()) },
	"f4":  func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) },
	"f8":  func(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) },
	"f16": longDouble,
}

// longDouble reads the long double of this kind of processor, as NumPy does:
// x86's 80 bits, or else IEEE's 128. Both have a sign and 15 bits of exponent in
// their head; x86 alone stores the fraction's leading 1, which is shifted out.
func longDouble(b []byte) float64 {
	le := binary.LittleEndian
	head, fraction := le.Uint16(b[14:]), le.Uint64(b[6:])
	if runtime.GOARCH == "amd64" {
		head, fraction = le.Uint16(b[8:]), le.Uint64(b)<<1
	}
	const top = 1<<15 - 1 // the exponent of infinity and NaN; half of it is the bias
	if head&top == top && fraction != 0 {
		return math.NaN()
	}
	// As a float64, the top exponent overflows to infinity and the lowest is 0.
	v := math.Ldexp(1+math.Ldexp(float64(fraction), -64), int(head&top)-top/2)
	return math.Copysign(v, float64(int16(head)))
}

type npyHeader struct {
	kind               string // such as "f8"
	bigEndian, fortran bool
	shape              []int
}

func readNPYHeader(r *bufio.Reader) (h npyHeader, err error) {
	errDamaged := errors.New("its header is damaged")
	start, err := r.Peek(len(npyMagic) + 6)
	if err != nil {
		return h, errDamaged
	}
	skip, length := 10, int(binary.LittleEndian.Uint16(start[8:]))
	if major := start[6]; major > 1 {
		skip, length = 12, int(binary.LittleEndian.Uint32(start[8:]))
	}
	text := make([]byte, skip+min(length, npyMaxHeader))
	if _, err := io.ReadFull(r, text); err != nil || length > npyMaxHeader {
		return h, errDamaged
	}
	kind, order, shape := npyType.FindSubmatch(text), npyFortran.FindSubmatch(text), npyShape.FindSubmatch(text)
	if order == nil || shape == nil {
		return h, errDamaged
	}
	if kind == nil || npyDecoders[string(kind[2])] == nil {
		return h, errors.New("its entries are not real numbers; save it with an integer or float dtype")
	}
	h = npyHeader{kind: string(kind[2]), bigEndian: string(kind[1]) == ">", fortran: string(order[1]) == "True"}
	for _, number := range digits.FindAll(shape[1], -1) {
		n, err := strconv.Atoi(string(number))
		if err != nil {
			return h, errDamaged
		}
		h.shape = append(h.shape, n)
	}
	return h, nil
}

func readNPY[L Limits](name string, r *bufio.Reader, fileSize int64, limits L) (*Grid, error) {
	h, err := readNPYHeader(r)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	// A vector is one row, and extra axes of length 1 change nothing.
	sides := h.shape
	if len(sides) > 2 {
		sides = slices.DeleteFunc(slices.Clone(sides), func(n int) bool { return n == 1 })
	}
	if len(sides) > 2 || len(h.shape) == 0 || slices.Contains(sides, 0) {
		return nil, fmt.Errorf("%s has the shape %s, and a grid needs rows and columns", name, tuple(h.shape))
	}
	sides = append([]int{1, 1}, sides...)[len(sides):]
	g := &Grid{Rows: sides[0], Cols: sides[1], shape: h.shape, isFloat32: h.kind == "f4"}
	if err := limits.Check(name, g.Cols, g.Rows, 8); err != nil {
		return nil, err
	}

	width, _ := strconv.Atoi(h.kind[1:])
	errCutOff := fmt.Errorf("cannot read %s: it is cut off before the end of its %s entries", name, tuple(h.shape))
	if int64(g.Rows*g.Cols) > fileSize/int64(width) {
		return nil, errCutOff
	}
	g.Data = make([]float64, g.Rows*g.Cols)
	entry, decode := make([]byte, width), npyDecoders[h.kind]
	for i := range g.Data {
		if _, err := io.ReadFull(r, entry); err != nil {
			return nil, errCutOff
		}
		if h.bigEndian {
			slices.Reverse(entry)
		}
		if h.fortran {
			i = i%g.Rows*g.Cols + i/g.Rows
		}
		g.Data[i] = decode(entry)
	}
	return g, nil
}

// tuple formats a shape as Python does.
func tuple(shape []int) string {
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ")
	if len(shape) == 1 {
		text += ","
	}
	return "(" + text + ")"
}

// WriteNPY writes an array of any shape in C order.
func WriteNPY[T float32 | float64](path string, shape []int, data []T) error {
	entries := 1
	for _, n := range shape {
		entries *= n
	}
	if entries != len(data) {
		return fmt.Errorf("cannot write %s: the shape %s does not fit %d entries", path, tuple(shape), len(data))
	}
	const prefix, alignment = len(npyMagic) + 4, 64
	header := fmt.Sprintf("{'descr': '<f%d', 'fortran_order': False, 'shape': %s, }", binary.Size(T(0)), tuple(shape))
	header += strings.Repeat(" ", alignment-1-(prefix+len(header))%alignment) + "\n"
	return writeFile(path, func(w *bufio.Writer) error {
		start := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header)))
		_, _ = w.Write(append(start, header...)) // a failure repeats below
		for part := range slices.Chunk(data, 1<<13) {
			if err := binary.Write(w, binary.LittleEndian, part); err != nil {
				return err
			}
		}
		return nil
	})
}
