// Package fault holds the errors that all of media's readers and writers share.
package fault

import (
	"errors"
	"fmt"
	"os"
)

// Reasons, worded to follow a file's name.
var (
	ErrCutOff   = errors.New("it is cut off")
	ErrHeader   = errors.New("its header is damaged")
	ErrPixels   = errors.New("its pixels are damaged, or stored in a rare way; try converting it to PNG")
	ErrNoFrames = errors.New("it has no frames")
)

// Read names the file that err kept from being read. It returns nil for nil.
func Read(path string, err error) error { return cannot("read", path, err) }

// Write is like [Read], for a file that could not be written.
func Write(path string, err error) error { return cannot("write", path, err) }

func cannot(verb, path string, err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}
