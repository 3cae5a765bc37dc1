package draw

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"strings"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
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

// CheckFilmName reports whether WriteFilm knows the extension of path.
func CheckFilmName(path string) error {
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

// A Film shows a transport: the mass leaves the source, travels along the flux
// and arrives as the target.
type Film struct {
	Transport

	Glowing  bool // the mass is light on black, and not ink on white
	Progress func(done, total int)
}

// WriteFilm renders the film in the format that the extension of path names.
func WriteFilm(ctx context.Context, path string, f Film) (err error) {
	create, err := creator(path)
	if err != nil {
		return err
	}
	particles, err := newSwarm(ctx, f.coarsen((max(f.Source.H, f.Source.W)+stageSide-1)/stageSide), crowd)
	if err != nil {
		return err
	}
	rows, cols := fit(f.Source, stageSide)
	s := stage{particles: particles, rows: rows, cols: cols, glowing: f.Glowing}
	for end, g := range []raster.Plane[float64]{f.Source, f.Target} {
		s.ends[end] = g.Resize(zoom*cols, zoom*rows)
		s.peaks[end] = peakOf(s.ends[end])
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
	ends       [2]raster.Plane[float64] // the source and the target, at the frame's size
	peaks      [2]float64
	glowing    bool
}

// render returns the RGB frame at a share of the way. The colour turns from the
// source's to the target's.
func (s stage) render(progress float64) []uint8 {
	ground := paper
	if s.glowing {
		ground = color.RGBA{A: 0xFF}
	}
	colour := mix(SourceColour, tint{TargetColour, progress})
	// A shape's width changes linearly, and its density as the inverse square.
	width := (1-progress)/math.Sqrt(s.peaks[0]) + progress/math.Sqrt(s.peaks[1])
	nearer := math.Round(progress)
	end, moving := s.ends[int(nearer)], min(math.Abs(progress-nearer)/settle, 1)

	density := s.particles.density(progress, s.rows, s.cols)
	frame := make([]uint8, 0, 3*len(end.Pix))
	for at, exact := range end.Pix {
		mass := density.Sample((float64(at%end.W)+0.5)/zoom-0.5, (float64(at/end.W)+0.5)/zoom-0.5) / (zoom * zoom)
		c := mix(ground, tint{colour, min((exact+moving*(mass-exact))*width*width, 1)})
		frame = append(frame, c.R, c.G, c.B)
	}
	return frame
}
