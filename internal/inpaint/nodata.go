package inpaint

import (
	"errors"
	"math"
	"strconv"
)

// A NoData is the number that means missing, as a flag's value. The zero value is
// no number.
type NoData struct {
	value float64
	set   bool
}

// Set reads a number, or nan.
func (n *NoData) Set(text string) error {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return errors.New("not a number such as -9999")
	}
	*n = NoData{v, true}
	return nil
}

// String returns a form that Set reads back, or nothing for no number.
func (n *NoData) String() string {
	if !n.set {
		return ""
	}
	return strconv.FormatFloat(n.value, 'g', -1, 64)
}

// Type names the value in the help.
func (*NoData) Type() string { return "value" }

// markNoData adds the pixels whose every colour sample is the number, also as
// float32 would have stored it.
func markNoData[T sample](marked []bool, r buffer[T], n NoData) {
	single := float64(float32(n.value))
	if single == 0 || r.peak > 0 {
		single = n.value
	}
	for pixel := 0; n.set && pixel < len(marked); pixel++ {
		all := true
		for _, s := range r.pix[pixel*r.channels:][:r.colours] {
			all = all && (float64(s) == n.value || float64(s) == single)
		}
		marked[pixel] = marked[pixel] || all
	}
}

// usualNoData are seldom true measurements when they are the lowest.
var usualNoData = []float64{-999, -999.9, -9999, -99999, -32768, -math.MaxFloat32}
