package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// fileID identifies a file under any of its names.
type fileID struct{ device, inode uint64 }

func idOf(info fs.FileInfo) fileID {
	st := info.Sys().(*syscall.Stat_t)
	return fileID{uint64(st.Dev), st.Ino} //nolint:unconvert // Dev is narrower on some systems
}

// input is a protected path, or a folder above one.
type input struct {
	name  string
	above bool
}

// Protect names inputs, which no output may replace, with or without --force.
// It fails if one that has been declared would. Paths that do not exist are
// ignored.
func (s *Set) Protect(paths ...string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, name := range paths {
		info, err := os.Stat(name)
		if err != nil {
			continue
		}
		s.inputs[idOf(info)] = input{name: name}
		path, _ := resolve(name)
		for ; path != filepath.Dir(path); path = filepath.Dir(path) {
			if dir, err := os.Stat(filepath.Dir(path)); err == nil {
				if _, known := s.inputs[idOf(dir)]; known {
					break
				}
				s.inputs[idOf(dir)] = input{name: name, above: true}
			}
		}
	}
	for target, name := range s.claimed {
		if old, err := os.Stat(target); err == nil {
			if err := s.spareInputs(name, old, old.IsDir()); err != nil {
				return err
			}
		}
	}
	return nil
}

// spareInputs fails if replacing old with the output name would lose an input.
func (s *Set) spareInputs(name string, old fs.FileInfo, folder bool) error {
	switch in, found := s.inputs[idOf(old)]; {
	case found && !in.above:
		return fmt.Errorf("the output %s is the input %s; choose another name", name, in.name)
	case found && folder:
		return fmt.Errorf("the output %s holds the input %s; choose another name", name, in.name)
	}
	return nil
}

// isMountPoint reports whether something is mounted on a resolved path, as a
// container's volume is.
func isMountPoint(path string) bool {
	const pathField = 4
	escaped := strings.NewReplacer(" ", `\040`, "\t", `\011`, "\n", `\012`, `\`, `\134`).Replace(path)
	for line := range strings.Lines(mountTable()) {
		if fields := strings.Split(line, " "); len(fields) > pathField && fields[pathField] == escaped {
			return true
		}
	}
	return false
}

// maxLinks is the length at which Linux, too, gives up on a chain of links.
const maxLinks = 40

// resolve returns the absolute path that writing to name would write to.
func resolve(name string) (string, error) {
	if name == "" {
		return "", errors.New("the name of an output is empty")
	}
	path := name
	for len(path) > 1 && os.IsPathSeparator(path[len(path)-1]) {
		path = path[:len(path)-1]
	}
	for range maxLinks {
		// Cleaning the path first would misread "link/..".
		parent, base := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(parent + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("cannot write %s: the folder %s does not exist", name, filepath.Clean(parent))
		}
		if err != nil {
			return "", fmt.Errorf("cannot write %s: %w", name, cause(err))
		}
		if !filepath.IsAbs(dir) {
			cwd, err := syscall.Getwd()
			if err != nil {
				return "", fmt.Errorf("cannot write %s: %w", name, err)
			}
			dir = filepath.Join(cwd, dir)
		}
		path = filepath.Join(dir, base)
		link, _ := os.Readlink(path)
		switch {
		case link == "":
			return path, nil
		case filepath.IsAbs(link):
			path = link
		default:
			path = dir + string(filepath.Separator) + link
		}
	}
	return "", fmt.Errorf("cannot write %s: %w", name, syscall.ELOOP)
}
