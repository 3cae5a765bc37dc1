package bgsub

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/media"
)

// A clip reads the frames of a video that a job selects, and numbers them from
// 0. One goroutine at a time may use it.
type clip struct {
	env    *cli.Env
	job    *Job
	reader *media.VideoReader

	format                media.VideoFormat // with the rate of the selected frames
	start, stride, frames int

	levels raster.Levels // that reduce a deep clip to 8 bits
	buffer []uint16      // for that
}

func openClip(ctx context.Context, env *cli.Env, j *Job) (*clip, error) {
	reader, err := media.OpenVideo(ctx, j.Input, media.VideoOptions{Gray: j.Gray, Limits: env.Limits, Track: j.Track, TrackAdvice: "--track N picks one"})
	if err != nil {
		return nil, err
	}
	c := &clip{env: env, job: j, reader: reader, format: reader.Format(), start: j.Start, stride: max(j.Stride, 1), levels: fullRange}
	c.format.Rate = cmp.Or(j.Rate, c.format.Rate, media.DefaultRate) / float64(c.stride)
	total := reader.Frames()
	if c.start < total {
		c.frames = (total-c.start-1)/c.stride + 1
	}
	switch {
	case total == 1:
		err = fmt.Errorf("%s has one frame, and a background needs several", j.Input)
	case c.frames < 2:
		err = fmt.Errorf("%s has %d frames, of which --start %d and --stride %d leave %d; a background needs several",
			j.Input, total, c.start, c.stride, c.frames)
	case j.Frames > c.frames:
		env.Warnf("--frames is %d, but %s has only %d to give", j.Frames, j.Input, c.frames)
	case j.Frames > 0:
		c.frames = j.Frames
	}
	if err != nil {
		reader.Close()
		return nil, err
	}
	return c, nil
}

// another opens the same frames again, for a pass that runs at its own pace.
func (c *clip) another(ctx context.Context) (*clip, error) {
	other, err := openClip(ctx, c.env, c.job)
	if err != nil {
		return nil, err
	}
	other.frames = c.frames // a recording may have grown
	other.levels = c.levels
	return other, nil
}

// deep reports whether the samples have more than 8 bits.
func (c *clip) deep() bool { return c.reader.Depth() > 8 }

// readDeep fills dst with frame i at 16 bits.
func (c *clip) readDeep(i int, dst []uint16) error {
	if err := c.reader.SeekFrame(c.start + i*c.stride); err != nil {
		return err
	}
	return c.reader.Read16(dst)
}

// read fills dst with frame i at 8 bits. Rising order is the quickest.
func (c *clip) read(i int, dst []uint8) error {
	if c.levels != fullRange {
		if c.buffer == nil {
			c.buffer = make([]uint16, len(dst))
		}
		err := c.readDeep(i, c.buffer)
		c.levels.Reduce(dst, c.buffer)
		return err
	}
	if err := c.reader.SeekFrame(c.start + i*c.stride); err != nil {
		return err
	}
	return c.reader.Read(dst)
}

// number returns frame i's place in the input, counted from 1 as MOTChallenge
// counts.
func (c *clip) number(i int) int { return c.start + i*c.stride + 1 }

// time returns when frame i is shown, in seconds of the input's own clock, or of
// the one that --rate sets. For i == c.frames it is when the last one ends.
func (c *clip) time(i int) float64 {
	if c.job.Rate != 0 {
		return float64(c.start+i*c.stride) / c.job.Rate
	}
	return c.reader.Time(c.start + i*c.stride)
}

// outputTimes returns when the outputs show the frames of s, and then the last
// one's end. They begin where --start does.
func (c *clip) outputTimes(s span) []float64 {
	times, skipped := make([]float64, s.len()+1), 0.0
	if c.start > 0 {
		skipped = c.time(0)
	}
	for k := range times {
		times[k] = c.time(s.first+k) - skipped
	}
	return times
}

// metadata returns what makes o look as the input does.
func (c *clip) metadata(o Output) media.Metadata {
	if o == Mask {
		return c.reader.Metadata().Geometry()
	}
	return c.reader.Metadata()
}

// hdr reports whether samples can be brighter than white.
func (c *clip) hdr() bool { return c.reader.Metadata().White() < math.MaxUint8 }

// close passes on what the reader found wrong. A nil clip is closed already.
func (c *clip) close() {
	if c == nil {
		return
	}
	c.env.Warn(c.reader.Warnings()...)
	c.reader.Close()
}
