package bgsub

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

// CDnet's labels. The values between these two mark pixels that are not scored.
const (
	shadowLabel = 50 // and below: background
	objectLabel = 255
)

// A truth is the true masks of some of a clip's frames.
type truth struct {
	paths  map[int]string // by the clip's frame
	format media.VideoFormat
	limits media.Limits
	digest string // of which frame has which file, and the files' sizes
}

// openTruth pairs the images in dir with the frames of a clip.
func openTruth(env *cli.Env, dir string, c *clip) (*truth, error) {
	masks, err := media.ListImages(dir)
	if err != nil {
		return nil, err
	}
	var frames []string
	if info, err := os.Stat(c.job.Input); err == nil && info.IsDir() {
		if frames, err = media.ListImages(c.job.Input); err != nil {
			return nil, err
		}
		if len(frames) != c.reader.Frames() { // the files are stacks, whose pages have only numbers
			frames = nil
		}
	}
	paired, err := pairMasks(masks, frames)
	if err != nil {
		return nil, err
	}
	t, hash := &truth{paths: map[int]string{}, format: c.format, limits: env.Limits}, sha256.New()
	for i := range c.frames {
		path, ok := paired[c.number(i)-1]
		if !ok {
			continue
		}
		info, err := os.Stat(path)
		if err := cmp.Or(err, env.Outputs.Protect(path)); err != nil {
			return nil, err
		}
		t.paths[i] = path
		fmt.Fprintln(hash, i, filepath.Base(path), info.Size())
	}
	if len(t.paths) == 0 {
		return nil, fmt.Errorf("none of the %s in %s has the name or the number of a selected frame of %s", count(len(masks), "image"), dir, c.job.Input)
	}
	if selected := c.frames == c.reader.Frames(); selected && len(t.paths) < len(masks) {
		env.Warnf("%d of the %s in %s belong to no frame, and are not scored", len(masks)-len(t.paths), count(len(masks), "mask"), dir)
	}
	t.digest = shortDigest(hash.Sum(nil))
	return t, nil
}

// pairMasks returns the mask of each frame that has one, by the frame's place
// from 0. A frame that is a file takes the mask of its name or, if no frame has
// such a mask, of its number: CDnet pairs in000001.jpg with gt000001.png. The
// frames of a video, which are nil, count from 1 unless a mask has the number 0.
func pairMasks(masks, frames []string) (map[int]string, error) {
	paired := map[int]string{}
	if frames == nil {
		byNumber, err := index(masks, lastNumber)
		first := 1
		if byNumber["0"] != "" {
			first = 0
		}
		for number, path := range byNumber {
			if n, err := strconv.Atoi(number); err == nil {
				paired[n-first] = path
			}
		}
		return paired, err
	}
	for _, key := range []func(string) string{stem, lastNumber} {
		byKey, err := index(masks, key)
		for n, frame := range frames {
			if path, ok := byKey[key(frame)]; ok {
				paired[n] = path
			}
		}
		if err != nil || len(paired) > 0 {
			return paired, err
		}
	}
	return paired, nil
}

// index maps the keys of paths, where they are not empty, to the paths.
func index(paths []string, key func(string) string) (map[string]string, error) {
	byKey := map[string]string{}
	for _, path := range paths {
		if k := key(path); byKey[k] != "" {
			return nil, fmt.Errorf("%s and %s are true masks of the same frame; remove one", byKey[k], path)
		} else if k != "" {
			byKey[k] = path
		}
	}
	return byKey, nil
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

var lastDigits = regexp.MustCompile(`0*([0-9]+)[^0-9]*$`)

// lastNumber returns the last number in a file's name, without leading zeros.
func lastNumber(path string) string {
	if match := lastDigits.FindStringSubmatch(stem(path)); match != nil {
		return match[1]
	}
	return ""
}

// score compares the masks of a window's core with the true ones.
func (t *truth) score(ctx context.Context, m *model) (total confusion, err error) {
	mask := make([]uint8, t.format.Width*t.format.Height)
	for i := m.window.core.first; i < m.window.core.end && err == nil; i++ {
		if path, ok := t.paths[i]; ok {
			m.Mask(i-m.window.first, mask)
			var c confusion
			c, err = t.compare(mask, path)
			total.add(c)
		}
		err = cmp.Or(err, ctx.Err())
	}
	return total, err
}

func (t *truth) compare(mask []uint8, path string) (confusion, error) {
	labels, err := media.ReadImage(path, t.limits)
	if err != nil {
		return confusion{}, err
	}
	if labels.Width != t.format.Width || labels.Height != t.format.Height {
		return confusion{}, fmt.Errorf("the true mask %s is %dx%d but the frames are %dx%d", path, labels.Width, labels.Height, t.format.Width, t.format.Height)
	}
	c := confusion{Frames: 1}
	for p, label := range labels.Convert(1, 8).Pix {
		switch marked := mask[p] != 0; {
		case label == objectLabel && marked:
			c.TruePositives++
		case label == objectLabel:
			c.FalseNegatives++
		case label <= shadowLabel && marked:
			c.FalsePositives++
		}
	}
	return c, nil
}
