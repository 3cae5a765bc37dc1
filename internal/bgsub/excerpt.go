package bgsub

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

// excerptPattern matches the files of the folder of clips.
const excerptPattern = "event-[0-9]*"

func excerptStem(number, events int) string {
	return fmt.Sprintf("event-%0*d", max(4, len(strconv.Itoa(events))), number)
}

// cutEvents writes each event of the input into dir, and returns the files' names.
func cutEvents(ctx context.Context, env *cli.Env, dir, input string, events []event.Event, s settings) (names []string, err error) {
	if len(events) == 0 {
		return nil, nil
	}
	reader, err := media.OpenVideo(ctx, input, media.VideoOptions{Limits: env.Limits, Track: s.Track})
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	for k, e := range events {
		stem, frames := filepath.Join(dir, excerptStem(e.Number, len(events))), span{e.First.Number - 1, min(e.Last.Number-1+s.Stride, reader.Frames())}
		excerpt, err := media.Excerpt{}, errors.ErrUnsupported
		if !s.Retimed { // the packets keep the times that --rate corrects
			excerpt, err = reader.Cut(stem, reader.Time(frames.first), reader.Time(frames.end))
		}
		if errors.Is(err, errors.ErrUnsupported) {
			excerpt.Path = stem + ".mp4"
			err = encodeFrames(excerpt.Path, reader, frames, s)
		}
		if err != nil {
			return nil, err
		}
		names = append(names, filepath.Base(excerpt.Path))
		env.Progress("cutting", k+1, len(events))
	}
	return names, nil
}

// encodeFrames writes frames whose packets cannot be copied.
func encodeFrames(path string, reader *media.VideoReader, frames span, s settings) (err error) {
	format, options := reader.Format(), media.MP4Options{Metadata: reader.Metadata()}
	format.Rate = s.Rate * float64(s.Stride)
	for n := frames.first; n <= frames.end && !s.Retimed; n++ {
		options.Times = append(options.Times, reader.Time(n)-reader.Time(frames.first))
	}
	out, err := media.CreateMP4With(path, format, options)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, out.Close()) }()
	source := &clip{reader: reader, format: format, stride: 1, levels: s.levels()}
	frame := make([]uint8, format.FrameSize())
	for n := frames.first; n < frames.end && err == nil; n++ {
		if err = source.read(n, frame); err == nil {
			err = out.Write(frame)
		}
	}
	return err
}
