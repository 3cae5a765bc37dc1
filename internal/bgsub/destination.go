package bgsub

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

// framePattern matches the files of a sequence, and so says which folders
// --force may replace.
const framePattern = "[0-9][0-9][0-9][0-9][0-9]*[0-9].png"

// A destination is a job's final outputs, declared before the long work.
type destination struct {
	emit          Outputs
	format        Format
	names, staged []string // by the index in emit
}

func declare(env *cli.Env, dir string, emit Outputs, format Format) (*destination, error) {
	d := &destination{emit: emit, format: format, names: []string{}}
	for _, o := range emit {
		name := filepath.Join(dir, o.file(format))
		var staged string
		var err error
		if o.isFolder(format) {
			staged, err = env.Outputs.Dir(name, framePattern)
		} else {
			staged, err = env.Outputs.File(name)
		}
		if err != nil {
			return nil, err
		}
		d.names, d.staged = append(d.names, name), append(d.staged, staged)
	}
	return d, nil
}

// join makes each output from its pieces in the parts' folders. Nothing is
// encoded again, and files are linked rather than copied where they can be. The
// plate is that of one part, or of the first if plate is negative.
func (d *destination) join(ctx context.Context, env *cli.Env, parts []string, plate int) (err error) {
	for k, o := range d.emit {
		pieces := make([]string, len(parts))
		for i, dir := range parts {
			pieces[i] = filepath.Join(dir, o.file(d.format))
		}
		switch {
		case o == Boxes:
			err = concatenate(d.staged[k], pieces...)
		case o == Plate:
			err = link(d.staged[k], pieces[max(plate, 0)])
		case o.isVideo(d.format):
			err = media.JoinMP4(ctx, d.staged[k], pieces)
		default:
			err = linkFrames(ctx, d.staged[k], pieces)
		}
		if err != nil {
			return err
		}
		env.Progress("joining", k+1, len(d.emit))
	}
	return nil
}

func listFrames(dir string) ([]os.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	return slices.DeleteFunc(entries, func(e os.DirEntry) bool {
		ours, _ := filepath.Match(framePattern, e.Name())
		return !ours
	}), err
}

func linkFrames(ctx context.Context, dst string, dirs []string) error {
	for _, dir := range dirs {
		frames, err := listFrames(dir)
		for i := 0; i < len(frames) && err == nil; i++ {
			err = link(filepath.Join(dst, frames[i].Name()), filepath.Join(dir, frames[i].Name()))
		}
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func link(dst, src string) error {
	if os.Link(src, dst) == nil {
		return nil
	}
	return concatenate(dst, src)
}

func concatenate(dst string, sources ...string) error {
	out, err := os.OpenFile(dst, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	for _, source := range sources {
		in, err := os.Open(source)
		if err == nil {
			_, err = io.Copy(out, in)
			in.Close()
		}
		if err != nil {
			out.Close()
			return err
		}
	}
	return out.Close()
}
