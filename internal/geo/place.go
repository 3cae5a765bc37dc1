package geo

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// CopySidecars gives a picture the georeferencing that lies beside the file that it
// was made from, in a world file or an .aux.xml. The picture is at staged, and will
// be called name. The warning says if it cannot hold that.
func CopySidecars(staged, name, source string) (warning string, err error) {
	lacks := fmt.Sprintf("%s lacks the georeferencing that lies beside %s; copy those files too, under its name", name, source)
	if formatOf(source) != tiff {
		if ext := filepath.Ext(source); len(ext) > 2 && exists(beside(source, ext[:2]+ext[len(ext)-1:]+"w"), source+"w", beside(source, ".wld")) {
			return lacks, nil
		}
		return "", nil
	}
	if len(visible(source)) == 1 {
		return "", nil
	}
	err = withDataset(source, tiff, func(from dataset) error {
		switch h := from.header(); {
		case h.transform == nil && !h.hasCRS:
			return nil
		case formatOf(staged) != tiff:
			warning = lacks
			return nil
		}
		return placeLike(staged, from)
	})
	if err != nil {
		return "", fmt.Errorf("cannot georeference %s: %s", name, strings.ReplaceAll(err.Error(), literal(staged), name))
	}
	if exists(staged + auxiliary) { // GeoTIFF has no keys for the coordinate system
		warning = lacks
	}
	return warning, nil
}

func exists(paths ...string) bool {
	for _, path := range paths {
		if _, err := os.Stat(path); err == nil {
			return true
		}
	}
	return false
}
