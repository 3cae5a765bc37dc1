package bgsub

import (
	"cmp"
	"errors"
	"os"
	"strings"

	"github.com/proxproj/proxproj/pkg/media"
)

// A reel is a live video that is being written: a segment, or a clip.
type reel struct {
	*media.TimedWriter

	path, name string // now, and when it is whole
	start      float64
}

// film adds a picture of f to the reel of o. If there is none, it begins one that
// is to have the given name.
func (r *recorder) film(o Output, name string, f *liveFrame, picture *media.Image) error {
	current := r.reels[o]
	if current == nil {
		current = &reel{path: r.partial(string(o), ".mp4"), name: name, start: f.Start}
		format := f.view.format
		format.Channels = picture.Channels
		var err error
		if current.TimedWriter, err = media.CreateTimedMP4(current.path, format, picture.Metadata); err != nil {
			return renamed(err, current.path, name)
		}
		r.reels[o] = current
	}
	return renamed(current.Write(picture.Pix, f.Start-current.start, f.End-current.start), current.path, current.name)
}

// endReel puts the reel of o, if there is one, in its place or else drops it.
func (r *recorder) endReel(o Output, keep bool) error {
	current := r.reels[o]
	if current == nil {
		return nil
	}
	delete(r.reels, o)
	defer os.Remove(current.path)
	if err := current.Close(); err != nil || !keep {
		return renamed(err, current.path, current.name)
	}
	file, err := os.Open(current.path)
	if err != nil {
		return err
	}
	return cmp.Or(file.Sync(), file.Close(), os.Rename(current.path, current.name))
}

// renamed restates an error about a partial file with the name that it was to have.
func renamed(err error, path, name string) error {
	if err == nil {
		return nil
	}
	return errors.New(strings.ReplaceAll(err.Error(), path, name))
}
