package inpaint

import (
	"fmt"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Report describes the completion of one picture or matrix.
type Report struct {
	cli.Report

	Input    string `json:"input"`
	Output   string `json:"output"`
	Method   Method `json:"method"`
	Width    int    `json:"width"`
	Height   int    `json:"height"`
	Missing  int    `json:"missing"`  // pixels, or entries
	Smoothed int    `json:"smoothed"` // those of them in wide holes that got no texture

	// These are for matrices.
	Chosen   bool           `json:"chosen,omitempty"` // whether the method was chosen from the data
	Estimate *Estimate      `json:"estimate,omitempty"`
	Passed   []table.Passed `json:"passed,omitempty"`

	*Score // nil without a truth

	stats pp.Stats
}

// A Score compares the whole result with the truth.
type Score struct {
	PSNR float64 `json:"psnr"` // in decibels
	SSIM float64 `json:"ssim"`
}

// Summary implements [cli.Result].
func (r *Report) Summary() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: filled %d of %dx%d (%.3g%%) by the %s method in %.2f s, %d iterations (%s)\n",
		r.Output, r.Missing, r.Width, r.Height, 100*float64(r.Missing)/float64(r.Width*r.Height), r.Method, r.Seconds, r.Iterations, r.Status)
	if r.Chosen {
		fmt.Fprintf(&text, "the %s method was chosen from the data; --method sets another\n", r.Method)
	}
	if r.Estimate != nil {
		text.WriteString(r.Estimate.summary())
	}
	if r.Passed != nil {
		var columns []string
		for _, p := range r.Passed {
			columns = append(columns, fmt.Sprintf("%s (%s)", p.Name, p.Kind))
		}
		fmt.Fprintf(&text, "passed through: %s\n", strings.Join(columns, ", "))
	}
	if r.Smoothed > 0 {
		fmt.Fprintf(&text, "%d of them got a smooth fill, for lack of time or of known patches to copy\n", r.Smoothed)
	}
	if r.Eps > 0 {
		fmt.Fprintf(&text, "the known samples were denoised within eps = %.6g\n", r.Eps)
	}
	if r.Score != nil {
		fmt.Fprintf(&text, "PSNR %.2f dB, SSIM %.4f\n", r.PSNR, r.SSIM)
	}
	return text.String()
}

// A FolderReport describes the completion of a folder's pictures.
type FolderReport struct {
	cli.Report

	Output string    `json:"output"`
	Files  []*Report `json:"files"`
	Failed []string  `json:"failed"` // the inputs that have no output
}

// Summary implements [cli.Result].
func (r *FolderReport) Summary() string {
	var text strings.Builder
	for _, file := range r.Files {
		text.WriteString(file.Summary())
	}
	fmt.Fprintf(&text, "filled %d of %d images into %s\n", len(r.Files), len(r.Files)+len(r.Failed), r.Output)
	return text.String()
}
