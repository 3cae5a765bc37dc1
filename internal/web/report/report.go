// Package report writes the page on which a recording is reviewed, and an index
// of such pages. Each is one HTML file that works from the disk.
//
// Times are in seconds of the input's own clock. Paths are file names, relative
// to the page. Any field may be left zero, and its part of the page is left out.
package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"image"
	"io"
	"slices"

	"github.com/proxproj/proxproj/internal/web"
)

// A Recording is all that its page shows.
type Recording struct {
	Name            string
	Start, Duration float64 // of the part that was analysed
	Width, Height   int     // of the picture, in whose pixels the tracks are
	PixelAspect     float64 // a pixel's displayed width over its height; zero means 1

	Activity []float64 // in equal bins over Duration; drawn as given, from 0 to 1
	Events   []Event   // in order of their start
	Videos   []Video   // the first is shown first; with none, the player plays clips

	Plate  image.Image // the empty scene
	Heat   image.Image // grey, of any size: how often each place was covered, on any scale
	Tracks []Track

	Warnings []string
	Index    string // the path of the index that lists this page
}

// An Event is a stretch in which something moves.
type Event struct {
	Number     int
	Start, End float64
	Objects    int
	Thumbnail  []byte // a JPEG file, such as [Thumbnail] makes
	Clip       string // its path
}

// A Video is one view of the whole recording.
type Video struct {
	Label, Path string
	Offset      float64 // the input's time at the video's time zero
}

// A Track is the way that one object took.
type Track struct {
	ID         int
	Start, End float64
	Path       []image.Point
}

// An Entry is one recording in an index.
type Entry struct {
	Name      string
	Link      string // the path of its page
	Duration  float64
	Events    int
	Activity  []float64
	Thumbnail []byte
	Error     string // why it failed
}

var (
	//go:embed pages.html
	html string
	//go:embed report.css
	style string
	//go:embed report.js
	script string
)

func execute[T any](w io.Writer, name string, page T) error {
	hash := sha256.Sum256([]byte(script))
	pages := template.Must(template.New("").Funcs(template.FuncMap{
		"style":      func() template.CSS { return template.CSS(web.Theme + style) },
		"script":     func() template.JS { return template.JS(script) },
		"scriptHash": func() string { return base64.StdEncoding.EncodeToString(hash[:]) },
		"text":       text,
		"link":       link,
		"count":      count,
		"clock":      clock,
		"length":     length,
		"jpeg":       jpegURL,
		"bars":       bars,
		"minus":      func(a, b float64) float64 { return a - b },
	}).Parse(html))
	return pages.ExecuteTemplate(w, name, page)
}

// recordingPage is a recording with what its template cannot work out.
type recordingPage struct {
	Recording

	Aspect            float64
	Moving            float64 // the time within events
	HasPlayer, HasMap bool
	SomeTracks        bool // the identities show that others are left out
	Ticks             []tick
	Bands             string
	PlateURL, HeatURL template.URL
	Data              template.JS
}

// Write writes the page of one recording.
func Write(w io.Writer, r Recording) error {
	if r.Width == 0 && r.Plate != nil {
		r.Width, r.Height = r.Plate.Bounds().Dx(), r.Plate.Bounds().Dy()
	}
	data, err := json.Marshal(newScriptData(r)) // which escapes "<", so no name can end the script
	if err != nil {
		return fmt.Errorf("cannot write the page of %s: %w", r.Name, err)
	}
	page := recordingPage{
		Recording: r,
		Aspect:    16.0 / 9,
		HasPlayer: len(r.Videos) > 0,
		Ticks:     ticks(r.Start, r.Duration),
		Bands:     bands(r),
		PlateURL:  jpegURL(shrunk(r.Plate, plateSide, plateSide)),
		HeatURL:   heatURL(r.Heat),
		Data:      template.JS(data),
	}
	if r.Width > 0 && r.Height > 0 {
		page.Aspect = float64(r.Width) / float64(r.Height)
		page.HasMap = r.Plate != nil || page.HeatURL != "" || len(r.Tracks) > 0
	}
	if r.PixelAspect > 0 {
		page.Aspect *= r.PixelAspect
	}
	page.SomeTracks = slices.ContainsFunc(r.Tracks, func(t Track) bool { return t.ID > len(r.Tracks) })
	reached := r.Start
	for _, e := range r.Events {
		page.Moving += max(0, e.End-max(e.Start, reached))
		reached = max(reached, e.End)
		page.HasPlayer = page.HasPlayer || e.Clip != ""
	}
	return execute(w, "recording", page)
}

// WriteIndex writes the page that lists many recordings, in the order given.
func WriteIndex(w io.Writer, entries []Entry) error {
	page := struct {
		Entries               []Entry
		Duration              float64
		Events, Quiet, Failed int
	}{Entries: entries}
	for _, e := range entries {
		page.Duration += e.Duration
		page.Events += e.Events
		if e.Error != "" {
			page.Failed++
		} else if e.Events == 0 {
			page.Quiet++
		}
	}
	return execute(w, "index", page)
}
