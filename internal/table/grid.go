// Package table reads and writes matrices of numbers as CSV and NumPy files.
package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Grid is a matrix. One that was read remembers its file, and [Write]
// changes only the cells whose numbers have changed.
type Grid struct {
	Rows, Cols int
	Data       []float64 // row after row; NaN marks a missing entry

	// Warnings say what was assumed where the file can be read in two ways.
	Warnings []string

	// Passed lists the columns that [ReadMixed] left out of Data.
	Passed []Passed

	layout    *layout // the layout of a text file
	shape     []int   // the shape of a NumPy array
	isFloat32 bool    // whether that array held float32
}

// sniffBytes is enough to tell text from other data.
const sniffBytes = 512

// Is reports whether path is a regular file that holds a NumPy array, or text
// that isImage does not claim, as it would a PGM file.
func Is(path string, isImage func(path string) bool) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || isImage(path) {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head, _ := bufio.NewReader(f).Peek(sniffBytes)
	return bytes.HasPrefix(head, []byte(npyMagic)) || isText(head)
}

// Limits matches media.Limits, whose package cannot be imported without cgo.
type Limits interface {
	~struct{ Pixels, Bytes int64 }
	Check(name string, width, height int, bytesPerPixel float64) error
}

// Read reads a NumPy array or a table of text, which it tells apart by content.
// Each entry counts as a pixel against the limits. Infinities are errors.
func Read[L Limits](path string, limits L) (*Grid, error) { return read(path, limits, false) }

// ReadMixed is [Read] for a table that may also have columns of text, dates and
// identifiers.
func ReadMixed[L Limits](path string, limits L) (*Grid, error) { return read(path, limits, true) }

func read[L Limits](path string, limits L, mixed bool) (*Grid, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	defer f.Close()
	size := int64(math.MaxInt64)
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	return parse(path, bufio.NewReader(f), size, limits, mixed)
}

func parse[L Limits](name string, r *bufio.Reader, size int64, limits L, mixed bool) (g *Grid, err error) {
	switch head, peekErr := r.Peek(sniffBytes); {
	case peekErr != nil && peekErr != io.EOF:
		return nil, fmt.Errorf("cannot read %s: %w", name, errors.Unwrap(peekErr))
	case bytes.HasPrefix(head, []byte(npyMagic)):
		g, err = readNPY(name, r, size, limits)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return nil, fmt.Errorf("%s is a zip archive, as .xlsx and .npz files are; save one grid as CSV or .npy", name)
	case len(head) == 0:
		return nil, fmt.Errorf("%s is empty", name)
	case !isText(head):
		return nil, fmt.Errorf("%s is not a CSV or .npy file", name)
	default:
		g, err = readText(name, r, size, limits, mixed)
	}
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(g.Data, func(v float64) bool { return math.IsInf(v, 0) }); i >= 0 {
		return nil, fmt.Errorf("%s: %s is infinite", name, g.locate(i))
	}
	return g, nil
}

// CheckMass returns an error that gives the row and column of the first entry
// that is negative or missing. The name is the file's.
func (g *Grid) CheckMass(name string) error {
	for i, v := range g.Data {
		if v < 0 {
			return fmt.Errorf("%s: %s is %v, and mass cannot be negative", name, g.locate(i), v)
		}
		if math.IsNaN(v) {
			return fmt.Errorf("%s: %s is empty or NaN; write 0 where there is no mass", name, g.locate(i))
		}
	}
	return nil
}

// locate names entry i as its file shows it, counting from 1.
func (g *Grid) locate(i int) string {
	row, col := i/g.Cols, i%g.Cols
	if g.layout != nil {
		return position(g.layout.rows[row].line, g.layout.columns[col])
	}
	return position(row, col)
}

func position(row, col int) string { return fmt.Sprintf("row %d, column %d", row+1, col+1) }

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// IsTextName reports whether [Write] writes text to path.
func IsTextName(path string) bool { return separators[extension(path)] != 0 }

// CheckName reports whether [Write] knows the extension of path.
func CheckName(path string) error {
	if !IsTextName(path) && extension(path) != ".npy" {
		return fmt.Errorf("cannot write %s: the name of a grid must end in .csv, .tsv, .txt or .npy", path)
	}
	return nil
}

// Write writes g in the format that the extension of path names. Numbers read
// back exactly, except that an array that was read as float32 is written so.
func Write(path string, g *Grid) error {
	if err := CheckName(path); err != nil {
		return err
	}
	if extension(path) != ".npy" {
		return writeFile(path, func(w *bufio.Writer) error { return writeText(w, g, extension(path)) })
	}
	shape := g.shape
	if shape == nil {
		shape = []int{g.Rows, g.Cols}
	}
	if !g.isFloat32 {
		return WriteNPY(path, shape, g.Data)
	}
	data := make([]float32, len(g.Data))
	for i, v := range g.Data {
		data[i] = float32(v)
	}
	return WriteNPY(path, shape, data)
}

func writeFile(path string, write func(*bufio.Writer) error) error {
	f, err := os.Create(path)
	if err == nil {
		w := bufio.NewWriterSize(f, 1<<16)
		err = cmp.Or(write(w), w.Flush(), f.Close())
	}
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
