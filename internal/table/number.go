package table

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A notation is a way to write numbers, named by its decimal mark.
type notation byte

const (
	decimalPoint notation = '.' // 1,234.5
	decimalComma notation = ',' // 1.234,5
)

// missingWords are what NumPy, pandas, R, Excel and databases write for no value.
var missingWords = []string{"", "nan", "-nan", "+nan", "na", "<na>", "n/a", "#n/a", "null", "none", "?"}

// grouped matches digits in groups of three, before any decimal mark.
var grouped = map[notation]*regexp.Regexp{
	decimalPoint: regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([,'’\x{a0}\x{202f}]\d{3})+(\.\d*)?$`),
	decimalComma: regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.'’\x{a0}\x{202f}]\d{3})+(,\d*)?$`),
}

// parse reads a trimmed cell. A missing value is NaN.
func (n notation) parse(cell string) (v float64, ok bool) {
	if v, ok := n.parsePlain(cell); ok {
		return v, true
	}
	if isMissing(cell) {
		return math.NaN(), true
	}
	cell = strings.ReplaceAll(cell, "\u2212", "-") // the typographer's minus
	if grouped[n].MatchString(cell) {
		cell = strings.Map(func(r rune) rune {
			if r >= '0' && r <= '9' || r == '-' || r == rune(n) {
				return r
			}
			return -1
		}, cell)
	}
	return n.parsePlain(cell)
}

func (n notation) parsePlain(cell string) (float64, bool) {
	if strings.ContainsAny(cell, "xX_") || n == decimalComma && strings.Contains(cell, ".") {
		return 0, false // Go's own spellings, and the other notation
	}
	if n == decimalComma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil || errors.Is(err, strconv.ErrRange)
}

// format writes the shortest text that reads back as v.
func (n notation) format(v float64) string {
	verb := byte('f')
	if size := math.Abs(v); size != 0 && (size < 1e-4 || size >= 1e16) {
		verb = 'e'
	}
	text := strconv.FormatFloat(v, verb, -1, 64)
	if n == decimalComma {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

func isMissing(cell string) bool {
	return slices.ContainsFunc(missingWords, func(word string) bool { return strings.EqualFold(word, cell) })
}

// isWord reports whether a cell is neither missing nor a number in any notation.
func isWord(cell string) bool {
	if _, ok := decimalPoint.parse(cell); ok {
		return false
	}
	_, ok := decimalComma.parse(cell)
	return !ok
}

func isNumber(cell string) bool { return !isMissing(cell) && !isWord(cell) }
