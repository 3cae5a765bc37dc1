package scene

import (
	"context"
	"fmt"
	"slices"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	inpaint "github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/inpaint/tiling"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	// inventedPixels bounds the size at which ground is made up, and so the time
	// and memory that it takes.
	inventedPixels = 1 << 16
	inventedTol    = 2.0 / 255 // of the range of the samples
)

// invent makes up the ground that is needed and that no frame shows, by inpaint's
// method. Slivers, too thin to show any texture, are only smoothed over.
func (p *patch[T]) invent(ctx context.Context, levels raster.Levels) error {
	const sliver = 3 // pixels of the solve, from its middle to its edge
	unseen, scale := p.unseen(), p.w/p.filled.W
	wanted := raster.NewMask(unseen.W, unseen.H)
	for i, v := range unseen.Pix {
		wanted.Pix[i] = v & p.needed.Pix[i]
	}
	if slices.Max(wanted.Pix) == 0 {
		return nil
	}
	wanted.Erode(sliver)
	unseen.Dilate(1) // as far as an interpolation reaches
	textured := slices.Max(wanted.Pix) != 0 && slices.Min(unseen.Pix) == 0
	size := 1 // of the copy that is filled, as a multiple of the solve's
	for textured && size < scale && (size+1)*(size+1)*len(unseen.Pix) <= inventedPixels {
		size++
	}
	w, h, ratio := size*unseen.W, size*unseen.H, float32(scale)/float32(size)
	planes, known, missing := make([]raster.Plane[float32], p.channels), raster.NewPlane[float32](w, h), make([]bool, w*h)
	for ch := range planes {
		planes[ch] = raster.NewPlane[float32](w, h)
	}
	for i := range missing {
		if missing[i] = unseen.Row(i / w / size)[i%w/size] != 0; !missing[i] {
			known.Pix[i] = 1
			c := p.at([2]float32{(float32(i%w)+0.5)*ratio - 0.5, (float32(i/w)+0.5)*ratio - 0.5})
			for ch := range planes {
				planes[ch].Pix[i] = (c[ch] - levels.Black) / (255 * levels.Step)
			}
		}
	}
	if textured {
		if _, err := tiling.Fill(ctx, channels(planes), missing, tiling.Options{Plan: inpaint.Fast.Plan(), Settings: pp.Settings{Tol: inventedTol}}); err != nil {
			return fmt.Errorf("making up ground that no frame shows: %w", err)
		}
	} else {
		for _, plane := range planes {
			plane.Spread(known)
		}
	}
	shares := raster.NewPlane[float32](unseen.W, unseen.H)
	for i, v := range unseen.Pix {
		if shares.Pix[i] = float32(v); v&p.needed.Pix[i] != 0 {
			p.filled.Pix[i] = 1
		}
	}
	p.overlay(shares, scale, raster.Enlarge(1/float64(ratio)).Apply, func(_, _ int, at [2]float32) (c [3]float32) {
		for ch, plane := range planes {
			c[ch] = levels.Restore(255 * plane.Sample(at[0], at[1]))
		}
		return c
	})
	return nil
}

// channels are planes of one size, as a [tiling.Picture].
type channels []raster.Plane[float32]

func (c channels) Size() lanes.Shape {
	return lanes.Shape{Width: c[0].W, Height: c[0].H, Channels: len(c)}
}

func (c channels) Read(dst []float32, x, y int) {
	for s := range dst {
		dst[s] = c[s%len(c)].Row(y)[x+s/len(c)]
	}
}

func (c channels) Write(src []float32, x, y int) {
	for s, v := range src {
		c[s%len(c)].Row(y)[x+s/len(c)] = v
	}
}
