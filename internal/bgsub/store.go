package bgsub

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/cli/stage"
)

const (
	manifestFile = "manifest.json"
	partFile     = "window.json"
)

// A store is a folder with a manifest and a subfolder for each finished window.
// Each of those appears whole or not at all, and only once it is on the disk, so a
// store is sound whenever its process or machine dies. One whose dir is empty stores nothing.
type store struct {
	dir      string
	manifest manifest

	staging *stage.Set
	lock    *os.File
	spent   bool // its parts have been joined, and it can go
}

// openStore makes or reopens the store in dir. One made with other settings is
// emptied if replace is set, and is otherwise an error.
//
// Windows of two methods never share a store. One of another method is emptied,
// unless it is finished and resume is set.
func openStore(ctx context.Context, env *cli.Env, dir string, m manifest, replace, resume bool) (_ *store, err error) {
	s := &store{dir: dir, manifest: m, staging: env.Outputs.Fork(true)}
	if err := env.Outputs.MkdirAll(dir); err != nil {
		return nil, err
	}
	if s.lock, err = os.Open(dir); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			s.lock.Close()
		}
	}()
	// Some network file systems cannot lock. The work goes on without it there.
	if errors.Is(syscall.Flock(int(s.lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		return nil, fmt.Errorf("another bgsub is working in %s", dir)
	}

	old, err := readRecord[manifest](filepath.Join(dir, manifestFile))
	if err == nil {
		if err = old.Settings.compare(m.Settings); err == nil {
			return s, nil
		}
		if old.Settings.sameButForMethod(m.Settings) {
			if s.manifest = old; resume && s.finished(ctx, env) {
				return s, nil
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if s.manifest = m; resume {
				env.Warnf("%s was begun by another release of bgsub, whose masks differ, so its windows are computed again", dir)
			}
			return s, s.reset()
		}
		err = fmt.Errorf("%s was made with %w", dir, err)
	}
	if !replace && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return s, s.reset()
}

// reset empties the store and writes its manifest.
func (s *store) reset() error {
	// The manifest goes first, so that no part outlives it as a valid one.
	if err := os.RemoveAll(filepath.Join(s.dir, manifestFile)); err != nil {
		return err
	}
	entries, err := os.ReadDir(s.dir)
	for _, e := range entries {
		err = errors.Join(err, os.RemoveAll(filepath.Join(s.dir, e.Name())))
	}
	if err != nil {
		return err
	}
	defer s.staging.Discard()
	path, err := s.staging.File(filepath.Join(s.dir, manifestFile))
	if err != nil {
		return err
	}
	if err := writeRecord(path, s.manifest); err != nil {
		return err
	}
	return s.staging.Commit()
}

func (s *store) partDir(window int) string {
	return filepath.Join(s.dir, fmt.Sprintf("window-%06d", window))
}

// parts returns the folders of all the store's windows, in order.
func (s *store) parts() (dirs []string) {
	for window := s.manifest.From; window < s.manifest.To; window++ {
		dirs = append(dirs, s.partDir(window))
	}
	return dirs
}

// part returns the record of a finished window, having checked its outputs.
func (s *store) part(ctx context.Context, env *cli.Env, window int) (part, error) {
	if s.dir == "" {
		return part{}, fs.ErrNotExist
	}
	dir, settings := s.partDir(window), s.manifest.Settings
	p, err := readRecord[part](filepath.Join(dir, partFile))
	switch {
	case err != nil:
		return p, err
	case p.Window != window:
		return p, fmt.Errorf("%s holds window %d", dir, p.Window)
	}
	env.Warn(p.unverifiable(dir, settings))
	return p, p.verify(ctx, dir, settings)
}

// finished reports whether all the store's windows are there and sound.
func (s *store) finished(ctx context.Context, env *cli.Env) bool {
	for window := s.manifest.From; window < s.manifest.To; window++ {
		if _, err := s.part(ctx, env, window); err != nil {
			return false
		}
	}
	return true
}

// add stores the part whose outputs fill writes into a folder.
func (s *store) add(p part, fill func(dir string) error) error {
	defer s.staging.Discard()
	dir, err := s.staging.Dir(s.partDir(p.Window), "*")
	if err != nil {
		return err
	}
	if err := fill(dir); err != nil {
		return err
	}
	if p.Files, err = sumFiles(dir); err != nil {
		return err
	}
	if err := writeRecord(filepath.Join(dir, partFile), p); err != nil {
		return err
	}
	return s.staging.Commit()
}

// worthKeeping reports whether --resume would find work done here.
func (s *store) worthKeeping() bool {
	if s.dir == "" || s.spent {
		return false
	}
	return slices.ContainsFunc(s.parts(), func(dir string) bool {
		_, err := os.Stat(filepath.Join(dir, partFile))
		return err == nil
	})
}

// close removes a store that is of no further use. A shard with no windows is
// of use: the merge looks for it.
func (s *store) close() {
	if s.dir == "" {
		return
	}
	if !s.worthKeeping() && s.manifest.From < s.manifest.To {
		_ = os.RemoveAll(s.dir) // a leftover does no harm
	}
	s.lock.Close()
}
