package media

import (
	"context"
	"math"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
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
	if err := format.check(h264MaxSide, 1, 3); err != nil {
		return nil, fault.Write(path, err)
	}
	format.Rate = format.rate()
	w, err := av.CreateMP4(path, av.Format(format), ownFiles)
	if err != nil {
		return nil, err
	}
	return w, nil
}

// JoinMP4 writes the frames of the parts, one after another, to one file without
// encoding them again. The parts come from [CreateMP4] with one format.
func JoinMP4(ctx context.Context, path string, parts []string) error {
	return av.JoinMP4(ctx, path, parts, ownFiles)
}
