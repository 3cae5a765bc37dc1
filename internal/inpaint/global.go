package inpaint

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	// matrixTol suits data of exactly low rank, which can be recovered exactly.
	matrixTol = 1e-6
	// pictureTol is well below what 8 bits can show.
	pictureTol = 1e-4
)

// byGlobal completes r as the paper does, as one matrix. A picture's channels
// stand side by side, so that they share their column space.
func byGlobal[T sample](ctx context.Context, t *task, r buffer[T], missing []bool, eps float64) (pp.Stats, error) {
	v := newView(r, missing)
	channels := v.Size().Channels
	m := mat.NewDense(r.height, r.width*channels, nil)
	for pixel, gone := range missing {
		for c := range channels {
			entry := math.NaN()
			if !gone {
				entry = float64(r.pix[pixel*r.channels+c])
			}
			m.Set(pixel/r.width, pixel%r.width*channels+c, entry)
		}
	}

	settings := t.settings
	if r.peak > 0 {
		settings.Tol = cmp.Or(settings.Tol, pictureTol)
	}
	settings.Tol = cmp.Or(settings.Tol, matrixTol)
	settings.Progress = t.env.Convergence(t.prefix+"completing", settings.Tol)
	result, err := pp.SMC(ctx, m, eps, &settings)
	if err != nil {
		return pp.Stats{}, err
	}
	bridgeEmptyLines(result.Matrix, missing, r.width)

	for pixel, gone := range missing {
		if !gone && eps == 0 {
			continue
		}
		samples := r.pix[pixel*r.channels:][:r.channels]
		samples[r.channels-1] = v.opacity
		for c := range channels {
			samples[c] = r.nearest(result.X[pixel*channels+c])
		}
	}
	return result.Stats, nil
}

// seenLines marks the rows and the columns that have a known pixel.
func seenLines(missing []bool, width int) (rows, cols []bool) {
	rows, cols = make([]bool, len(missing)/width), make([]bool, width)
	for pixel, gone := range missing {
		if !gone {
			rows[pixel/width], cols[pixel%width] = true, true
		}
	}
	return rows, cols
}

// warnOfEmptyLines says what became of the lines that are wholly missing.
func (t *task) warnOfEmptyLines(method Method, missing []bool, width int) {
	rowSeen, colSeen := seenLines(missing, width)
	rows, cols := len(rowSeen)-raster.Count(rowSeen), width-raster.Count(colSeen)
	switch {
	case method == Global && rows+cols > 0:
		t.env.Warnf("low rank says nothing of a row or column with no known entry, so those of %s (rows: %d, columns: %d) were interpolated from their neighbours",
			t.files.Input, rows, cols)
	case method == Table && rows > 0:
		t.env.Warnf("the rows of %s that have no known entry (%d) got about the columns' means", t.files.Input, rows)
	}
}

// bridgeEmptyLines interpolates the rows and columns of pixels that are wholly
// missing, which SMC leaves at zero.
func bridgeEmptyLines(m *mat.Dense, missing []bool, width int) {
	height, entries := m.Dims()
	channels, data := entries/width, m.RawMatrix().Data
	rowSeen, colSeen := seenLines(missing, width)
	for j := range entries {
		bridge(data[j:], entries, rowSeen)
	}
	for i := range height * channels {
		bridge(data[i/channels*entries+i%channels:], channels, colSeen)
	}
}

// bridge replaces each x[i*step] that was not seen by linear interpolation, or
// at either end by the nearest that was.
func bridge(x []float64, step int, seen []bool) {
	before := -1
	for after := range len(seen) + 1 {
		if after < len(seen) && !seen[after] {
			continue
		}
		for i := before + 1; i < after; i++ {
			switch {
			case before < 0:
				x[i*step] = x[after*step]
			case after == len(seen):
				x[i*step] = x[before*step]
			default:
				x[i*step] = x[before*step] + (x[after*step]-x[before*step])*float64(i-before)/float64(after-before)
			}
		}
		before = after
	}
}
