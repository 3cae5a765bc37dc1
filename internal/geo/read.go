package geo

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/proxproj/proxproj/pkg/media"
)

const (
	// bytesPerCell is for the numbers, GDAL's cache of them, and a mask.
	bytesPerCell = 24

	// Tiles up to this size are usual in files of any size.
	usualBlock = 1024 * 1024

	// A filled entry of a text file gets float32's digits, if the known ones have fewer.
	leastDigits = 7
)

// Read reads a TIFF of one band, or an ASCII grid. Infinities are errors, unless
// they are the nodata value.
func Read(path string, limits media.Limits) (*Raster, error) {
	f := formatOf(path)
	if f == "" {
		if _, err := os.Stat(path); err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
		}
		return nil, fmt.Errorf("cannot read %s as a TIFF file or an ESRI ASCII grid", path)
	}
	if f == ascii && strings.HasPrefix(head(path), "\ufeff") {
		return nil, fmt.Errorf("cannot read %s: it starts with a byte-order mark, which an ASCII grid must not; save it as ANSI, or as UTF-8 without one", path)
	}
	var r *Raster
	var overLimit error // which names the file itself
	err := withDataset(path, f, func(d dataset) (err error) {
		h := d.header()
		if overLimit = h.checkSize(path, limits); overLimit == nil {
			r, err = read(path, f, d, h)
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %s", path, strings.ReplaceAll(err.Error(), literal(path), path))
	}
	return r, overLimit
}

func (h header) checkSize(path string, limits media.Limits) error {
	if err := limits.Check(path, h.cols, h.rows, bytesPerCell); err != nil || h.blockCols*h.blockRows <= usualBlock {
		return err
	}
	return limits.Check("a tile of "+path, h.blockCols, h.blockRows, bytesPerCell)
}

func read(path string, f format, d dataset, h header) (r *Raster, err error) {
	switch {
	case h.bands > 1:
		return nil, fmt.Errorf("it has %d bands, and measurements are read one band at a time; take one out with gdal_translate -b 1", h.bands)
	case h.pages:
		return nil, errors.New("it has several pages, and measurements are read one page at a time; part them with gdal_translate -sds")
	case h.palette:
		return nil, errors.New("its numbers are the indices of a palette, not measurements")
	case h.sample.kind == complexPair:
		return nil, errors.New("its numbers are complex; save the real part or the magnitude")
	}
	r = &Raster{Rows: h.rows, Cols: h.cols, Scale: h.scale, Offset: h.offset, source: path, sample: h.sample, transform: h.transform, hasCRS: h.hasCRS}
	if f == ascii {
		if r.sample, err = checkText(path, h); err != nil {
			return nil, err
		}
	}
	if r.Data, err = d.values(h); err != nil {
		return nil, err
	}
	if h.nodata != nil {
		r.MarkMissing(*h.nodata)
	}
	low, high := r.sample.limits()
	if i := slices.IndexFunc(r.Data, func(v float64) bool { return v < low || v > high }); i >= 0 {
		return nil, fmt.Errorf("%s is %g, which is too large to compute with; if it means missing, declare it as the nodata value", position(i, r.Cols), r.Data[i])
	}
	if f == ascii && r.sample.kind == float {
		r.sample.digits = max(digitsOf(r.Data), leastDigits)
	}
	if _, err := os.Stat(path + ".msk"); err == nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the mask %s.msk is not read; mark what it hides with a nodata value", path))
	}
	return r, nil
}

var keyword = regexp.MustCompile(`(?i)^(ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|d[xy]|nodata_value)$`)

// checkText returns the type of an ASCII grid's numbers. It also finds words and
// surplus numbers, which GDAL would read as 0 and leave out.
func checkText(path string, h header) (sample, error) {
	f, err := os.Open(path)
	if err != nil {
		return sample{}, errors.Unwrap(err)
	}
	defer f.Close()
	words := bufio.NewScanner(f)
	words.Split(bufio.ScanWords)
	count, whole := 0, h.nodata == nil || *h.nodata == float64(int32(*h.nodata))
	for words.Scan() {
		word := words.Text()
		if count == 0 && keyword.MatchString(word) {
			words.Scan()
			continue
		}
		if whole {
			_, err := strconv.ParseInt(word, 10, 32)
			whole = err == nil
		}
		if !whole {
			v, err := strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 64)
			if err != nil || strings.ContainsAny(word, "xX_") || math.IsInf(v, 0) || math.IsNaN(v) && word != "nan" && word != "NaN" {
				return sample{}, fmt.Errorf("%s is %.40q, which is not a number; write the NODATA_value where one is missing", position(count, h.cols), word)
			}
		}
		count++
	}
	switch {
	case words.Err() != nil:
		return sample{}, words.Err()
	case count != h.rows*h.cols:
		return sample{}, fmt.Errorf("it holds %d numbers, but its header says %d rows of %d", count, h.rows, h.cols)
	case whole:
		return sample{kind: signed, bits: 32}, nil
	}
	return sample{}, nil
}
