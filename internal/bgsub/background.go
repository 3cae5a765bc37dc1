package bgsub

import (
	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/media"
)

// A background draws a window's background, as a [scene.Background] does. Its
// pictures have 16 bits only if the clip has.
type background interface {
	Prepare(first int) (end int, err error)
	render(i int, dst *media.Image)
	plate(dst *media.Image) error
	panorama(dst *media.Image) error // which it gives another size
}

// newBackground returns the background of a fitted window, whose frames it reads
// from c.
func newBackground(m *scene.Model, w window, c *clip) background {
	first, end := w.core.first-w.first, w.core.end-w.first
	if !c.deep() {
		return byteBackground{m.NewBackground(first, end, func(i int, dst []uint8) error { return c.read(w.frame(i), dst) })}
	}
	read := func(i int, dst []uint16) error { return c.readDeep(w.frame(i), dst) }
	return deepBackground{m.NewDeepBackground(first, end, read, c.levels), c.levels}
}

type byteBackground struct{ *scene.Background[uint8] }

func (b byteBackground) render(i int, dst *media.Image) { b.Render(i, dst.Pix) }
func (b byteBackground) plate(dst *media.Image) error   { return b.Plate(dst.Pix) }

func (b byteBackground) panorama(dst *media.Image) (err error) {
	dst.Pix, dst.Width, dst.Height, err = b.Panorama()
	return err
}

type deepBackground struct {
	*scene.Background[uint16]

	levels raster.Levels
}

func (b deepBackground) plate(dst *media.Image) error { return b.Plate(dst.Pix16) }

func (b deepBackground) panorama(dst *media.Image) (err error) {
	dst.Pix16, dst.Width, dst.Height, err = b.Panorama()
	return err
}

func (b deepBackground) render(i int, dst *media.Image) {
	if dst.Pix16 != nil {
		b.Render(i, dst.Pix16)
		return
	}
	deep := make([]uint16, len(dst.Pix))
	b.Render(i, deep)
	b.levels.Reduce(dst.Pix, deep)
}
