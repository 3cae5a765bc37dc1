package inpaint

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/inpaint/tabular"
)

const (
	// A trial takes at most sampleRows of a table, or sampleAspect times its
	// width if that is more, and a square of sampleSide of a surface.
	sampleRows, sampleAspect, sampleSide = 2000, 4, 256
	// sampleGap is about the width to which a surface's wider gaps are reduced.
	sampleGap = 32

	// A small matrix is tried in up to maxFolds ways, for a steadier estimate,
	// as long as they come to no more than foldCells entries.
	maxFolds, foldCells = 8, 200_000

	// A fold hides entries in one of rowParts of a table's rows, or one of
	// surfaceParts of a surface's known entries. More would make the task harder
	// than the real one.
	rowParts, surfaceParts = 4, 10
	// A hole has to be hidden whole, so it may take one of holeParts.
	holeParts = 3
	// enoughGaps, hidden in all, settle a surface's error to a few percent.
	enoughGaps = 1000
	// maxShifts bounds the copies of a surface's gaps in one fold.
	maxShifts = 32
)

// sampleOfRows returns rows of m, drawn at random.
func sampleOfRows(m *mat.Dense, rng *rand.Rand) *mat.Dense {
	rows, cols := m.Dims()
	drawn := rng.Perm(rows)[:min(rows, max(sampleRows, sampleAspect*cols))]
	slices.Sort(drawn) // a row with no entry is interpolated from those beside it
	sample := mat.NewDense(len(drawn), cols, nil)
	for i, row := range drawn {
		sample.SetRow(i, m.RawRowView(row))
	}
	return sample
}

// sampleOfSurface returns a window of m around the rim of a typical gap, and
// about that gap's width in the window. For a wide one it takes only every few
// entries, to leave room for a copy.
func sampleOfSurface(m *mat.Dense) (sample *mat.Dense, gapWidth int) {
	rows, cols := m.Dims()
	thickness := patch.Thickness(gaps(m.RawMatrix().Data), cols)
	sorted := slices.DeleteFunc(slices.Clone(thickness), func(t uint8) bool { return t == 0 })
	slices.Sort(sorted)
	typical := sorted[len(sorted)/2]

	var rim []int
	var thickest uint8
	for i, t := range thickness {
		x, y := i%cols, i/cols
		if t = min(t, typical); t < max(thickest, 1) ||
			thickness[i-min(x, 1)] > 0 && thickness[i+min(cols-1-x, 1)] > 0 && thickness[i-cols*min(y, 1)] > 0 && thickness[i+cols*min(rows-1-y, 1)] > 0 {
			continue
		}
		if t > thickest {
			rim, thickest = rim[:0], t
		}
		rim = append(rim, i)
	}
	width := 2*int(typical) - 1
	middle, step := rim[len(rim)/2], max(min(width/sampleGap, min(rows, cols)/(2*sampleGap)), 1)
	size := image.Pt(min(cols/step, sampleSide), min(rows/step, sampleSide))
	left := min(max(middle%cols-size.X*step/2, 0), cols-size.X*step)
	top := min(max(middle/cols-size.Y*step/2, 0), rows-size.Y*step)
	sample = mat.NewDense(size.Y, size.X, nil)
	sample.Apply(func(y, x int, _ float64) float64 { return m.At(top+y*step, left+x*step) }, sample)
	return sample, width / step
}

func foldCount(sample *mat.Dense) int {
	return min(max(foldCells/len(sample.RawMatrix().Data), 1), maxFolds)
}

// hideInRows returns the entries of a sample that each fold hides. A row loses
// some of the columns that a row of the whole table lacks, so many that it is
// about as incomplete. No column loses its last entry, nor does a row unless that
// other row has none.
func hideInRows(sample, whole *mat.Dense, rng *rand.Rand) (folds [][]int) {
	rows, cols := sample.Dims()
	columns := tabular.Describe(sample.RawMatrix().Data, cols)
	gapsOf := func(row []float64) (gaps []int) {
		for j, v := range row {
			if math.IsNaN(v) && columns[j].Known > 0 {
				gaps = append(gaps, j)
			}
		}
		return gaps
	}
	usable := len(gapsOf(slices.Repeat([]float64{math.NaN()}, cols)))
	var donors []int // each row, once for each of its gaps
	for i := range whole.RawMatrix().Rows {
		for range gapsOf(whole.RawRowView(i)) {
			donors = append(donors, i)
		}
	}
	if donors == nil {
		return nil
	}
	var order []int
	for fold := range foldCount(sample) {
		if fold%rowParts == 0 {
			order = rng.Perm(rows)
		}
		var hidden []int
		lost := make([]int, cols)
		for k := fold % rowParts; k < rows; k += rowParts {
			row, gaps := sample.RawRowView(order[k]), gapsOf(whole.RawRowView(donors[rng.IntN(len(donors))]))
			rng.Shuffle(len(gaps), func(a, b int) { gaps[a], gaps[b] = gaps[b], gaps[a] })
			own := len(gapsOf(row))
			wanted := max(len(gaps)-own, 1)
			if own+wanted == usable && len(gaps) < usable {
				continue
			}
			for _, j := range gaps {
				if wanted > 0 && !math.IsNaN(row[j]) && lost[j]+1 < columns[j].Known {
					hidden, wanted = append(hidden, order[k]*cols+j), wanted-1
					lost[j]++
				}
			}
		}
		if hidden != nil {
			folds = append(folds, hidden)
		}
	}
	return folds
}

// hideInSurface returns the entries of a sample that each fold hides: those under
// copies of its gaps, moved at random.
func hideInSurface(sample *mat.Dense, gapWidth int, rng *rand.Rand) (folds [][]int) {
	rows, cols := sample.Dims()
	data := sample.RawMatrix().Data
	var gaps []image.Point
	var bounds image.Rectangle
	for i, v := range data {
		if math.IsNaN(v) {
			gaps, bounds = append(gaps, image.Pt(i%cols, i/cols)), bounds.Union(image.Rect(i%cols, i/cols, i%cols+1, i/cols+1))
		}
	}
	known := len(data) - len(gaps)
	if len(gaps) == 0 || known < 2 {
		return nil
	}
	// A gap that is clear of the edges stays so, and others wrap around.
	shift := func(from, to, size int) int {
		if room := size - (to - from) - 1; from > 0 && to < size && room > to-from {
			return 1 + rng.IntN(room) - from
		}
		return rng.IntN(size)
	}
	wanted := max(known/surfaceParts, 1)
	if gapWidth > 1 {
		wanted = max(wanted, min(len(gaps), known/holeParts))
	}
	for range min(foldCount(sample), enoughGaps*gapWidth*gapWidth/wanted+1) {
		var hidden []int
		taken := make([]bool, len(data))
		// Another copy is added only if it fits whole, or it would be a sliver.
		for n := 0; n < maxShifts && (hidden == nil || len(hidden)+len(gaps) <= wanted); n++ {
			dx, dy := shift(bounds.Min.X, bounds.Max.X, cols), shift(bounds.Min.Y, bounds.Max.Y, rows)
			for _, p := range gaps {
				if i := (p.Y+dy)%rows*cols + (p.X+dx)%cols; !math.IsNaN(data[i]) && !taken[i] && len(hidden) < wanted {
					hidden, taken[i] = append(hidden, i), true
				}
			}
		}
		if hidden != nil {
			folds = append(folds, hidden)
		}
	}
	return folds
}

// isSurface reports whether m is like a picture: entries are much like their
// neighbours both along and across, as against the spread of their columns.
func isSurface(m *mat.Dense) bool {
	const (
		leastSide = 8 // a patch
		reach     = 4 // entries, to get past scattered gaps
		// Each term is half a squared difference over the variance, capped at 2.
		// Their mean is 0.74 for unrelated neighbours.
		limit = 0.35
	)
	rows, cols := m.Dims()
	if min(rows, cols) < leastSide {
		return false
	}
	data := m.RawMatrix().Data
	columns := tabular.Describe(data, cols)
	alike := func(dx, dy int) bool {
		var sum, count float64
		for i, v := range data {
			x, y := i%cols+dx, i/cols+dy
			for n := 0; !math.IsNaN(v) && n < reach && x < cols && y < rows; n, x, y = n+1, x+dx, y+dy {
				if d := v - data[y*cols+x]; !math.IsNaN(d) {
					if d != 0 {
						d /= math.Hypot(columns[i%cols].Deviation, columns[x].Deviation)
					}
					sum, count = sum+min(d*d, 2), count+1
					break
				}
			}
		}
		return sum < limit*count
	}
	return alike(1, 0) && alike(0, 1)
}
