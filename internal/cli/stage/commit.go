package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// Commit moves the outputs into place, and returns once they are on the disk. If one cannot be moved, the others are
// moved back and earlier outputs are restored. A file that was declared but
// never written is left out. Either way the set is empty afterwards, and can be
// used again.
func (s *Set) Commit() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.discard()

	var written []*output
	for _, o := range s.outputs {
		switch err := flushAll(o.staged); {
		case err == nil:
			written = append(written, o)
		case !errors.Is(err, fs.ErrNotExist) || !s.intact():
			return fmt.Errorf("cannot write %s: %w", o.name, cause(err))
		}
	}
	var undos []func()
	undoAll := func() {
		for _, undo := range slices.Backward(undos) {
			undo()
		}
	}
	for _, o := range written {
		undo, err := o.install(s.replace)
		if err != nil {
			undoAll()
			if errors.Is(err, fs.ErrExist) && !s.replace {
				return existsError(o.name)
			}
			return fmt.Errorf("cannot write %s: %w", o.name, cause(err))
		}
		undos = append(undos, undo)
	}
	if err := s.flushNames(); err != nil {
		undoAll()
		return err
	}
	for _, o := range s.outputs {
		delete(s.staged, o.staged)
	}
	return nil
}

// intact reports whether the staging areas still exist: someone may have
// deleted the output folder during the run.
func (s *Set) intact() bool {
	for _, a := range s.areas {
		if _, err := os.Stat(a.dir); err != nil {
			return false
		}
	}
	return true
}

// install moves o into place, and returns how to take that back.
func (o *output) install(replace bool) (undo func(), err error) {
	old, err := os.Lstat(o.target)
	if err != nil {
		return func() { _ = os.Rename(o.target, o.staged) }, os.Rename(o.staged, o.target)
	}
	// The target may have appeared since it was declared.
	if old.IsDir() != o.folder || !replace && !isEmptyFolder(o.target) {
		return nil, fs.ErrExist
	}
	_ = os.Chmod(o.staged, old.Mode()) // a private file stays private
	if exchange(o.staged, o.target) == nil {
		return func() { _ = exchange(o.staged, o.target) }, nil
	}
	return o.installInTwoSteps()
}

// installInTwoSteps replaces the target on a file system that cannot exchange
// two names. A hard link keeps an old file in place until the new one takes
// over; an old folder has to be moved aside for an instant.
func (o *output) installInTwoSteps() (undo func(), err error) {
	backup := o.staged + ".old"
	if o.folder || os.Link(o.target, backup) != nil {
		if err := os.Rename(o.target, backup); err != nil {
			return nil, err
		}
	}
	if err := os.Rename(o.staged, o.target); err != nil {
		_ = os.Rename(backup, o.target)
		return nil, err
	}
	return func() {
		_ = os.Rename(o.target, o.staged)
		_ = os.Rename(backup, o.target)
	}, nil
}

func isEmptyFolder(path string) bool {
	entries, err := os.ReadDir(path)
	return err == nil && len(entries) == 0
}
