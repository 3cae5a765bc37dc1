package tiling

import (
	"context"
	"image"
	"slices"
	"time"

	"github.com/proxproj/proxproj/internal/inpaint/exemplar"
	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	// layoutDepth is the depth to which halving brings a hole: half the side of the
	// patch method's first patches. Halving further loses the lines that enter it.
	layoutDepth = 14

	// Texture is sought within so many times a hole's thickness, between a least
	// distance and a greatest, which bounds the memory.
	reach, leastReach, mostReach = 8, 128, 800

	// The rounds of copying halve from level to level, from the first to the least.
	firstRounds, leastRounds = 10, 3
)

// measure is [patch.Thickness], except that a wide hole takes in the missing pixels
// within a narrow hole's width of it. The tips and slivers of its outline then get
// the same texture as the rest.
func measure(missing []bool, width int) []uint8 {
	thickness := patch.Thickness(missing, width)
	var front []int
	spread := func(i int) {
		x := i % width
		for _, j := range [...]int{i - min(x, 1), i + min(width-1-x, 1), i - width, i + width} {
			if j >= 0 && j < len(missing) && missing[j] && thickness[j] <= patch.Wide {
				front = append(front, j)
			}
		}
	}
	for i, t := range thickness {
		if t > patch.Wide {
			spread(i)
		}
	}
	for range 2 * patch.Wide {
		reached := front
		front = nil
		for _, i := range reached {
			if thickness[i] <= patch.Wide {
				thickness[i] = patch.Wide + 1
				spread(i)
			}
		}
	}
	return thickness
}

// A site is some wide holes, with the window from which they are filled.
type site struct {
	holes, window image.Rectangle
	pixels        int // in the holes
}

// sites groups the wide holes so that no window holds another site's.
func sites(thickness []uint8, s lanes.Shape) []site {
	if slices.Max(thickness) <= patch.Wide {
		return nil
	}
	wide := raster.NewMask(s.Width, s.Height)
	for i, t := range thickness {
		if t > patch.Wide {
			wide.Pix[i] = 1
		}
	}
	var all []site
	for _, blob := range wide.Blobs() {
		var thickest uint8
		for i := range blob.Pixels(s.Width) {
			thickest = max(thickest, thickness[i])
		}
		around := blob.Bounds.Inset(-min(max(reach*int(thickest), leastReach), mostReach))
		a := site{blob.Bounds, around.Intersect(image.Rect(0, 0, s.Width, s.Height)), blob.Area}
		meets := func(b site) bool { return a.window.Overlaps(b.holes) || b.window.Overlaps(a.holes) }
		for i := slices.IndexFunc(all, meets); i >= 0; i = slices.IndexFunc(all, meets) {
			a = site{a.holes.Union(all[i].holes), a.window.Union(all[i].window), a.pixels + all[i].pixels}
			all = slices.Delete(all, i, i+1)
		}
		all = append(all, a)
	}
	return all
}

// siteBytes estimates the memory that the largest site takes.
func siteBytes(all []site, colours int) (most float64) {
	const (
		pyramid     = 4.0 / 3 // 1 + 1/4 + 1/16 + ...
		windowBytes = 16      // a pixel: masks, counters and indices
		holeBytes   = 80      // a pixel: nodes and the stitching
	)
	for _, s := range all {
		most = max(most, pyramid*float64(s.window.Dx()*s.window.Dy()*(4*exemplar.Channels(colours)+windowBytes))+holeBytes*float64(s.pixels))
	}
	return most
}

// fillHoles fills the holes of a site, and zeroes their thickness. It
// halves the window until they are narrow, lays them out there by the patch
// method, and copies texture into them at each size on the way back.
func (r *run) fillHoles(ctx context.Context, picture Picture, thickness []uint8, at site) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	s, window, pixels := picture.Size(), at.window, at.pixels
	full := loadLevel(picture, thickness, window)
	levels := []exemplar.Level{full}
	for l := full; len(levels) == 1 || slices.Max(patch.Depth(l.Hole, l.Image.Width)) > layoutDepth; {
		if err := ctx.Err(); err != nil {
			return err
		}
		l = halveLevel(l)
		levels = append(levels, l)
	}
	slices.Reverse(levels)
	if err := r.layOut(ctx, levels[0]); err != nil {
		return err
	}
	stitching := pixels / 4 // its share of the progress
	field, err := r.copyTexture(ctx, levels, pixels-stitching)
	if err != nil {
		return err
	}

	// With nothing to copy, the rim is left to the tiles, which join it to the layout.
	var textured int
	var rim uint8 = patch.Wide
	if field != nil {
		if textured, err = field.Stitch(ctx, func(share float64) { r.report(r.done + int(share*float64(stitching))) }); err != nil {
			return err
		}
		rim = 0
	}
	r.done, r.smoothed = r.done+stitching, r.smoothed+pixels-textured
	r.report(r.done)
	for i, depth := range patch.Depth(full.Hole, window.Dx()) {
		if depth == 0 {
			continue
		}
		x, y := i%window.Dx(), i/window.Dx()
		picture.Write(full.Image.Pixel(x, y)[:s.Channels], window.Min.X+x, window.Min.Y+y)
		t := &thickness[(window.Min.Y+y)*s.Width+window.Min.X+x]
		if *t = 0; depth <= rim {
			*t = rim / 2
			r.total++
		}
	}
	if rim > 0 {
		return r.fillGaps(ctx, picture, thickness, rim)
	}
	return nil
}

// layOut fills the coarsest level by the patch method. It has all the time that
// is left, since the rest depends on it.
func (r *run) layOut(ctx context.Context, l exemplar.Level) error {
	coarse := run{Options: Options{Plan: r.Plan.Layout(), Settings: r.Settings}, solver: r.solver, deadline: r.deadline, total: raster.Count(l.Hole)}
	err := coarse.fillGaps(ctx, l.Image, patch.Thickness(l.Hole, l.Image.Width), layoutDepth)
	r.stats = append(r.stats, coarse.stats...)
	return err
}

// copyTexture goes through the levels from the coarsest, and returns the field of
// the last, if it has one. Once the time is up, sources are only handed on.
func (r *run) copyTexture(ctx context.Context, levels []exemplar.Level, pixels int) (field *exemplar.Field, err error) {
	for k, l := range levels {
		for i, gone := range l.Hole {
			if gone && k > 0 {
				x, y := i%l.Image.Width, i/l.Image.Width
				enlarged(l.Image.Pixel(x, y), levels[k-1].Image, x, y)
			}
		}
		field = exemplar.NewField(l, field, k)
		rounds := max(firstRounds>>k, leastRounds)
		for round := range rounds {
			if r.Settings.Timeout > 0 && time.Now().After(r.deadline) {
				r.stats = append(r.stats, pp.Stats{Status: pp.TimeLimit})
			} else if field != nil {
				if err := field.Improve(ctx); err != nil {
					return nil, err
				}
			}
			// Each level takes about as long as all before it.
			r.report(r.done + pixels*((rounds<<k)-rounds+(round+1)<<k)/(rounds<<len(levels)-rounds))
		}
	}
	r.done += pixels
	return field, ctx.Err()
}

func loadLevel(picture Source, thickness []uint8, window image.Rectangle) exemplar.Level {
	s := picture.Size()
	m := lanes.NewImage(window.Dx(), window.Dy(), exemplar.Channels(s.Channels))
	l := exemplar.Level{Image: m, Colours: s.Channels, Hole: make([]bool, m.Width*m.Height)}
	src := make([]float32, m.Width*s.Channels)
	for y := range m.Height {
		picture.Read(src, window.Min.X, window.Min.Y+y)
		dst := m.Row(m.Pix, y)
		for x, t := range thickness[(window.Min.Y+y)*s.Width+window.Min.X:][:m.Width] {
			copy(dst[x*m.Channels:], src[x*s.Channels:][:s.Channels])
			l.Hole[y*m.Width+x] = t > 0
		}
	}
	l.MeasureRoughness(false)
	return l
}

// halveLevel returns a level at half its size. A pixel of the rim that is half
// hole goes to the hole, or whatever touches the rim would creep inwards with
// each halving. Known pixels that stand alone in the hole stay.
func halveLevel(l exemplar.Level) exemplar.Level {
	half := exemplar.Level{Colours: l.Colours}
	half.Image, half.Hole = halve(l.Image, l.Hole)
	width, quarters := half.Image.Width, make([]uint8, len(half.Hole))
	for i, in := range l.Hole {
		if in {
			quarters[i/l.Image.Width/2*width+i%l.Image.Width/2]++
		}
	}
	outside := func(i int) bool { return i >= 0 && i < len(quarters) && quarters[i] == 0 }
	for i, n := range quarters {
		if x := i % width; n >= 2 && (outside(i-min(x, 1)) || outside(i+min(width-1-x, 1)) || outside(i-width) || outside(i+width)) {
			half.Hole[i] = true
		}
	}
	half.MeasureRoughness(true)
	return half
}
