package media

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// maxAhead bounds the frames being decoded ahead, and so their memory.
const maxAhead = 4

// A folder reads frames from image files and the pages of stacks. It guesses that
// the step between requests stays the same, and decodes the coming ones on other
// goroutines.
type folder struct {
	ctx    context.Context
	pages  []page
	format VideoFormat
	limits Limits

	last     int // the frame that was read last, or -1
	depth    int // of the frames ahead
	ahead    map[int]func() (*Image, error)
	running  sync.WaitGroup
	warnings []string // of the first frame that had any
}

func openFolder(ctx context.Context, dir string, options VideoOptions) (*VideoReader, error) {
	paths, others, err := listFolder(dir)
	if err != nil {
		return nil, err
	}
	videos := videosAmong(others)
	switch {
	case areClips(videos, paths):
		return nil, fmt.Errorf("the folder %s holds videos (%s), not frames; give one video at a time", dir, nameSome(videos))
	case len(paths) == 0:
		return nil, fmt.Errorf("the folder %s holds no images", dir)
	}
	pages, warnings, err := listPages(ctx, paths)
	if err != nil {
		return nil, err
	}
	if len(others) > 0 {
		others = slices.DeleteFunc(others, func(path string) bool { return slices.Contains(videos, path) })
		warnings = append(warnings, leftOutWarning(dir, append(videos, others...)))
	}
	return openPages(ctx, pages, warnings, options)
}

func openPages(ctx context.Context, pages []page, warnings []string, options VideoOptions) (*VideoReader, error) {
	r := &VideoReader{frames: len(pages), clock: av.Clock{Rate: DefaultRate}, leftOut: warnings}
	err := pages[0].open(options.Limits, func(h *still.Header) error {
		width, height := h.Size()
		r.format, r.depth = VideoFormat{Width: width, Height: height, Channels: options.channels(), Rate: DefaultRate, PixelAspect: 1}, h.Depth
		d := h.Metadata
		if d.Resolution.X > 0 {
			r.format.PixelAspect = d.Resolution.Y / d.Resolution.X
		}
		if d.ProfileSpace() == "CMYK" {
			d.Profile = nil
		}
		r.metadata.file = still.Metadata{Profile: d.Profile, Color: d.Color, Resolution: d.Resolution}
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.source = &folder{ctx: ctx, pages: pages, format: r.format, limits: options.Limits, last: -1}
	return r, nil
}

func (f *folder) Read(n int, dst *pixel.Buffer) error {
	if err := f.ctx.Err(); err != nil {
		return err
	}
	depth := dst.Depth()
	if depth != f.depth {
		f.depth, f.ahead = depth, nil
	}
	step := 1
	if f.last >= 0 && n > f.last {
		step = n - f.last
	}
	coming := map[int]func() (*Image, error){}
	for k := range min(par.Workers(), maxAhead) + 1 {
		i := n + k*step
		if coming[i] = f.ahead[i]; coming[i] == nil && i < len(f.pages) {
			decode := sync.OnceValues(func() (*Image, error) { return f.decode(f.pages[i], depth) })
			if coming[i] = decode; k > 0 && par.Workers() > 1 {
				f.running.Go(func() { _, _ = decode() })
			}
		}
	}
	m, err := coming[n]()
	delete(coming, n)
	f.last, f.ahead = n, coming
	if err != nil {
		return err
	}
	if f.warnings == nil {
		f.warnings = m.Warnings()
	}
	copy(dst.Pix, m.Pix)
	copy(dst.Pix16, m.Pix16)
	return nil
}

func (f *folder) decode(p page, depth int) (m *Image, _ error) {
	err := p.open(f.limits, func(h *still.Header) (err error) {
		if width, height := h.Size(); width != f.format.Width || height != f.format.Height {
			return fmt.Errorf("the frame %v is %dx%d but %v is %dx%d; all frames must have one size",
				p, width, height, f.pages[0], f.format.Width, f.format.Height)
		}
		if m, err = decode(p.String(), h); err == nil {
			m = m.withoutBands(p.String()).Convert(f.format.Channels, depth)
		}
		return err
	})
	return m, err
}

func (f *folder) Warnings() []string { return f.warnings }

func (f *folder) Close() {
	f.running.Wait()
	f.ahead = nil
}
