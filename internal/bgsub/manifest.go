package bgsub

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// formatVersion is that of every [record]. Later releases must
// go on reading every earlier version.
const formatVersion = 2

// methodVersion rises with every release whose masks differ from the last one's.
// Format version 1 has no such field, and so has method 0.
const methodVersion = 1

// A manifest says what a store is to hold: the windows [From, To) of a job.
type manifest struct {
	Version  int      `json:"version"`
	Shard    int      `json:"shard"`
	Shards   int      `json:"shards"`
	Windows  int      `json:"windows"` // of the whole job
	From     int      `json:"from"`
	To       int      `json:"to"`
	Settings settings `json:"settings"`

	Name     string `json:"name"`             // of the input, for the report
	Source   string `json:"source,omitempty"` // its path, if clips are to be cut from it
	Defaults bool   `json:"defaults"`         // --emit was not given
}

// settings are all that decides a job's outputs. Where a flag sets one, it has
// the flag's name.
type settings struct {
	Method  int     `json:"method"`
	Input   string  `json:"input"` // a fingerprint, since paths differ between machines
	Width   int     `json:"width"`
	Height  int     `json:"height"`
	Track   int     `json:"track"`
	Rate    float64 `json:"rate"`    // of the outputs
	Retimed bool    `json:"retimed"` // --rate takes the place of the input's own times
	Start   int     `json:"start"`
	Frames  int     `json:"frames"`
	Stride  int     `json:"stride"`
	Window  int     `json:"window"` // in frames; --memory can shorten it

	Range *[2]uint16 `json:"range"` // of a deep input's samples that was stretched to 8 bits

	Emit   Outputs `json:"emit"`
	Format Format  `json:"format"`
	Truth  string  `json:"truth"` // a fingerprint

	event.Rules

	Gray        bool     `json:"gray"`
	Exact       bool     `json:"exact"`
	Region      string   `json:"roi"` // a fingerprint
	Sensitivity float64  `json:"sensitivity"`
	MinArea     int      `json:"min-area"`
	Lambda      float64  `json:"lambda"`
	Eps         *float64 `json:"eps"`
	Tol         float64  `json:"tol"`
	MaxIter     int      `json:"max-iter"`
	Alpha       float64  `json:"alpha"`
	Timeout     float64  `json:"timeout"` // in seconds
}

// number returns the place in the input of the job's frame i, counted from 1 as
// MOTChallenge counts.
func (s settings) number(i int) int { return s.Start + i*s.Stride + 1 }

// levels returns those that reduce the input's samples to 8 bits.
func (s settings) levels() raster.Levels {
	if s.Range == nil {
		return fullRange
	}
	return raster.Levels{Black: float32(s.Range[0]), Step: float32(s.Range[1]-s.Range[0]) / 255}
}

var errOtherSettings = errors.New("other settings")

// compare returns an error that names a setting in which s is not as wanted.
func (s settings) compare(want settings) error {
	got, wanted := s.fields(), want.fields()
	// The input comes first, because another input changes much else.
	for _, name := range append([]string{"input"}, slices.Sorted(maps.Keys(got))...) {
		if string(got[name]) != string(wanted[name]) {
			hint := ""
			if name == "window" {
				hint = " (--memory sets it)"
			}
			return fmt.Errorf("%w: %s is %s, not %s%s", errOtherSettings, name, got[name], wanted[name], hint)
		}
	}
	return nil
}

// sameButForMethod reports whether s is the same job as want, as another release
// would have done it.
func (s settings) sameButForMethod(want settings) bool {
	other := s.Method != want.Method
	s.Method, s.Window, s.Range = want.Method, want.Window, want.Range // which the method chooses
	// Format version 1 has neither these nor the later defaults.
	s.Retimed, s.Rules = want.Retimed, want.Rules
	if slices.Equal(want.Emit, DefaultOutputs()) && slices.Equal(s.Emit, want.Emit.without(laterDefaults)) {
		s.Emit = want.Emit
	}
	return other && s.compare(want) == nil
}

func (s settings) fields() (fields map[string]json.RawMessage) {
	text, _ := json.Marshal(s)        // plain, finite values
	_ = json.Unmarshal(text, &fields) // just made
	return fields
}

// A part is the record of a finished window, stored beside its outputs.
type part struct {
	Version int `json:"version"`
	Window  int `json:"window"`
	Frames  int `json:"frames"` // that it wrote

	Status     string  `json:"status"`
	Iterations int     `json:"iterations"`
	Objective  float64 `json:"objective"`
	Eps        float64 `json:"eps"`
	Violation  float64 `json:"violation"`
	Rank       int     `json:"rank"`
	Seconds    float64 `json:"seconds"`

	Faults  []Fault `json:"faults,omitempty"`
	Panning bool    `json:"panning,omitempty"` // format version 1 has only this fault, for the whole window
	Plate   bool    `json:"plate"`             // it has a plate that is not blank

	Confusion confusion `json:"confusion,omitzero"`

	Files checksums `json:"files"` // all that lie beside the record; format version 1 has none
}

// newPart records a model of c. Its solves add up as the windows of a [Report] do.
func newPart(m *model, c *clip) part {
	w := m.window
	p := part{Version: formatVersion, Window: w.index, Frames: w.core.len(), Status: pp.Converged.String(), Seconds: m.elapsed.Seconds()}
	for _, s := range m.solves {
		p.addSolve(s)
	}
	for i := w.core.first; i < w.core.end; i++ {
		if cause := m.faults[i-w.first]; cause != "" {
			p.Faults = append(p.Faults, Fault{cause, c.number(i), c.number(i)})
		}
	}
	p.Faults = joinFaults(p.Faults, c.stride)
	// The plate is that of the first window that shows something. A later window
	// may be that one only if it begins blank, as the one before it ends.
	shows := slices.ContainsFunc(m.faults, func(f scene.Fault) bool { return f != scene.Blank })
	p.Plate = shows && (w.index == 0 || m.faults[0] == scene.Blank)
	return p
}

func (p *part) addSolve(s scene.Solve) {
	if s.Status != pp.Converged {
		p.Status = s.Status.String()
	}
	p.Iterations, p.Objective, p.Eps = p.Iterations+s.Iterations, p.Objective+s.Objective, math.Hypot(p.Eps, s.Eps)
	p.Violation, p.Rank = max(p.Violation, s.Violation), max(p.Rank, s.Rank)
}

// fingerprint identifies a video without reading it all: a file by its size and
// both ends, and a folder by its frames' names and the first and last of them.
func fingerprint(path string) (string, error) {
	const endBytes = 1 << 16
	hash, files := sha256.New(), []string{path}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		frames, err := media.ListImages(path)
		if err != nil || len(frames) == 0 {
			return "", errors.Join(err, fmt.Errorf("%s has lost its frames", path))
		}
		for _, frame := range frames {
			fmt.Fprintln(hash, filepath.Base(frame))
		}
		files = []string{frames[0], frames[len(frames)-1]}
	}
	for _, name := range files {
		f, err := os.Open(name)
		if err != nil {
			return "", err
		}
		size, err := f.Seek(0, io.SeekEnd)
		if err == nil {
			fmt.Fprintln(hash, size)
			_, err = io.Copy(hash, io.MultiReader(io.NewSectionReader(f, 0, endBytes), io.NewSectionReader(f, max(size-endBytes, 0), endBytes)))
		}
		if err := errors.Join(err, f.Close()); err != nil {
			return "", err
		}
	}
	return shortDigest(hash.Sum(nil)), nil
}

func regionDigest(region []bool) string {
	pixels := make([]byte, len(region))
	for i, inside := range region {
		if inside {
			pixels[i] = 1
		}
	}
	sum := sha256.Sum256(pixels)
	return shortDigest(sum[:])
}

func shortDigest(sum []byte) string { return fmt.Sprintf("%x", sum[:8]) }
