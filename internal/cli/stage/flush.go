package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/sync/errgroup"
)

// concurrentFlushes lets a file system put many frames into one write of its journal.
const concurrentFlushes = 32

// syncFile is replaced by tests, to stand for other file systems.
var syncFile = (*os.File).Sync

// flush brings a file or a folder's names to the disk, which is when some file
// systems first find that they are full. POSIX lets those that cannot say EINVAL.
func flush(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	if err := syncFile(f); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

// flushAll flushes a file, or a folder with all that is in it.
func flushAll(root string) error {
	var flushes errgroup.Group
	flushes.SetLimit(concurrentFlushes)
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err == nil {
			flushes.Go(func() error { return flush(path) })
		}
		return err
	})
	if flushed := flushes.Wait(); err == nil {
		return flushed
	}
	return err
}

// flushNames flushes the folders that the outputs were moved into, and the names
// of those that were made for them.
func (s *Set) flushNames() error {
	var dirs []string
	for dir := range s.areas {
		dirs = append(dirs, dir)
	}
	for _, dir := range s.made[min(s.flushed, len(s.made)):] {
		dirs = append(dirs, filepath.Dir(dir))
	}
	for _, dir := range dirs {
		// A folder that may only be written to cannot be opened.
		if err := flush(dir); err != nil && !errors.Is(err, fs.ErrPermission) && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot write into %s: %w", dir, cause(err))
		}
	}
	s.flushed = len(s.made)
	return nil
}
