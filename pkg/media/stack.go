package media

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
	"github.com/proxproj/proxproj/pkg/media/internal/tiff"
)

// A page is an image file, or one of the pages of a TIFF file.
type page struct {
	path   string
	number int   // from 1, if the file has several
	offset int64 // of its directory, if the file is a TIFF
}

func (p page) String() string {
	if p.number == 0 {
		return p.path
	}
	return fmt.Sprintf("%s (page %d)", p.path, p.number)
}

// withFile opens a file for the time of use, to be read in parts: a stack may be
// larger than the memory.
func withFile(path string, use func(*io.SectionReader) error) error {
	f, err := os.Open(path)
	if err != nil {
		return fault.Read(path, err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return fault.Read(path, err)
	}
	return use(io.NewSectionReader(f, 0, info.Size()))
}

// listPages returns the pages of some image files.
func listPages(ctx context.Context, paths []string) (pages []page, warnings []string, err error) {
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		// A stack that is named as another format gets a warning when it is read.
		if e, err := encoderFor(path); err == nil && e.name != "TIFF" && len(paths) > 1 || formatOf(path) != tiffFormat {
			pages = append(pages, page{path: path})
			continue
		}
		err := withFile(path, func(file *io.SectionReader) error {
			found := tiff.ListPages(file)
			for i, offset := range found.Offsets {
				pages = append(pages, page{path, min(len(found.Offsets)-1, 1) * (i + 1), offset})
			}
			if found.Warning != "" {
				warnings = append(warnings, path+" "+found.Warning)
			}
			return nil
		})
		if err != nil {
			return nil, nil, err
		}
	}
	return pages, warnings, nil
}

// open passes on the page's header, which decodes only for the time of use.
func (p page) open(limits Limits, use func(*still.Header) error) error {
	if p.offset == 0 {
		h, err := readHeader(p.path, limits)
		if err != nil {
			return err
		}
		return use(h)
	}
	return withFile(p.path, func(file *io.SectionReader) error {
		h, err := tiff.ParsePage(file, p.offset)
		if err := tiffFormat.vet(p.String(), h, err, 0, limits); err != nil {
			return err
		}
		return use(h)
	})
}
