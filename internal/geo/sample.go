package geo

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A sample is the type of a file's numbers. The zero value is float64.
type sample struct {
	kind   kind
	bits   int // 0 for float64
	digits int // if not 0, the significant digits of a text file's numbers
}

type kind int

const (
	float kind = iota
	signed
	unsigned
	complexPair
)

const (
	maxExact = 1<<53 - 1 // float64 holds every integer up to here, and the next

	// Decimals of up to safeDigits come back from a float64 as they were typed.
	// The other two are enough for any float32 and any float64 to come back.
	safeDigits, float32Digits, float64Digits = 15, 9, 17
)

func (s sample) isPictorial() bool { return s.kind == unsigned && s.bits <= 16 }

// limits returns the least and the greatest number of the type.
func (s sample) limits() (low, high float64) {
	switch {
	case s.kind == signed:
		return max(-math.Ldexp(1, s.bits-1), -maxExact), min(math.Ldexp(1, s.bits-1)-1, maxExact)
	case s.kind == unsigned:
		return 0, min(math.Ldexp(1, s.bits)-1, maxExact)
	case s.bits == 32:
		return -math.MaxFloat32, math.MaxFloat32
	}
	return -math.MaxFloat64, math.MaxFloat64
}

// nearest returns the number of the type that is nearest to v.
func (s sample) nearest(v float64) float64 {
	low, high := s.limits()
	switch v = min(max(v, low), high); {
	case s.kind != float:
		return math.Round(v)
	case s.bits == 32:
		return float64(float32(v))
	case s.digits > 0:
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', s.digits-1, 64), 64)
	}
	return v
}

// holds returns a nodata value as the type stores it, if it can.
func (s sample) holds(v float64) (stored float64, ok bool) {
	switch {
	case s.kind != float:
		return v, v == s.nearest(v) || s.bits == 64 && math.Abs(v) > maxExact
	case s.bits == 32 && !math.IsInf(v, 0):
		return s.nearest(v), true
	}
	return v, true
}

// store returns the number of the type nearest to v that is no nodata value.
func (s sample) store(v float64, nodata []float64) float64 {
	// GDAL takes floats within four roundings of float32 for the nodata value.
	const clearance = 1e-6
	stored := s.nearest(v)
	if !slices.Contains(nodata, stored) {
		return stored
	}
	step := 1.0
	if s.kind == float {
		step = max(clearance*math.Abs(stored), 0x1p-126) // the least normal float32
	}
	for step = math.Copysign(step, v-stored); ; step *= 2 {
		for _, other := range [2]float64{s.nearest(stored + step), s.nearest(stored - step)} {
			if !slices.Contains(nodata, other) {
				return other
			}
		}
	}
}

// digitsOf returns the fewest significant digits with which all the values are
// written exactly.
func digitsOf(values []float64) int {
	most := 1
	for _, v := range values {
		if mantissa, _, finite := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e"); finite {
			most = max(most, len(mantissa)-1)
		}
		if most > safeDigits {
			return float64Digits
		}
	}
	return most
}
