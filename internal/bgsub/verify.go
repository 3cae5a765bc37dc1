package bgsub

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/proxproj/proxproj/pkg/media"
)

// checksums describe the files of a part, by their paths within it.
type checksums map[string]string

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum returns a file's size and CRC-32C.
func checksum(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	hash := crc32.New(castagnoli)
	size, err := io.Copy(hash, f)
	return fmt.Sprintf("%d:%08x", size, hash.Sum32()), err
}

// sumFiles describes every file under dir.
func sumFiles(dir string) (checksums, error) {
	sums := checksums{}
	return sums, fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			sums[name], err = checksum(filepath.Join(dir, name))
		}
		return err
	})
}

// verify returns an error unless the outputs of p, in dir, are as they were
// written. After a power cut or a copy between machines they may not be.
func (p part) verify(ctx context.Context, dir string, s settings) error {
	for _, name := range slices.Sorted(maps.Keys(p.Files)) {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("%s is damaged: it lists %s", filepath.Join(dir, partFile), name)
		}
		path := filepath.Join(dir, name)
		sum, err := checksum(path)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if sum != p.Files[name] {
			return fmt.Errorf("%s is damaged: it is not as it was written", path)
		}
	}
	for _, o := range s.Emit {
		if path := filepath.Join(dir, o.file(s.Format)); o.isFolder(s.Format) {
			if frames, _ := listFrames(path); len(frames) != p.Frames {
				return fmt.Errorf("%s has %d of its %d frames", path, len(frames), p.Frames)
			}
		}
	}
	switch {
	case p.Version == 1:
		return p.verifyByContent(ctx, dir, s)
	case p.Files == nil:
		return fmt.Errorf("%s is damaged: it lists no files", filepath.Join(dir, partFile))
	}
	return nil
}

// anySize lifts the limits for reading back what bgsub wrote.
var anySize = media.Limits{Pixels: math.MaxInt64}

// verifyByContent does what can be done for format version 1, which has no
// checksums: it decodes every picture, and holds the boxes against the masks.
func (p part) verifyByContent(ctx context.Context, dir string, s settings) error {
	windows := plan(s.Frames, max(s.Window, 1))
	if p.Window < 0 || p.Window >= len(windows) {
		return fmt.Errorf("%s holds window %d of %d", dir, p.Window, len(windows))
	}
	first := s.Start + windows[p.Window].core.first*s.Stride + 1
	lastObject := 0 // the number of the last frame whose mask has one
	for _, o := range s.Emit {
		path := filepath.Join(dir, o.file(s.Format))
		var err error
		switch {
		case o == Plate && p.Window == 0:
			_, err = media.ReadImage(path, anySize)
		case o == Boxes:
			err = verifyBoxes(path, lastObject)
		case o.isSequence():
			err = eachFrame(ctx, path, p.Frames, func(i int, pix []uint8) {
				if o == Mask && slices.Max(pix) > math.MaxUint8/2 {
					lastObject = first + i*s.Stride
				}
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// eachFrame decodes a sequence in grey, and fails unless it is whole.
func eachFrame(ctx context.Context, path string, frames int, visit func(i int, pix []uint8)) error {
	r, err := media.OpenVideo(ctx, path, media.VideoOptions{Gray: true, Limits: anySize})
	if err != nil {
		return err
	}
	defer r.Close()
	pix := make([]uint8, r.Format().FrameSize())
	for i := range r.Frames() {
		if err := r.Read(pix); err != nil {
			return err
		}
		visit(i, pix)
	}
	if r.Frames() != frames || filepath.Ext(path) != "" && r.Warnings() != nil {
		return fmt.Errorf("%s is damaged: its %d frames do not all decode", path, frames)
	}
	return nil
}

var boxLine = regexp.MustCompile(`^(\d+),-1(?:,\d+){4},[\d.]+,-1,-1,-1\n$`)

// verifyBoxes checks that a list is well formed and reaches the given frame.
func verifyBoxes(path string, reaches int) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	last := 0
	for line := range strings.Lines(string(text)) {
		fields := boxLine.FindStringSubmatch(line)
		if fields == nil {
			return fmt.Errorf("%s is damaged: it has a line that is not a box", path)
		}
		last, _ = strconv.Atoi(fields[1])
	}
	if last < reaches {
		return fmt.Errorf("%s is damaged: it has no box for the object in frame %d", path, reaches)
	}
	return nil
}

// unverifiable returns a warning if p may have lost all its boxes unnoticed.
func (p part) unverifiable(dir string, s settings) string {
	path := filepath.Join(dir, Boxes.file(s.Format))
	if info, err := os.Stat(path); p.Version > 1 || s.Emit.has(Mask) || err != nil || info.Size() > 0 {
		return ""
	}
	return path + " is empty, and shards of format version 1 do not say whether it should be; if it should not, run its shard again without --resume"
}
