// Package motion films a transport: the mass leaves the source, travels along
// the flux and arrives as the target.
package motion

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"strings"

	"github.com/proxproj/proxproj/internal/emdflow/field"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/media"
)

const (
	rate         = 25 // frames a second, which a GIF can keep exactly
	rest, travel = 12, 66
	frames       = rest + travel + rest

	// stageSide is the resolution of the moving mass, and zoom enlarges it.
	stageSide, zoom = 256, 2

	// crowd is the number of particles. Fewer look grainy.
	crowd = 300_000

	// settle is the share of the way, at each end, over which the particles
	// blend with the exact grid. That hides their grain.
	settle = 0.05
)

// CheckName reports whether Write knows the extension of path.
func CheckName(path string) error {
	_, err := creator(path)
	return err
}

func creator(path string) (func(string, media.VideoFormat) (media.FrameWriter, error), error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".mp4":
		return media.CreateMP4, nil
	case ".gif":
		return media.CreateGIF, nil
	}
	return nil, fmt.Errorf("%s must end in .mp4 or .gif", path)
}

// A Film is a transport and how to show it.
type Film struct {
	field.Transport

	Glowing  bool // the mass is light on black, and not ink on white
	Progress func(done, total int)
}

// Write renders the film in the format that the extension of path names.
func Write(ctx context.Context, path string, f Film) (err error) {
	create, err := creator(path)
	if err != nil {
		return err
	}
	particles, err := newSwarm(ctx, f.Coarsen((max(f.Source.Rows, f.Source.Cols)+stageSide-1)/stageSide), crowd)
	if err != nil {
		return err
	}
	rows, cols := f.Source.Fit(stageSide)
	s := stage{particles: particles, rows: rows, cols: cols, glowing: f.Glowing}
	for end, g := range []field.Grid{f.Source, f.Target} {
		s.ends[end] = g.Resize(zoom*rows, zoom*cols)
		s.peaks[end] = s.ends[end].Peak()
	}
	out, err := create(path, media.VideoFormat{Width: zoom * cols, Height: zoom * rows, Channels: 3, Rate: rate})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, out.Close()) }()

	batch := make([][]uint8, par.Workers())
	for first := 0; first < frames && ctx.Err() == nil; first += len(batch) {
		batch = batch[:min(len(batch), frames-first)]
		par.For(len(batch), func(_, n int) {
			t := min(max(float64(first+n-rest)/travel, 0), 1)
			batch[n] = s.render(t * t * (3 - 2*t)) // it starts and stops gently
		})
		for _, frame := range batch {
			if err := out.Write(frame); err != nil {
				return err
			}
		}
		f.Progress(first+len(batch), frames)
	}
	return ctx.Err()
}

type stage struct {
	particles  swarm
	rows, cols int
	ends       [2]field.Grid // the source and the target, at the frame's size
	peaks      [2]float64
	glowing    bool
}

// render returns the RGB frame at a share of the way. The colour turns from the
// source's to the target's.
func (s stage) render(progress float64) []uint8 {
	paper := color.RGBA{0xFF, 0xFF, 0xFF, 0xFF}
	if s.glowing {
		paper = color.RGBA{A: 0xFF}
	}
	colour := field.Mix(field.SourceColour, field.Ink{Colour: field.TargetColour, Cover: progress})
	// A shape's width changes linearly, and its density as the inverse square.
	width := (1-progress)/math.Sqrt(s.peaks[0]) + progress/math.Sqrt(s.peaks[1])
	nearer := math.Round(progress)
	end, moving := s.ends[int(nearer)], min(math.Abs(progress-nearer)/settle, 1)

	density := s.particles.density(progress, s.rows, s.cols)
	frame := make([]uint8, 0, 3*len(end.Data))
	for at, exact := range end.Data {
		mass := density.At((float64(at%end.Cols)+0.5)/zoom, (float64(at/end.Cols)+0.5)/zoom) / (zoom * zoom)
		c := field.Mix(paper, field.Ink{Colour: colour, Cover: min((exact+moving*(mass-exact))*width*width, 1)})
		frame = append(frame, c.R, c.G, c.B)
	}
	return frame
}
