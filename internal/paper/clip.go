package paper

import (
	"errors"
	"fmt"
	"image"
	"math"
	"sync"

	"github.com/disintegration/imaging"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/sample"
	"github.com/proxproj/proxproj/pkg/media"
)

// ClipSize bounds the part of a video that is used: its first Frames, scaled
// down until their longer side is at most Side.
type ClipSize struct{ Frames, Side int }

var (
	// PaperClip is the paper's 250 frames of 960×540.
	PaperClip = ClipSize{Frames: 250, Side: 960}
	// QuickClip takes a fraction of a second.
	QuickClip = ClipSize{Frames: 30, Side: 96}
)

// A Clip is a grey video whose size is known before it is decoded.
type Clip struct {
	size   image.Point
	frames int
	read   func() ([][]uint8, error)
}

func (c Clip) samples() int64 { return int64(c.size.X) * int64(c.size.Y) * int64(c.frames) }

// String describes the clip's size.
func (c Clip) String() string { return fmt.Sprintf("%d frames of %dx%d", c.frames, c.size.X, c.size.Y) }

// SampleClip is the sample parking lot, at no more than the size of its file.
func SampleClip(limit ClipSize) Clip {
	const width, height, frames, seed = 480, 270, 150, 1
	c := Clip{size: fit(image.Pt(width, height), limit.Side), frames: min(frames, limit.Frames)}
	c.read = sync.OnceValues(func() ([][]uint8, error) {
		lot, grey := sample.NewParkingLot(c.size.X, c.size.Y, seed), make([][]uint8, c.frames)
		par.For(c.frames, func(_, i int) {
			frame, _ := lot.Frame(i)
			grey[i] = media.FromImage(frame).Convert(1, 8).Pix
		})
		return grey, nil
	})
	return c
}

// VideoClip is the start of a video, which must be grey and stay open.
func VideoClip(video *media.VideoReader, limit ClipSize) (Clip, error) {
	full := image.Pt(video.Format().Width, video.Format().Height)
	c := Clip{size: fit(full, limit.Side), frames: min(video.Frames(), limit.Frames)}
	if c.frames < 2 {
		return c, errors.New("the video has one frame, and a background needs several")
	}
	c.read = sync.OnceValues(func() ([][]uint8, error) {
		frames, frame := make([][]uint8, 0, c.frames), image.NewGray(image.Rectangle{Max: full})
		for len(frames) < c.frames {
			if err := video.Read(frame.Pix); err != nil {
				return nil, err
			}
			small := imaging.Resize(frame, c.size.X, c.size.Y, imaging.Linear)
			frames = append(frames, media.FromImage(small).Convert(1, 8).Pix)
		}
		return frames, nil
	})
	return c, nil
}

// fit scales size down until its longer side is at most side.
func fit(size image.Point, side int) image.Point {
	scale := min(1, float64(side)/float64(max(size.X, size.Y)))
	scaled := func(n int) int { return max(1, int(math.Round(scale*float64(n)))) }
	return image.Pt(scaled(size.X), scaled(size.Y))
}
