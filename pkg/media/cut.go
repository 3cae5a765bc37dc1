package media

import (
	"errors"
	"fmt"
	"os"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
)

// An Excerpt is a file that [VideoReader.Cut] wrote.
type Excerpt struct {
	Path       string
	Start, End float64 // what it covers, as [VideoReader.Time] counts
}

// Cut copies what is shown from start up to end, in the seconds of
// [VideoReader.Time], into a new file with its sound. Nothing is encoded again, so
// the excerpt begins at the keyframe at or before start, and may end a few frames
// late. Only that part of the input is read, and the next frame to Read stays the same.
//
// The file's name is stem with ".mp4" or, if MP4 cannot hold the codecs, ".mkv";
// or ".mov" for what Matroska would lose. The error wraps [errors.ErrUnsupported]
// if there are no packets that such a file can hold, as in a folder of frames.
func (r *VideoReader) Cut(stem string, start, end float64) (e Excerpt, err error) {
	movie, ok := r.source.(*av.Movie)
	switch {
	case r.closed:
		return e, os.ErrClosed
	case !ok:
		return e, fmt.Errorf("images cannot be cut as a video is: %w", errors.ErrUnsupported)
	}
	e.Path, e.Start, e.End, err = movie.Cut(stem, start, end)
	return e, err
}
