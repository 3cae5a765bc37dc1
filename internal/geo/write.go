package geo

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/internal/cli/stage"
)

// Sidecars hold what a format cannot.
const (
	projection = ".prj"     // in place of an ASCII grid's extension
	auxiliary  = ".aux.xml" // after any extension
)

// usualNoData is declared for an ASCII grid with gaps, which cannot be NaN.
const usualNoData = -9999

var formats = map[string]format{".tif": tiff, ".tiff": tiff, ".asc": ascii}

func formatFor(name string) format { return formats[strings.ToLower(filepath.Ext(name))] }

// CanWrite reports whether name ends in .tif, .tiff or .asc.
func CanWrite(name string) bool { return formatFor(name) != "" }

// An Output is a file that has been declared for a raster.
type Output struct {
	raster           *Raster
	set              *stage.Set
	name, staged     string
	stagedProjection string
}

// Declare checks that the format of name can hold r, and declares that file and
// its sidecar in outputs. The entries of r may change until [Output.Write].
func (r *Raster) Declare(outputs *stage.Set, name string) (o *Output, err error) {
	f, t := formatFor(name), r.transform
	switch {
	case f == "":
		return nil, fmt.Errorf("cannot write %s: the name of a raster must end in .tif, .tiff or .asc", name)
	case f == ascii && t != nil && (t[2] != 0 || t[4] != 0 || t[1] <= 0 || t[5] >= 0):
		return nil, fmt.Errorf("cannot write %s: an ASCII grid has north at the top, and %s is turned or mirrored; write a .tif", name, r.source)
	case f == ascii && r.source != "" && (r.Scale != 1 || r.Offset != 0):
		return nil, fmt.Errorf("cannot write %s: an ASCII grid cannot hold the scale and offset of %s; write a .tif", name, r.source)
	}
	o = &Output{raster: r, set: outputs, name: name}
	if o.staged, err = outputs.File(name); err == nil && f == ascii && r.hasCRS {
		o.stagedProjection, err = outputs.File(beside(name, projection))
	}
	return o, err
}

// Write writes the raster. Entries are rounded and clamped to its sample type,
// and one that would then be a nodata value is moved to a number beside it. NaN
// is written as nodata. The warnings name older sidecars that are in the way.
func (o *Output) Write() (warnings []string, err error) {
	f := formatFor(o.name)
	r, options, err := o.raster.stored(f)
	if err == nil {
		err = create(o.staged, f, r, options...)
	}
	if err == nil {
		warnings, err = o.placeSidecars(f)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %s", o.name, strings.ReplaceAll(err.Error(), literal(o.staged), o.name))
	}
	return warnings, nil
}

// stored returns a copy of r as a file of format f holds it, and GDAL's options.
func (r Raster) stored(f format) (_ *Raster, options []string, _ error) {
	gaps := slices.ContainsFunc(r.Data, math.IsNaN)
	if f == ascii {
		r.nodata = slices.DeleteFunc(slices.Clone(r.nodata), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	}
	if gaps && len(r.nodata) == 0 {
		switch {
		case f == ascii:
			v := float64(usualNoData)
			for slices.Contains(r.Data, v) {
				v *= 10
			}
			r.nodata = []float64{v}
		case r.sample.kind == float:
			r.nodata = []float64{math.NaN()}
		default:
			return nil, nil, fmt.Errorf("entries are missing, and %s has no nodata value to mark them", r.source)
		}
	}
	r.Data = slices.Clone(r.Data)
	for i, v := range r.Data {
		if math.IsNaN(v) {
			r.Data[i] = r.nodata[0]
		} else {
			r.Data[i] = r.sample.store(v, r.nodata)
		}
	}
	if f == tiff {
		return &r, nil, nil
	}

	if r.transform == nil {
		r.transform = &[6]float64{0, 1, 0, float64(r.Rows), 0, -1}
	}
	switch s := r.sample; {
	case s.kind != float && (s.bits < 32 || s.bits == 32 && s.kind == signed):
		r.sample = sample{kind: signed, bits: 32} // the one integer type of the format
		return &r, nil, nil
	case s.kind == float && s.bits == 32:
		return &r, []string{fmt.Sprint("SIGNIFICANT_DIGITS=", float32Digits)}, nil
	}
	r.sample = sample{}
	digits := max(digitsOf(r.Data), digitsOf(r.nodata), safeDigits) // trailing zeros are not written
	return &r, []string{fmt.Sprint("SIGNIFICANT_DIGITS=", digits)}, nil
}

// placeSidecars moves what GDAL wrote beside the staged file to staged paths of
// their own.
func (o *Output) placeSidecars(f format) (warnings []string, err error) {
	stale := []string{o.name + ".ovr", o.name + ".msk"}
	switch {
	case o.stagedProjection != "":
		if err := os.Rename(beside(o.staged, projection), o.stagedProjection); err != nil {
			return nil, fmt.Errorf("a %s file cannot hold its coordinate system; write a .tif", projection)
		}
	case f == ascii:
		stale = append(stale, beside(o.name, projection))
	}
	if _, err := os.Stat(o.staged + auxiliary); err == nil && f == tiff { // a coordinate system that GeoTIFF has no keys for
		staged, err := o.set.File(o.name + auxiliary)
		if err == nil {
			err = os.Rename(o.staged+auxiliary, staged)
		}
		if err != nil {
			return nil, err
		}
	} else {
		stale = append(stale, o.name+auxiliary)
	}
	for _, name := range stale {
		if _, err := os.Stat(name); err == nil {
			warnings = append(warnings, fmt.Sprintf("%s is older than %s, and GIS programs will apply it; delete it unless it fits", name, o.name))
		}
	}
	return warnings, nil
}
