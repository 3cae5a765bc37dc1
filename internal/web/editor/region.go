package editor

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Region is the job of drawing a region of interest on a frame of a video.
type Region struct {
	Input        string
	Track, Frame int
	File         string // the mask, which is the start if it exists, and is then replaced
	NoBrowser    bool
}

// A RegionReport says how the drawing of a region ended.
type RegionReport struct {
	cli.Report

	File   string  `json:"roi"`
	Saved  bool    `json:"saved"`
	Marked float64 `json:"marked"` // the share of the frame, if it was saved
}

// Summary implements [cli.Result].
func (r *RegionReport) Summary() string {
	if !r.Saved {
		return r.File + " was not written"
	}
	return fmt.Sprintf("%s marks %.3g%% of the frame; run again without --edit to use it", r.File, 100*r.Marked)
}

// Run serves the page, and writes the file when the user saves.
func (j Region) Run(ctx context.Context, env *cli.Env) (cli.Result, error) {
	frame, err := j.readFrame(ctx, env)
	if err != nil {
		return nil, err
	}
	if _, err := media.CheckWrite(j.File, frame); err != nil {
		return nil, err
	}
	// Writing nothing shows that the file can be written, before the user has done any work.
	if err := WriteFile(env, j.File, true, func(string) error { return nil }); err != nil {
		return nil, err
	}
	marked, err := j.readMarks(env, frame)
	if err != nil {
		return nil, err
	}

	report := &RegionReport{Report: cli.NewReport(pp.Stats{Status: pp.Converged}, 0, 0), File: j.File}
	save := func(mask *media.Image) (string, error) {
		if err := WriteFile(env, j.File, true, func(path string) error { return media.WriteImage(path, mask) }); err != nil {
			return "", err
		}
		report.Saved, report.Marked = true, float64(bytes.Count(mask.Pix, []byte{255}))/float64(len(mask.Pix))
		return "Saved " + j.File + ".", nil
	}
	return report, Run(ctx, env, Task{Name: j.Input, Picture: frame, Marked: marked, SaveMask: save, NoBrowser: j.NoBrowser})
}

func (j Region) readFrame(ctx context.Context, env *cli.Env) (*media.Image, error) {
	video, err := media.OpenVideo(ctx, j.Input, media.VideoOptions{Limits: env.Limits, Track: j.Track, TrackAdvice: "--track N picks one"})
	if err != nil {
		return nil, err
	}
	defer video.Close()
	if frames, err := media.ListImages(j.Input); err == nil {
		if err := env.Outputs.Protect(frames...); err != nil {
			return nil, err
		}
	}
	if j.Frame >= video.Frames() {
		return nil, cli.Usagef("--start is %d, but %s has only %d frames", j.Frame, j.Input, video.Frames())
	}
	if err := video.SeekFrame(j.Frame); err != nil {
		return nil, err
	}
	format := video.Format()
	frame := media.NewImage(format.Width, format.Height, format.Channels, video.Depth())
	frame.Metadata = video.Metadata()
	if video.Depth() == 16 {
		err = video.Read16(frame.Pix16)
	} else {
		err = video.Read(frame.Pix)
	}
	env.Warn(video.Warnings()...)
	return frame, err
}

func (j Region) readMarks(env *cli.Env, frame *media.Image) ([]bool, error) {
	if _, err := os.Stat(j.File); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	mask, err := media.ReadMask(j.File, env.Limits)
	if err != nil {
		return nil, err
	}
	env.Warn(mask.Warning)
	return mask.Marked, mask.CheckSize(j.Input, frame.Width, frame.Height)
}
