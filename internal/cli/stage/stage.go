// Package stage makes outputs appear whole or not at all.
//
// An output is written in a hidden folder beside its destination and renamed
// into place by [Set.Commit]. Declaring it is also the early check that it may
// and can be written, so a command declares its outputs before the long work.
package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A Set is a group of outputs that appear together. It is safe for concurrent
// use, and the sets of several processes can share a folder.
type Set struct {
	*family

	replace bool
	outputs []*output
	areas   map[string]*area // by the folder that holds them
}

// family is what a set shares with its forks.
type family struct {
	mu      sync.Mutex
	inputs  map[fileID]input  // the inputs and the folders above them
	claimed map[string]string // target -> name, of every output not yet committed
	staged  map[string]string // staged path -> name, for messages
	made    []string          // folders that MkdirAll created, outermost first
	flushed int               // how many of those have their names on the disk
	swept   map[string]bool   // folders that have been cleared of abandoned areas
	active  map[*Set]bool     // sets that have a staging area
}

type output struct {
	name   string // as the user gave it
	target string // absolute, with symbolic links followed
	staged string
	folder bool
}

// New returns an empty set. Only if replace is true may its outputs take the
// place of existing ones.
func New(replace bool) *Set {
	return &Set{replace: replace, family: &family{
		inputs:  map[fileID]input{},
		claimed: map[string]string{},
		staged:  map[string]string{},
		swept:   map[string]bool{},
		active:  map[*Set]bool{},
	}}
}

// Fork returns a set that commits on its own, such as one file of a batch or a
// checkpoint. It protects the same inputs as s, and ends with [Set.Close].
func (s *Set) Fork(replace bool) *Set { return &Set{family: s.family, replace: replace} }

// MkdirAll creates a folder for outputs, and its parents. [Set.Close] removes
// those that it created if they are still empty.
func (s *Set) MkdirAll(dir string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var missing []string
	for d := filepath.Clean(dir); d != filepath.Dir(d); d = filepath.Dir(d) {
		if info, err := os.Stat(d); err == nil {
			if !info.IsDir() {
				return fmt.Errorf("cannot write into %s: %s is not a folder", dir, d)
			}
			break
		}
		missing = append(missing, d)
	}
	slices.Reverse(missing)
	s.made = append(s.made, missing...)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot create the folder %s: %w", dir, cause(err))
	}
	return nil
}

// File declares the output file name, whose folder must exist, and returns the
// path to write it at. That path has the same extension and does not exist yet.
func (s *Set) File(name string) (string, error) {
	if strings.HasSuffix(name, string(filepath.Separator)) {
		return "", fmt.Errorf("cannot write %s: it names a folder, and a file is needed", name)
	}
	return s.declare(name, false, func(_ string, old fs.FileInfo) error {
		switch {
		case old.IsDir():
			return fmt.Errorf("cannot write %s: it is a folder, and a file is needed", name)
		case !old.Mode().IsRegular():
			return fmt.Errorf("cannot write %s: it is not a regular file", name)
		case !s.replace:
			return existsError(name)
		}
		return nil
	})
}

// Dir declares an output folder that appears, or is replaced, as a whole, and
// returns an empty folder to fill. An earlier folder is replaced only if all
// its visible entries match pattern (see [filepath.Match]), so that files which
// the user keeps there are never deleted.
func (s *Set) Dir(name, pattern string) (string, error) {
	return s.declare(name, true, func(target string, _ fs.FileInfo) error {
		entries, err := os.ReadDir(target)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", name, cause(err))
		}
		for _, e := range entries {
			if !s.replace {
				return existsError(name)
			}
			if ours, _ := filepath.Match(pattern, e.Name()); !ours && !isLitter(e.Name()) {
				return fmt.Errorf("cannot replace %s: it holds %s, which is not an earlier output; move that away", name, e.Name())
			}
		}
		return nil
	})
}

// isLitter reports whether file managers make files of this name unasked.
func isLitter(name string) bool {
	return strings.HasPrefix(name, "._") || slices.Contains([]string{".DS_Store", ".directory", "Thumbs.db", "desktop.ini"}, name)
}

// declare adds an output. vet judges what stands at its target, if anything.
func (s *Set) declare(name string, folder bool, vet func(target string, old fs.FileInfo) error) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	target, err := resolve(name)
	if err != nil {
		return "", err
	}
	if other, taken := s.claimed[target]; taken {
		return "", fmt.Errorf("two outputs would be written to %s", other)
	}
	switch old, err := os.Stat(target); {
	case err == nil:
		if err := s.spareInputs(name, old, folder); err != nil {
			return "", err
		}
		if isMountPoint(target) {
			return "", fmt.Errorf("cannot write %s: it is a mount point, which an output cannot take the place of; mount the folder above it", name)
		}
		if err := vet(target, old); err != nil {
			return "", err
		}
	case !errors.Is(err, fs.ErrNotExist):
		return "", fmt.Errorf("cannot write %s: %w", name, cause(err))
	}

	a, err := s.areaIn(filepath.Dir(target))
	if err != nil {
		return "", fmt.Errorf("cannot write %s: %w", name, cause(err))
	}
	staged := filepath.Join(a.dir, fmt.Sprintf("%d.partial%s", len(s.outputs), filepath.Ext(name)))
	if folder {
		if err := os.Mkdir(staged, 0o777); err != nil {
			return "", fmt.Errorf("cannot write %s: %w", name, cause(err))
		}
	}
	s.outputs = append(s.outputs, &output{name: name, target: target, staged: staged, folder: folder})
	s.claimed[target], s.staged[staged] = name, name
	return staged, nil
}

func (s *Set) areaIn(dir string) (*area, error) {
	if a := s.areas[dir]; a != nil {
		return a, nil
	}
	if !s.swept[dir] { // once, or a batch would list its folder for every file
		s.swept[dir] = true
		sweep(dir)
	}
	a, err := newArea(dir)
	if err != nil {
		return nil, err
	}
	if s.areas == nil {
		s.areas = map[string]*area{}
	}
	s.areas[dir], s.active[s] = a, true
	return a, nil
}

// Discard drops the outputs that have not been committed.
func (s *Set) Discard() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.discard()
}

func (s *Set) discard() {
	for _, o := range s.outputs {
		delete(s.claimed, o.target)
	}
	for _, a := range s.areas {
		a.remove()
	}
	s.outputs, s.areas = nil, nil
	delete(s.active, s)
}

// Close discards what s and all its forks have not committed, and removes the
// folders that were created in vain. It waits for a commit under way.
func (s *Set) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for set := range s.active {
		set.discard()
	}
	for _, dir := range slices.Backward(s.made) {
		_ = os.Remove(dir) // fails, rightly, unless it is empty
	}
	s.made, s.flushed = nil, 0
}

// Unstage rewrites the staged paths in a message to the names that the user
// knows.
func (s *Set) Unstage(message string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if strings.Contains(message, areaPrefix) {
		for staged, name := range s.staged {
			message = strings.ReplaceAll(message, staged, name)
		}
	}
	return message
}

func existsError(name string) error {
	return fmt.Errorf("%s exists; use --force to replace it", name)
}

// cause strips the path from an error of package os.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}
