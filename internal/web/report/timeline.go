package report

import (
	"fmt"
	"math"
	"strings"
)

// The charts are SVG paths in a box of 1000 by 100, which the page stretches.
const chartWidth, chartHeight = 1000.0, 100.0

// bars draws activity as at most n columns, each as high as the highest of its
// bins, so that a short visit shows in a long night.
func bars(activity []float64, n int) string {
	n = min(n, len(activity))
	var path strings.Builder
	fmt.Fprintf(&path, "M0 %g", chartHeight)
	for i := range n {
		peak := 0.0
		for _, a := range activity[i*len(activity)/n : (i+1)*len(activity)/n] {
			if a > peak {
				peak = min(a, 1)
			}
		}
		fmt.Fprintf(&path, "V%.0fH%.5g", math.Floor(chartHeight*(1-peak)), chartWidth*float64(i+1)/float64(n))
	}
	fmt.Fprintf(&path, "V%gZ", chartHeight)
	return path.String()
}

// bands draws each event as a rectangle of the chart's height.
func bands(r Recording) string {
	var path strings.Builder
	x := func(t float64) float64 { return chartWidth * (t - r.Start) / r.Duration }
	for _, e := range r.Events {
		fmt.Fprintf(&path, "M%.2f 0H%.2fV%gH%.2[1]fZ", x(e.Start), x(e.End), chartHeight)
	}
	return path.String()
}

type tick struct{ Time, Percent float64 }

// ticks returns up to nine round times.
func ticks(start, duration float64) (all []tick) {
	step := 86400 * math.Ceil(duration/8/86400)
	for _, round := range []float64{43200, 21600, 10800, 7200, 3600, 1800, 900, 600, 300, 120, 60, 30, 15, 10, 5, 2, 1} {
		if duration <= 8*round {
			step = round
		}
	}
	for t := math.Ceil(start/step) * step; t < start+duration; t += step {
		all = append(all, tick{t, 100 * (t - start) / duration})
	}
	return all
}
