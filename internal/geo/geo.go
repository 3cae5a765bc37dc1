// Package geo reads and writes rasters of measurements, as TIFF files and ESRI
// ASCII grids, with their sample type, nodata value and georeferencing.
//
// GDAL does the work. It is given only those two formats, and only file names.
package geo

import (
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
)

// A Raster is one band of measurements. One that was read is written as its file
// was. One that was made from Rows, Cols and Data is written as float64.
type Raster struct {
	Rows, Cols int
	Data       []float64 // as stored, row after row; NaN marks a missing entry

	// A stored v stands for Scale*v + Offset, where a file says so. Read sets them.
	Scale, Offset float64

	// Warnings say what of the file was not read.
	Warnings []string

	source    string // the file, from which the georeferencing is copied
	sample    sample
	nodata    []float64   // the values that mean missing; the first is declared
	transform *[6]float64 // GDAL's, from column and row to the map; nil if none
	hasCRS    bool
}

// A format is named as GDAL's driver for it is.
type format string

const (
	tiff  format = "GTiff"
	ascii format = "AAIGrid"
)

var (
	tiffMagic  = regexp.MustCompile(`^(II[*+]\x00|MM\x00[*+])`)
	asciiMagic = regexp.MustCompile(`(?i)^\x{feff}?\s*(ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize)[ \t]+[-+.\d]`)
)

// head returns the start of a regular file, or nothing.
func head(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, 128))
	return string(start)
}

// formatOf returns the format of a file by its content, or "".
func formatOf(path string) format {
	switch start := head(path); {
	case tiffMagic.MatchString(start):
		return tiff
	case asciiMagic.MatchString(start):
		return ascii
	}
	return ""
}

// Is reports whether path holds measurements and not a picture: it is an ASCII
// grid, a TIFF whose samples are signed, floating-point or over 16 bits, or a
// grey TIFF that declares a nodata value. Ask it before table.Is and media.IsImage,
// which claim the same files.
func Is(path string) bool {
	if f := formatOf(path); f != tiff {
		return f == ascii
	}
	var is bool
	_ = withDataset(path, tiff, func(d dataset) error { // a damaged file is not claimed
		h := d.header()
		is = !h.sample.isPictorial() || h.bands == 1 && !h.palette && h.nodata != nil
		return nil
	})
	return is
}

// CanRead reports whether path is an ASCII grid or any TIFF, for a caller that
// knows otherwise than by [Is] that it holds measurements.
func CanRead(path string) bool { return formatOf(path) != "" }

// MarkMissing makes v a nodata value: the entries that equal it in the file's
// precision become NaN. It is the declared one if the file had none.
func (r *Raster) MarkMissing(v float64) {
	v, ok := r.sample.holds(v)
	if !ok || slices.Contains(r.nodata, v) {
		return
	}
	r.nodata = append(r.nodata, v)
	for i, x := range r.Data {
		if isNoData(x, v) {
			r.Data[i] = math.NaN()
		}
	}
}

// isNoData allows for the ends of float32's range, which are common nodata
// values, being written with as few as six digits.
func isNoData(x, nodata float64) bool {
	const end, slack = 3.4e38, 1e-5
	return x == nodata || math.Abs(nodata) > end && math.Abs(x/nodata-1) < slack
}

// Transform returns the map's x = t[0] + t[1]*column + t[2]*row and
// y = t[3] + t[4]*column + t[5]*row, or false without georeferencing.
func (r *Raster) Transform() (t [6]float64, ok bool) {
	if r.transform == nil {
		return t, false
	}
	return *r.transform, true
}

func position(i, cols int) string { return fmt.Sprintf("row %d, column %d", i/cols+1, i%cols+1) }
