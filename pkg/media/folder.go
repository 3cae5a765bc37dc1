package media

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// maxAhead bounds the frames being decoded ahead, and so their memory.
const maxAhead = 4

// A folder reads frames from image files. It guesses that the step between
// requests stays the same, and decodes the coming ones on other goroutines.
type folder struct {
	ctx    context.Context
	paths  []string
	format VideoFormat
	limits Limits

	last    int // the frame that was read last, or -1
	depth   int // of the frames ahead
	ahead   map[int]func() (*Image, error)
	running sync.WaitGroup
}

func openFolder(ctx context.Context, dir string, options VideoOptions) (*VideoReader, error) {
	paths, others, err := listFolder(dir)
	if err != nil {
		return nil, err
	}
	videos := slices.DeleteFunc(slices.Clone(others), func(path string) bool { return !isVideo(path) })
	switch {
	// Cameras save a thumbnail or two beside each clip. Frames that were taken
	// from a clip are many more.
	case len(videos) > 0 && len(paths) <= 2*len(videos):
		return nil, fmt.Errorf("the folder %s holds videos (%s), not frames; give one video at a time", dir, nameSome(videos))
	case len(paths) == 0:
		return nil, fmt.Errorf("the folder %s holds no images", dir)
	}
	first, err := StatImage(paths[0], options.Limits)
	if err != nil {
		return nil, err
	}
	format := VideoFormat{Width: first.Width, Height: first.Height, Channels: options.channels(), Rate: DefaultRate, PixelAspect: 1}
	f := &folder{ctx: ctx, paths: paths, format: format, limits: options.Limits, last: -1}
	r := &VideoReader{source: f, format: format, frames: len(paths), depth: first.Depth, clock: av.Clock{Rate: DefaultRate}}
	if len(others) > 0 {
		others = slices.DeleteFunc(others, func(path string) bool { return slices.Contains(videos, path) })
		r.leftOut = []string{fmt.Sprintf("only the images in %s are read as frames, which leaves out %s", dir, nameSome(append(videos, others...)))}
	}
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
		if coming[i] = f.ahead[i]; coming[i] == nil && i < len(f.paths) {
			decode := sync.OnceValues(func() (*Image, error) { return f.decode(i, depth) })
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
	copy(dst.Pix, m.Pix)
	copy(dst.Pix16, m.Pix16)
	return nil
}

func (f *folder) decode(n, depth int) (*Image, error) {
	h, err := readHeader(f.paths[n], f.limits)
	if err != nil {
		return nil, err
	}
	if width, height := h.Size(); width != f.format.Width || height != f.format.Height {
		return nil, fmt.Errorf("the frame %s is %dx%d but %s is %dx%d; all frames must have one size",
			f.paths[n], width, height, f.paths[0], f.format.Width, f.format.Height)
	}
	m, err := decode(f.paths[n], h)
	if err != nil {
		return nil, err
	}
	return m.Convert(f.format.Channels, depth), nil
}

func (f *folder) Warnings() []string { return nil }

func (f *folder) Close() {
	f.running.Wait()
	f.ahead = nil
}
