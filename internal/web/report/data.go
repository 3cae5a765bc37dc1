package report

import (
	"image"
	"math"
)

// trackSteps is how many points of a track are kept along the picture's width.
// A finer path looks no different, and one of every frame would swell the page.
const trackSteps = 200

// scriptData is the part of a recording that report.js needs.
type scriptData struct {
	Start, Duration float64
	Width, Height   int
	Events          [][2]float64
	Videos          []scriptVideo
	Tracks          []scriptTrack
}

type scriptVideo struct {
	Link   string
	Offset float64
}

type scriptTrack struct {
	ID         int
	Start, End float64
	XY         []int
}

func newScriptData(r Recording) scriptData {
	data := scriptData{r.Start, r.Duration, r.Width, r.Height, [][2]float64{}, []scriptVideo{}, []scriptTrack{}}
	for _, e := range r.Events {
		data.Events = append(data.Events, [2]float64{e.Start, e.End})
	}
	for _, v := range r.Videos {
		data.Videos = append(data.Videos, scriptVideo{link(v.Path), v.Offset})
	}
	for _, t := range r.Tracks {
		if len(t.Path) > 0 {
			data.Tracks = append(data.Tracks, scriptTrack{t.ID, t.Start, t.End, thinned(t.Path, float64(r.Width)/trackSteps)})
		}
	}
	return data
}

// thinned lists x and y of both ends of a path, and of each point that lies over
// a step from the one kept before it.
func thinned(path []image.Point, step float64) (xy []int) {
	var kept image.Point
	for i, p := range path {
		if d := p.Sub(kept); i == 0 || i == len(path)-1 || math.Hypot(float64(d.X), float64(d.Y)) > step {
			xy, kept = append(xy, p.X, p.Y), p
		}
	}
	return xy
}
