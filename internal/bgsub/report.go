package bgsub

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/report"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// Report describes a run. Its windows count as one separable problem:
// iterations, objectives and seconds add up, eps adds in squares, and the
// status, violation and rank are the worst of any.
type Report struct {
	cli.Report
	*Score   // with --truth
	*Sighted // with tracks, events, clips or report

	Frames  int      `json:"frames"`
	Width   int      `json:"width"`
	Height  int      `json:"height"`
	Rank    int      `json:"rank"`
	Rate    float64  `json:"rate"` // of the outputs, in frames a second
	Windows int      `json:"windows"`
	Resumed int      `json:"resumed"` // windows that --resume found finished
	Shard   string   `json:"shard,omitempty"`
	Outputs []string `json:"outputs"`
	Faults  []Fault  `json:"faults"`

	settings  settings
	confusion confusion
	dir       string
	merged    int // shards
	plate     int // the first window that has one which is not blank, or -1
	panning   bool

	// For the page.
	cautions []string
	index    string        // the path of the index that lists it
	entry    *report.Entry // what that shows of it
}

// Sighted counts what a whole run found.
type Sighted struct {
	Objects int `json:"objects"`
	Events  int `json:"events"`
}

func newReport(s settings, dir string) *Report {
	return &Report{
		Report: cli.Report{Status: pp.Converged.String()},
		Width:  s.Width, Height: s.Height, Rate: s.Rate, Outputs: []string{}, settings: s, dir: dir, plate: -1,
	}
}

func (r *Report) add(p part) {
	if p.Status != pp.Converged.String() {
		r.Status = p.Status
	}
	r.Windows++
	r.Frames += p.Frames
	r.Iterations += p.Iterations
	r.Objective += p.Objective
	r.Seconds += p.Seconds
	r.Eps = math.Hypot(r.Eps, p.Eps)
	r.Violation, r.Rank = max(r.Violation, p.Violation), max(r.Rank, p.Rank)
	r.confusion.add(p.Confusion)
	r.Faults, r.panning = append(r.Faults, p.Faults...), r.panning || p.Panning
	if p.Plate && (r.plate < 0 || p.Window < r.plate) {
		r.plate = p.Window
	}
}

// finish draws the conclusions that need every window.
func (r *Report) finish(env *cli.Env) {
	r.Faults = append([]Fault{}, joinFaults(r.Faults, r.settings.Stride)...)
	r.cautions = describeFaults(r.Faults, r.settings.Stride)
	env.Warn(r.cautions...)
	if r.panning {
		env.Warnf("the camera pans, zooms or cuts to another view; masks are poor where it does")
	}
	if r.settings.Truth == "" {
		return
	}
	if r.Score = r.confusion.score(); r.ScoredFrames > 0 && r.Recall == nil {
		env.Warnf("the true masks mark no object in the scored frames; only the value %d does", objectLabel)
	}
}

// appendHistory carries on the count of iterations and the time from one solve
// to the next.
func appendHistory(history, records []pp.Record) []pp.Record {
	var last pp.Record
	if len(history) > 0 {
		last = history[len(history)-1]
	}
	for _, record := range records {
		record.Iteration += last.Iteration
		record.Elapsed += last.Elapsed
		history = append(history, record)
	}
	return history
}

// Summary implements [cli.Result].
func (r *Report) Summary() string {
	var b strings.Builder
	if r.Shard != "" {
		fmt.Fprintf(&b, "shard %s: ", r.Shard)
	}
	fmt.Fprintf(&b, "%s of %dx%d in %s", count(r.Frames, "frame"), r.Width, r.Height, count(r.Windows, "window"))
	if r.Resumed > 0 {
		fmt.Fprintf(&b, " (%d resumed)", r.Resumed)
	}
	fmt.Fprintf(&b, ": rank %d, %s after %s, %.2f s\n", r.Rank, r.Status, count(r.Iterations, "iteration"), r.Seconds)
	if span := r.settings.Range; span != nil {
		fmt.Fprintf(&b, "the input uses only %d to %d of its 65535 levels, which 8-bit outputs show as black to white\n", span[0], span[1])
	}
	if r.Score != nil {
		b.WriteString(r.summary())
	}
	if r.Sighted != nil {
		fmt.Fprintf(&b, "found %s in %s\n", count(r.Objects, "object"), count(r.Events, "event"))
	}
	for _, name := range r.Outputs {
		fmt.Fprintf(&b, "wrote %s\n", name)
	}
	width, height := media.VideoFormat{Width: r.Width, Height: r.Height}.Padded()
	hasVideo := slices.ContainsFunc(r.settings.Emit, func(o Output) bool { return o.isVideo(r.settings.Format) })
	if hasVideo && (width != r.Width || height != r.Height) {
		fmt.Fprintf(&b, "videos are padded to %dx%d, as H.264 needs even sizes\n", width, height)
	}
	if r.Shard != "" {
		fmt.Fprintf(&b, "when all shards are done, run bgsub --merge %s\n", r.dir)
	}
	if r.merged > 0 {
		fmt.Fprintf(&b, "joined %s; %s can now be deleted\n", count(r.merged, "shard"), filepath.Join(r.dir, shardsFolder))
	}
	return b.String()
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
