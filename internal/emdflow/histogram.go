package emdflow

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// A histogram has its masses at the middles of its bins, which ascend.
type histogram struct{ bins, masses []float64 }

const (
	// Without a header, so many numbers must rise to be taken for bins: in even
	// steps, or in any. Five random ones do so once in 120 times.
	fewEvenBins, fewBins = 3, 5

	// roundedStep is the share by which even steps differ once they are rounded.
	roundedStep = 0.02
)

var (
	binName     = word(`bins?|buckets?|edges?|breaks|cent(er|re)s?|mids?|midpoints?`)
	lowerName   = word(`left|lower|low|lo|start|from|min`)
	upperName   = word(`right|upper|high|hi|end|to|max`)
	edgeName    = word(`edges?|breaks`)
	massName    = word(`counts?|freq|frequency|share|prob|probability|proportion|fraction|percent|density|pdf`)
	densityName = word(`density|pdf`)
	indexName   = regexp.MustCompile(`(?i)^(|index|id|row|#|unnamed: 0)$`)

	// interval matches (0, 10] as pandas and R write it, 0-10, and 0 to 10.
	interval = regexp.MustCompile(`^[\[(]?\s*(-?[\d.]+(?:e[-+]?\d+)?)\s*(?:[-–,;]|to)\s*(-?[\d.]+(?:e[-+]?\d+)?)\s*[\])]?$`)
)

// histogram returns the histogram that the sheet holds, or nil if it holds none.
// If it is forced, the first of two columns is the bins whatever it looks like.
func (s *sheet) histogram(forced bool) (*histogram, error) {
	columns := s.columns
	if len(columns) == 1 {
		columns = append(s.labelColumns(), columns[0])
	}
	a := columns[0]
	switch len(columns) {
	case 1:
		return nil, nil
	case 2:
		b := columns[1]
		if !massName(b.name) && (massName(a.name) || isEven(b.values) && !isMonotone(a.values)) {
			a, b = b, a
		}
		if forced || len(s.columns) == 1 || s.areBins(a, b) {
			return s.fromBins(a, b)
		}
	case 3:
		b, c := columns[1], columns[2]
		named := lowerName(a.name) && upperName(b.name)
		if forced || named || len(s.columns) == 1 || areEdges(a.values, b.values) {
			return fromEdges(a.values, b.values, c)
		}
	}
	if forced || binName(s.Corner) || len(s.find(binName)) == 1 || len(s.find(massName)) == 1 && len(s.find(eastName)) == 0 {
		return nil, errors.New("has more than bins and counts, or bins that cannot be told; keep a column of bins, or two of edges, and one of counts, or give --layout grid if every number is a mass")
	}
	if len(columns) > 2 && len(a.values) >= fewBins && isEven(a.values) && !isMonotone(columns[1].values) {
		s.doubtf("is read as a grid, but starts with numbers that rise evenly; if they are bins, keep one column of counts beside them, or else confirm with --layout grid")
	}
	return nil, nil
}

// labelColumns returns the bins, or the two edges, that the labels give.
func (s *sheet) labelColumns() []column {
	bins, lower, upper := column{name: s.Corner}, column{}, column{}
	numbering := indexName.MatchString(s.Corner) && s.Header != nil
	for i, label := range s.Labels {
		if v, ok := s.Number(label); ok {
			bins.values = append(bins.values, v)
			numbering = numbering && v == bins.values[0]+float64(i) && (bins.values[0] == 0 || bins.values[0] == 1)
		} else if ends := interval.FindStringSubmatch(label); ends != nil {
			low, okLow := s.Number(ends[1])
			if high, ok := s.Number(ends[2]); ok && okLow && low < high {
				lower.values, upper.values = append(lower.values, low), append(upper.values, high)
			}
		}
	}
	switch n := len(s.Labels); {
	case n == 0 || len(bins.values) == n && numbering:
	case len(bins.values) == n:
		return []column{bins}
	case len(lower.values) == n && areApart(lower.values, upper.values):
		return []column{lower, upper}
	case slices.ContainsFunc(s.Labels, func(label string) bool { return strings.IndexAny(label, "0123456789") == 0 }) || len(lower.values) > 0:
		s.doubtf("has labels that are not all numbers or ranges such as 10-20, so its masses are taken to be one cell apart")
	}
	return nil
}

// areBins reports whether a says where the masses b lie.
func (s *sheet) areBins(a, b column) bool {
	if binName(a.name) && !binName(b.name) || massName(b.name) && !massName(a.name) {
		return true
	}
	n, even := len(a.values), isEven(a.values)
	named := hasLetter(a.name)
	switch {
	case n < 2 || !isMonotone(a.values):
		return false
	case !even && eastName(a.name) && northName(b.name): // points, sorted by x
		return false
	case named && even:
		return true
	case n < fewBins && (!even || s.turned):
		if n >= fewEvenBins && (even || !s.turned) && !isEven(b.values) {
			s.doubtf("is read as a grid, but may be a short histogram; say which with --layout")
		}
		return false
	case even && isEven(b.values) && math.Abs(meanStep(b.values)/meanStep(a.values)-1) < roundedStep: // a ramp
		return false
	case !even || n < fewBins || isMonotone(b.values):
		s.doubtf("is read as a histogram whose bins run from %.7g to %.7g; confirm with --layout histogram, or give --layout grid if every number is a mass", a.values[0], a.values[n-1])
	}
	return true
}

// fromBins reads one column that holds the bins' middles, or their edges.
func (s *sheet) fromBins(bins, masses column) (*histogram, error) {
	at, n := bins.values, len(bins.values)
	lower := lowerName(bins.name) || edgeName(bins.name)
	switch upper := upperName(bins.name); {
	case n < 2 || !isMonotone(at):
	case math.IsNaN(masses.values[n-1]): // there is one more edge than there are bins
		return fromEdges(at[:n-1], at[1:], column{masses.name, masses.values[:n-1]})
	case math.IsNaN(masses.values[0]):
		return fromEdges(at[:n-1], at[1:], column{masses.name, masses.values[1:]})
	case lower || upper:
		outer, edges := n-1, append(slices.Clone(at), 2*at[n-1]-at[n-2])
		if upper == (at[0] < at[1]) {
			outer, edges = 0, slices.Insert(slices.Clone(at), 0, 2*at[0]-at[1])
		}
		if !isEven(at) && masses.values[outer] != 0 {
			s.doubtf("gives one edge of the bin at %g, which is taken to be as wide as its neighbour; add the other edge, with an empty count", at[outer])
		}
		return fromEdges(edges[:n], edges[1:], masses)
	}
	if densityName(masses.name) && n > 2 && !isEven(at) {
		return nil, errors.New("holds densities in uneven bins, whose widths are unknown; give both edges of each bin")
	}
	return newHistogram(at, masses.values)
}

func fromEdges(lower, upper []float64, masses column) (*histogram, error) {
	middles, amounts := make([]float64, len(lower)), slices.Clone(masses.values)
	for i := range middles {
		if middles[i] = lower[i]/2 + upper[i]/2; densityName(masses.name) {
			amounts[i] *= math.Abs(upper[i] - lower[i])
		}
	}
	return newHistogram(middles, amounts)
}

func newHistogram(bins, masses []float64) (*histogram, error) {
	for i, v := range masses {
		switch {
		case math.IsNaN(bins[i]) || math.IsInf(bins[i], 0):
			return nil, fmt.Errorf("is a histogram, but does not say where bin %d lies", i+1)
		case math.IsNaN(v):
			return nil, fmt.Errorf("is a histogram without a count for the bin at %g; write 0 where there is no mass", bins[i])
		case v < 0:
			return nil, fmt.Errorf("is a histogram with %g in the bin at %g, and mass cannot be negative", v, bins[i])
		}
	}
	h, order := &histogram{bins: slices.Clone(bins)}, make([]int, len(bins))
	floats.ArgsortStable(h.bins, order)
	for _, i := range order {
		h.masses = append(h.masses, masses[i])
	}
	return h, nil
}

// isMonotone reports whether the values rise all the way, or fall.
func isMonotone(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if step := values[i] - values[i-1]; step == 0 || math.IsNaN(step) || (step < 0) != (values[1] < values[0]) {
			return false
		}
	}
	return true
}

func isEven(values []float64) bool {
	return len(values) >= fewEvenBins && hasEvenSteps(values, roundedStep)
}

// hasEvenSteps reports whether all steps are the mean one, but for a share of it.
func hasEvenSteps(values []float64, share float64) bool {
	mean := meanStep(values)
	for i := 1; i < len(values); i++ {
		if !(math.Abs(values[i]-values[i-1]-mean) < share*math.Abs(mean)) {
			return false
		}
	}
	return true
}

func meanStep(values []float64) float64 {
	return (values[len(values)-1] - values[0]) / float64(len(values)-1)
}

// areEdges reports whether the bins ascend and most begin where the last ended.
// Empty ones may be left out.
func areEdges(lower, upper []float64) bool {
	joined := 0
	for i := 1; i < len(lower); i++ {
		if lower[i] == upper[i-1] {
			joined++
		}
	}
	return len(lower) >= fewEvenBins && areApart(lower, upper) && (2*joined >= len(lower) || isEven(lower) && isEven(upper))
}

// areApart reports whether the ranges ascend without overlapping.
func areApart(lower, upper []float64) bool {
	for i := range lower {
		if !(lower[i] < upper[i]) || i > 0 && lower[i] < upper[i-1] {
			return false
		}
	}
	return true
}
