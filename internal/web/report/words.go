package report

import (
	"fmt"
	"math"
	"net/url"
	"path/filepath"
	"strings"
)

// text makes a file's name, which may be any bytes, fit for a page in UTF-8.
func text(name string) string { return strings.ToValidUTF8(name, "\uFFFD") }

// link returns the address of the file at a relative path. With the leading
// dot, a name with a colon is not taken for a scheme.
func link(path string) string {
	address := "."
	for part := range strings.SplitSeq(filepath.ToSlash(path), "/") {
		address += "/" + url.PathEscape(part)
	}
	return address
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// clock writes a time as players do. report.js has its twin.
func clock(seconds float64) string {
	s := int(max(seconds, 0))
	if s < 3600 {
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}

// length writes a duration in its two largest units.
func length(seconds float64) string {
	s := int(math.Round(seconds))
	both := func(large int, unit string, small int, subunit string) string {
		return strings.TrimSuffix(fmt.Sprintf("%d %s %d %s", large, unit, small, subunit), " 0 "+subunit)
	}
	switch {
	case s < 10:
		return fmt.Sprintf("%g s", math.Round(seconds*10)/10)
	case s < 60:
		return fmt.Sprintf("%d s", s)
	case s < 3600:
		return both(s/60, "min", s%60, "s")
	}
	return both((s+30)/3600, "h", (s+30)/60%60, "min")
}
