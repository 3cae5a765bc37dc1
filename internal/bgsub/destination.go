package bgsub

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

// framePattern matches the files of a sequence, and so says which folders
// --force may replace.
const framePattern = "[0-9][0-9][0-9][0-9][0-9]*[0-9].png"

// A destination is a job's final outputs, declared before the long work.
type destination struct {
	dir    string
	format Format
	emit   Outputs
	staged map[Output]string
}

// declare stages the outputs in dir. If they are the defaults, the later ones are
// written all or none, so that files of all their names are known for bgsub's and
// any fewer are spared.
func declare(env *cli.Env, dir string, emit Outputs, format Format, defaults bool) (*destination, error) {
	var taken []string
	for _, o := range laterDefaults {
		if _, err := os.Lstat(filepath.Join(dir, o.file(format))); err == nil {
			taken = append(taken, o.file(format))
		}
	}
	spare := defaults && len(taken) > 0 && (!env.Force || len(taken) < len(laterDefaults))
	if spare {
		emit = emit.without(laterDefaults)
	}
	d := &destination{dir: dir, format: format, staged: map[Output]string{}}
	for _, o := range emit {
		name := filepath.Join(dir, o.file(format))
		var err error
		switch {
		case o == Clips:
			d.staged[o], err = env.Outputs.Dir(name, excerptPattern)
		case o.isFolder(format):
			d.staged[o], err = env.Outputs.Dir(name, framePattern)
		default:
			d.staged[o], err = env.Outputs.File(name)
		}
		switch {
		case err == nil:
			d.emit = append(d.emit, o)
		case defaults && laterDefaults.has(o): // as when --trace has its name
			env.Warnf("%v, so %s is left out", err, o)
		default:
			return nil, err
		}
	}
	if spare {
		env.Warnf("%s already holds %s, so %v are left out; name them in --emit to have them", dir, strings.Join(taken, " and "), &laterDefaults)
	}
	return d, nil
}

func piecesOf(o Output, parts []string, format Format) []string {
	pieces := make([]string, len(parts))
	for i, dir := range parts {
		pieces[i] = filepath.Join(dir, o.file(format))
	}
	return pieces
}

// join makes the outputs from the parts of the job that m describes, and completes
// its report. Files are linked rather than copied where they can be.
func (d *destination) join(ctx context.Context, env *cli.Env, parts []string, m manifest, r *Report) (err error) {
	// The parts of an older release may be those of fewer outputs.
	d.emit = d.emit.without(allOutputs.without(m.Settings.Emit))
	plate := piecesOf(Plate, parts, d.format)[max(r.plate, 0)]
	for k, o := range d.emit {
		switch {
		case o == Boxes:
			err = concatenate(d.staged[o], piecesOf(o, parts, d.format)...)
		case o == Tracks:
			err = writeTracks(ctx, d.staged[o], parts, m.Settings)
		case o.isStill():
			err = link(d.staged[o], piecesOf(o, parts, d.format)[max(r.plate, 0)])
		case o == Overlay && m.Settings.Emit.showsIdentities():
			err = d.joinOverlay(ctx, parts, m.Settings)
		case o.isSequence():
			err = d.joinSequence(ctx, o, piecesOf(o, parts, d.format))
		}
		if err != nil {
			return err
		}
		r.Outputs = append(r.Outputs, filepath.Join(d.dir, o.file(d.format)))
		env.Progress("joining", k+1, len(d.emit))
	}
	if !d.emit.usesSightings() {
		return nil
	}
	return d.review(ctx, env, parts, plate, m, r)
}

func (d *destination) joinSequence(ctx context.Context, o Output, pieces []string) error {
	if o.isVideo(d.format) {
		return media.JoinMP4(ctx, d.staged[o], pieces)
	}
	return linkFrames(ctx, d.staged[o], pieces)
}

func (d *destination) joinOverlay(ctx context.Context, parts []string, s settings) error {
	scratch, err := os.MkdirTemp(filepath.Dir(d.staged[Overlay]), "labels")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	pieces, err := labelOverlay(ctx, parts, s, scratch)
	if err != nil {
		return err
	}
	return d.joinSequence(ctx, Overlay, pieces)
}

// review writes the outputs that are about events.
func (d *destination) review(ctx context.Context, env *cli.Env, parts []string, plate string, m manifest, r *Report) error {
	events, objects, err := findEvents(ctx, parts, m.Settings)
	r.Sighted = &Sighted{Objects: objects, Events: len(events)}
	if err == nil && d.emit.has(Events) {
		err = writeEvents(d.staged[Events], events)
	}
	var clips []string
	if err == nil && d.emit.has(Clips) {
		clips, err = cutEvents(ctx, env, d.staged[Clips], m.Source, events, m.Settings)
	}
	if err != nil || !d.emit.has(Page) {
		return err
	}
	p, err := newPage(ctx, parts, m.Settings, events, objects)
	if err != nil {
		return err
	}
	for k, name := range clips {
		p.Events[k].Clip = filepath.Join(Clips.file(d.format), name)
	}
	p.Name, p.Index, p.Warnings = m.Name, r.index, r.cautions
	if err := p.setPlate(plate); err != nil {
		return err
	}
	r.entry = p.entry()
	return p.write(d.staged[Page])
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
