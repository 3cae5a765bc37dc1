package media

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/native"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// h264MaxSide is x264's limit.
const h264MaxSide = 16384

// ownFiles are the rules for what this package wrote, which may have any size.
var ownFiles = Limits{Pixels: math.MaxInt64}.rules()

// CreateMP4 starts an H.264 video that browsers play, from frames of 1 or 3
// channels. An odd width or height is padded by repeating the last column or
// row. The encoder uses one core, so its output is the same on every run. Close
// checks that all frames read back.
func CreateMP4(path string, format VideoFormat) (FrameWriter, error) {
	return CreateMP4With(path, format, MP4Options{})
}

// MP4Options make an output play as its input does. The zero value works.
type MP4Options struct {
	// Times holds the seconds at which each frame is shown, and then the last one's
	// end, as [VideoReader.Time] gives them. Nil means from 0, at the format's rate.
	Times []float64

	// Metadata says what colours the samples stand for. The zero value means sRGB.
	Metadata Metadata
}

// CreateMP4With is [CreateMP4] with options.
func CreateMP4With(path string, format VideoFormat, options MP4Options) (FrameWriter, error) {
	if err := format.check(h264MaxSide, 1, 3); err != nil {
		return nil, fault.Write(path, err)
	}
	for n, t := range options.Times {
		if !(t >= 0) || math.IsInf(t, 0) || n > 0 && t <= options.Times[n-1] {
			return nil, fault.Write(path, fmt.Errorf("frame %d has the time %v, and times must rise from 0 or later", n, t))
		}
	}
	format.Rate = format.rate()
	color, convert := forVideo(options.Metadata.file, format.Channels)
	w, err := av.CreateMP4(path, av.Format(format), color, slices.Clone(options.Times), ownFiles)
	switch {
	case err != nil:
		return nil, err
	case convert != nil:
		return &convertingWriter{w, convert, pixel.New(format.Width, format.Height, format.Channels, 8)}, nil
	}
	return w, nil
}

// forVideo returns the tags for samples that d describes. Players ignore profiles,
// so samples that have one are to be converted, unless it is much like sRGB.
func forVideo(d still.Metadata, channels int) (_ still.Color, convert func(dst, src *pixel.Buffer)) {
	if d.Color.HDR() || d.Color.Primaries != 0 && d.Profile == nil {
		return d.Color, nil
	}
	if profile := profileFor(d, false); profile != nil && channels == 3 {
		convert = native.ToSRGB(profile, channels, 8)
	}
	if convert == nil {
		return still.Color{}, nil
	}
	const unseen = 2 // levels
	probes := &pixel.Buffer{Width: 4, Height: 1, Channels: 3, Pix: []uint8{200, 60, 60, 60, 200, 60, 60, 60, 200, 30, 30, 30}}
	shown := pixel.New(probes.Width, 1, 3, 8)
	if convert(shown, probes); slices.EqualFunc(shown.Pix, probes.Pix, func(a, b uint8) bool { return max(a, b)-min(a, b) <= unseen }) {
		convert = nil
	}
	return still.Color{}, convert
}

type convertingWriter struct {
	FrameWriter

	convert   func(dst, src *pixel.Buffer)
	converted *pixel.Buffer
}

func (w *convertingWriter) Write(pix []uint8) error {
	if frame := *w.converted; len(pix) == len(frame.Pix) { // or the writer refuses it
		frame.Pix = pix
		w.convert(w.converted, &frame)
		pix = w.converted.Pix
	}
	return w.FrameWriter.Write(pix)
}

// JoinMP4 writes the frames of the parts, one after another, to one file without
// encoding them again. The parts come from [CreateMP4] with one format, and
// each begins where the one before it ends.
func JoinMP4(ctx context.Context, path string, parts []string) error {
	return av.JoinMP4(ctx, path, parts, ownFiles)
}
