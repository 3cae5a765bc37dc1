package media

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
)

// ListImages returns the paths of the images in a folder in natural order, in
// which frame2 comes before frame10. Hidden files, subfolders and other kinds of
// file are left out. A file that is named like an image is listed even if it is
// damaged, so that reading it fails rather than leaves a gap.
func ListImages(dir string) ([]string, error) {
	images, _, err := listFolder(dir)
	return images, err
}

// ListVideos returns the paths of the video files in a folder in natural order. It
// knows them by content, and leaves out what [ListImages] lists. It returns none for
// a folder that [OpenVideo] would read as frames.
func ListVideos(dir string) ([]string, error) {
	images, others, err := listFolder(dir)
	if videos := videosAmong(others); areClips(videos, images) {
		return videos, err
	}
	return nil, err
}

func videosAmong(paths []string) []string {
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !isVideo(path) })
}

// areClips reports whether a folder is one of videos. Cameras save a thumbnail or
// two beside each clip. Frames that were taken from a clip are many more.
func areClips(videos, images []string) bool { return len(videos) > 0 && len(images) <= 2*len(videos) }

// LeftOut returns a warning that names what [ListImages] leaves out of a folder,
// other than hidden files, or "" if that is nothing.
func LeftOut(dir string) string {
	if _, others, _ := listFolder(dir); others != nil {
		return leftOutWarning(dir, others)
	}
	return ""
}

func leftOutWarning(dir string, others []string) string {
	return fmt.Sprintf("only the images in %s are read, which leaves out %s", dir, nameSome(others))
}

func isVideo(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && av.IsVideo(path)
}

// listFolder returns a folder's images, and all else that is not hidden.
func listFolder(dir string) (images, others []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, fault.Read(dir, err)
	}
	slices.SortFunc(entries, func(a, b os.DirEntry) int { return compareNatural(a.Name(), b.Name()) })
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), ".") || e.Name() == "Thumbs.db" || e.Name() == "desktop.ini" {
			continue
		}
		path := filepath.Join(dir, e.Name())
		if _, err := encoderFor(path); !e.IsDir() && (err == nil || IsImage(path)) {
			images = append(images, path)
		} else {
			others = append(others, path)
		}
	}
	return images, others, nil
}

// nameSome lists the first few of some files.
func nameSome(paths []string) string {
	const most = 3
	var names []string
	for _, path := range paths[:min(len(paths), most)] {
		names = append(names, filepath.Base(path))
	}
	if len(paths) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(paths)-most)
	}
	return strings.Join(names, ", ")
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
