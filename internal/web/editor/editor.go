// Package editor is the page on which a mask is painted over a picture: what
// inpaint is to fill, or where bgsub is to look.
//
// The page sends strokes as coordinates, and gets previews to show. The picture,
// the mask and the history stay here, at full depth, so a reload loses nothing and
// no pixel that a browser has handled reaches a file.
package editor

import (
	"context"
	"errors"
	"fmt"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web"
	"github.com/proxproj/proxproj/pkg/media"
)

// A Task is what the page is opened for. Its functions are called one at a time.
type Task struct {
	Name    string       // of the picture's file
	Picture *media.Image // which fills change in place
	Marked  []bool       // what is marked to begin with, row after row; nil for nothing

	// Fill replaces the marked pixels, and may first mark more. If it is nil, the
	// page draws only a mask, and has no use for Save.
	Fill func(ctx context.Context, picture *media.Image, marked []bool) error

	// Save and SaveMask write a file, and return what to tell the user.
	Save     func(picture *media.Image, changed bool) (string, error)
	SaveMask func(mask *media.Image) (string, error)

	NoBrowser bool // only print the address
}

// Run serves the page until the user has finished, or ctx ends.
func Run(ctx context.Context, env *cli.Env, task Task) error {
	serving, finish := context.WithCancel(ctx)
	defer finish()
	s, err := newSession(task, finish)
	if err != nil {
		return fmt.Errorf("cannot show %s: %w", task.Name, err)
	}
	server, err := web.Listen()
	if err != nil {
		return err
	}
	env.DivertProgress(s.progress)
	env.Say("the editor is at " + server.URL())
	if !task.NoBrowser {
		server.OpenBrowser()
	}
	if err := server.Serve(serving, s.routes()); err != nil {
		return err
	}
	s.close()
	return ctx.Err()
}

// WriteFile makes an output appear whole and at once, while the command goes on.
func WriteFile(env *cli.Env, name string, replace bool, write func(path string) error) error {
	outputs := env.Outputs.Fork(replace)
	defer outputs.Discard()
	path, err := outputs.File(name)
	if err != nil {
		return err
	}
	if err := write(path); err != nil {
		return errors.New(outputs.Unstage(err.Error()))
	}
	return outputs.Commit()
}
