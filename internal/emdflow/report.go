package emdflow

import (
	"fmt"
	"math"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
)

// Report is what emdflow prints. The embedded objective is in pixels.
type Report struct {
	cli.Report

	Distance   float64 `json:"distance"`
	LowerBound float64 `json:"lower_bound"`
	Gap        float64 `json:"gap"`
	Norm       Norm    `json:"norm"`
	PixelSize  float64 `json:"pixel_size"`
	Unit       string  `json:"unit"`

	Width  int     `json:"width"`
	Height int     `json:"height"`
	Mass   Mass    `json:"mass"`
	TotalA float64 `json:"total_a"`
	TotalB float64 `json:"total_b"`

	Outputs []string `json:"outputs"`

	guessed bool // whether Mass was chosen automatically
}

// Summary implements cli.Result.
func (r *Report) Summary() string {
	mass := map[Mass]string{Dark: "dark pixels", Light: "light pixels", alpha: "opaque pixels", values: "the numbers"}[r.Mass]
	if r.guessed && r.Mass != values {
		mass += " (chosen automatically)"
	}
	lower, upper := r.bracket()
	lines := []string{
		fmt.Sprintf("distance     %s %s (%s)", upper, r.Unit, r.Norm.title()),
		fmt.Sprintf("lower bound  %s %s (gap %.2g)", lower, r.Unit, r.Gap),
		fmt.Sprintf("mass         %s; totals %.7g and %.7g, each scaled to 1", mass, r.TotalA, r.TotalB),
		fmt.Sprintf("solve        %dx%d, %s at iteration %d, %.3g s", r.Width, r.Height, r.Status, r.Iterations, r.Seconds),
	}
	if len(r.Outputs) > 0 {
		lines = append(lines, "wrote        "+strings.Join(r.Outputs, ", "))
	}
	return strings.Join(lines, "\n")
}

// bracket returns the lower bound and the distance with the same digits, rounded
// outwards so that they still hold the true distance.
func (r *Report) bracket() (lower, upper string) {
	if r.Distance == 0 {
		return "0", "0"
	}
	const (
		digits = 7
		noise  = 1e-6 // of the last digit; less than this is float64's own rounding
	)
	decimals := max(digits-1-int(math.Floor(math.Log10(r.Distance))), 0)
	scale := math.Pow10(decimals)
	return fmt.Sprintf("%.*f", decimals, math.Floor(r.LowerBound*scale+noise)/scale),
		fmt.Sprintf("%.*f", decimals, math.Ceil(r.Distance*scale-noise)/scale)
}

func (n Norm) title() string {
	if n == L2 {
		return "l2, Euclidean"
	}
	return "l1, Manhattan"
}
