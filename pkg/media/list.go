package media

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
)

// ListImages returns the paths of the images in a folder in natural order, in
// which frame2 comes before frame10. Hidden files, subfolders and other kinds of
// file are left out. A file that is named like an image is listed even if it is
// damaged, so that reading it fails rather than leaves a gap.
func ListImages(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fault.Read(dir, err)
	}
	slices.SortFunc(entries, func(a, b os.DirEntry) int { return compareNatural(a.Name(), b.Name()) })
	var paths []string
	for _, e := range entries {
		if e.IsDir() || strings.HasPrefix(e.Name(), ".") {
			continue
		}
		path := filepath.Join(dir, e.Name())
		if _, err := encoderFor(path); err == nil || IsImage(path) {
			paths = append(paths, path)
		}
	}
	return paths, nil
}

// compareNatural compares runs of digits by value and letters without case.
func compareNatural(first, second string) int {
	a, b := strings.ToLower(first), strings.ToLower(second)
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, "0123456789"), strings.TrimLeft(b, "0123456789")
		var order int
		if len(restA) < len(a) && len(restB) < len(b) {
			x, y := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
			order = cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y))
		} else {
			order, restA, restB = cmp.Compare(a[0], b[0]), a[1:], b[1:]
		}
		if order != 0 {
			return order
		}
		a, b = restA, restB
	}
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(first, second))
}
