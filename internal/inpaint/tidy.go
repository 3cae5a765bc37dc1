package inpaint

import (
	"math"
	"strconv"
	"strings"

	"github.com/proxproj/proxproj/internal/inpaint/tabular"
)

// keepInRange draws a filled entry back to the range of its column's known ones,
// if it is outside by no more than its error explains. So counts do not turn
// negative, while an exact extrapolation stands.
func keepInRange(data []float64, columns []tabular.Column, errors []float64) {
	const sigmas = 3
	for i, v := range data {
		c := columns[i%len(columns)]
		if inside := min(max(v, c.Low), c.High); math.Abs(v-inside) <= sigmas*errors[i%len(columns)] {
			data[i] = inside
		}
	}
}

// roundFilled rounds each filled entry to the decimals that its column's known
// ones have. It adds decimals until a step is a tenth of the column's standard
// deviation, and drops those below a thousandth of the error, where that is not NaN.
func roundFilled(data, known []float64, columns []tabular.Column, errors []float64) {
	const coarsest, finest = 0.1, 1e-3
	cols := len(columns)
	for j, c := range columns {
		last := math.MaxInt // the power of ten of the last digit
		for i := j; i < len(known); i += cols {
			if v := known[i]; v != 0 && !math.IsNaN(v) {
				last = min(last, lastPlace(v))
			}
		}
		if c.Deviation == 0 {
			last = min(last, place(c.Unit())-5) // nothing shows the precision: six digits
		} else if last = min(last, place(coarsest*c.Deviation)); errors[j] > 0 {
			last = max(last, place(finest*errors[j]))
		}
		if max(-c.Low, c.High) < 1e16 {
			last = min(last, 0) // written in full, so zeros would save nothing
		}
		for i := j; i < len(data); i += cols {
			if math.IsNaN(known[i]) && !math.IsNaN(data[i]) {
				data[i] = roundTo(data[i], last)
			}
		}
	}
}

// place returns the power of ten of the first digit of v.
func place(v float64) int { return int(math.Floor(math.Log10(math.Abs(v)))) }

// lastPlace returns the power of ten of the last digit that v needs.
func lastPlace(v float64) int {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
	first, _ := strconv.Atoi(exponent)
	return first - max(len(digits)-len("0."), 0)
}

// roundTo rounds v to a multiple of a power of ten, by way of text so that the
// result prints short.
func roundTo(v float64, power int) float64 {
	text := strconv.FormatFloat(v, 'f', max(-power, 0), 64)
	if power > 0 && v != 0 {
		text = strconv.FormatFloat(v, 'e', max(place(v)-power, 0), 64)
	}
	if v, _ = strconv.ParseFloat(text, 64); v == 0 {
		return 0 // not -0
	}
	return v
}
