package bgsub

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/media"
)

// A renderer writes the core of each window as a part.
type renderer struct {
	env      *cli.Env
	clip     *clip
	settings settings
	store    *store
	truth    *truth // nil without --truth

	// Full-size frames are not kept, so outputs that show them decode them again.
	forBackground, forObjects *clip

	batch       []canvas
	done, total int
}

// A canvas is the buffers of one frame.
type canvas struct {
	frame, mask []uint8
	pictures    []*media.Image // by the index in Emit
	err         error
}

// batchLength is how many frames are drawn at once.
func batchLength(f media.VideoFormat) int {
	const batchPixels = 2 << 20
	return min(max(batchPixels/(f.Width*f.Height), 2), 16)
}

func (r *renderer) close() {
	r.forBackground.close()
	r.forObjects.close()
}

func (r *renderer) write(ctx context.Context, m *model) (part, error) {
	p := newPart(m, r.clip)
	if r.truth != nil {
		var err error
		if p.Confusion, err = r.truth.score(ctx, m); err != nil {
			return p, err
		}
	}
	if len(r.settings.Emit) == 0 {
		r.advance(p.Frames)
		return p, nil
	}
	return p, r.store.add(p, func(dir string) error {
		if err := r.open(ctx); err != nil {
			return err
		}
		bg, err := r.background(m, p.Plate || p.Window == 0, dir)
		if err != nil {
			return err
		}
		return r.fill(ctx, m, bg, dir)
	})
}

// fill writes all of a part but its stills.
func (r *renderer) fill(ctx context.Context, m *model, bg background, dir string) error {
	emit, seen := r.settings.Emit, &sightings{}
	if emit.usesSightings() || emit.has(Boxes, Overlay) {
		seen = follow(m, r.clip)
	}
	if m.window.index == 0 && emit.showsIdentities() {
		seen.identify(&sightings{}, 0) // see labelOverlay
	}
	if emit.has(Page) {
		seen.chooseStills()
	}
	err := r.sequences(ctx, m, bg, seen, dir)
	if err == nil && emit.has(Boxes) {
		err = writeBoxes(filepath.Join(dir, Boxes.file(r.settings.Format)), seen, r.settings)
	}
	if err == nil && emit.usesSightings() {
		err = writeRecord(filepath.Join(dir, sightingsFile), *seen)
	}
	return err
}

func (r *renderer) advance(frames int) {
	r.done += frames
	r.env.Progress("separating", r.done, r.total)
}

// open makes the readers and buffers, the first time that it is called.
func (r *renderer) open(ctx context.Context) (err error) {
	if r.batch != nil {
		return nil
	}
	emit, pixels := r.settings.Emit, r.settings.Width*r.settings.Height
	r.batch = make([]canvas, batchLength(r.clip.format))
	for i := range r.batch {
		c := &r.batch[i]
		c.mask, c.pictures = make([]uint8, pixels), make([]*media.Image, len(emit))
		if emit.usesFrames() || emit.has(Page) {
			c.frame = make([]uint8, r.clip.format.FrameSize())
		}
		for k, o := range emit {
			if o.isSequence() {
				c.pictures[k] = r.newPicture(o)
			}
			if o == Mask {
				c.mask = c.pictures[k].Pix
			}
		}
	}
	if emit.usesBackground() {
		if r.forBackground, err = r.clip.another(ctx); err != nil {
			return err
		}
	}
	if emit.usesFrames() || emit.has(Page) {
		r.forObjects, err = r.clip.another(ctx)
	}
	return err
}

func (r *renderer) format(o Output) media.VideoFormat {
	f := r.clip.format
	f.Channels = o.channels(f.Channels)
	return f
}

// newPicture returns a buffer for o. Pictures of the background that become PNG
// files keep the input's depth.
func (r *renderer) newPicture(o Output) *media.Image {
	f, depth := r.format(o), 8
	if r.clip.deep() && (o == Plate || o == Background && !o.isVideo(r.settings.Format)) {
		depth = 16
	}
	picture := media.NewImage(f.Width, f.Height, f.Channels, depth)
	picture.Metadata = r.clip.metadata(o)
	return picture
}

// background returns the model's, and writes its stills if those are wanted.
func (r *renderer) background(m *model, plate bool, dir string) (background, error) {
	if !r.settings.Emit.usesBackground() {
		return nil, nil
	}
	bg := m.newBackground(r.forBackground)
	if plate && r.settings.Emit.has(Panorama) {
		picture := r.newPicture(Plate)
		if err := bg.panorama(picture); err != nil {
			return nil, err
		}
		if err := media.WriteImage(filepath.Join(dir, Panorama.file(r.settings.Format)), picture); err != nil {
			return nil, err
		}
	}
	if !plate || !r.settings.Emit.has(Plate, Page) {
		return bg, nil
	}
	picture := r.newPicture(Plate)
	if err := bg.plate(picture); err != nil {
		return nil, err
	}
	return bg, media.WriteImage(filepath.Join(dir, Plate.file(r.settings.Format)), picture)
}

// sequences writes the outputs that have something for every frame.
func (r *renderer) sequences(ctx context.Context, m *model, bg background, seen *sightings, dir string) (err error) {
	emit, format := r.settings.Emit, r.settings.Format
	videos, errs := make([]media.FrameWriter, len(emit)), make([]error, len(emit))
	for k, o := range emit {
		path := filepath.Join(dir, o.file(format))
		if o.isVideo(format) {
			options := media.MP4Options{Times: r.clip.outputTimes(m.window.core), Metadata: r.clip.metadata(o)}
			if videos[k], err = media.CreateMP4With(path, r.format(o), options); err == nil {
				defer func() { err = cmp.Or(err, videos[k].Close()) }()
			}
		} else if o.isSequence() {
			err = os.Mkdir(path, 0o777)
		}
		if err != nil {
			return err
		}
	}

	core, heat := m.window.core, newHeatMap(r.settings.Width, r.settings.Height)
	for first := core.first; first < core.end; {
		end := min(first+len(r.batch), core.end)
		if emit.has(Background) {
			ready, err := bg.Prepare(first - m.window.first)
			if err != nil {
				return err
			}
			end = min(end, m.window.first+ready)
		}
		batch := r.batch[:end-first]
		for i := range batch {
			if !emit.usesFrames() && seen.still(first+i) == nil {
				continue
			}
			if err := r.forObjects.read(first+i, batch[i].frame); err != nil {
				return err
			}
		}
		par.For(len(batch), func(_, i int) { batch[i].err = r.draw(&batch[i], m, bg, seen, first+i, dir) })
		par.For(len(videos), func(_, k int) {
			for i := 0; i < len(batch) && videos[k] != nil && errs[k] == nil; i++ {
				errs[k] = videos[k].Write(batch[i].pictures[k].Pix)
			}
		})
		for _, c := range batch {
			if err = cmp.Or(err, c.err); emit.has(Page) {
				heat.add(c.mask, r.settings.Width)
			}
		}
		if err := cmp.Or(ctx.Err(), err, cmp.Or(errs...)); err != nil {
			return err
		}
		r.advance(len(batch))
		first = end
	}
	if emit.has(Page) {
		return media.WriteImage(filepath.Join(dir, heatFile), heat.Image)
	}
	return nil
}

// draw fills c with frame i of the clip, and writes the pictures that are files
// of their own.
func (r *renderer) draw(c *canvas, m *model, bg background, seen *sightings, i int, dir string) error {
	emit, format, inWindow := r.settings.Emit, r.settings.Format, i-m.window.first
	if emit.has(Mask, Page) || emit.usesFrames() {
		m.Mask(inWindow, c.mask)
	}
	if still := seen.still(i); still != nil {
		f := r.clip.format
		still.JPEG = closeUp(&media.Image{Width: f.Width, Height: f.Height, Channels: f.Channels, Pix: c.frame}, seen.objects(i, 0), f.PixelAspect)
	}
	for k, o := range emit {
		compose(o, c.pictures[k], c.frame, c.mask)
		switch {
		case o == Background:
			bg.render(inWindow, c.pictures[k])
		case o == Overlay && !emit.showsIdentities():
			label(c.pictures[k], seen.objects(i, 0))
		case o == Overlay && m.window.index == 0:
			label(c.pictures[k], seen.objects(i, trailLength(r.settings.Rate)))
		}
		if o.isFolder(format) {
			if err := media.WriteImage(filepath.Join(dir, o.file(format), r.frameName(i)), c.pictures[k]); err != nil {
				return err
			}
		}
	}
	return nil
}

// frameName is wide enough for the names of all frames to sort in order.
func (r *renderer) frameName(i int) string {
	digits := max(6, len(strconv.Itoa(r.settings.number(r.clip.frames-1))))
	return fmt.Sprintf("%0*d.png", digits, r.settings.number(i))
}
