package inpaint

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

// missingPixels marks, row after row, the pixels that the mask, the key colour or
// the nodata value picks out. With none of them, it marks the transparent ones.
func (t *task) missingPixels(picture *media.Image) ([]bool, error) {
	if t.files.Mask == "" && !t.Key.set && !t.NoData.set {
		missing := transparent(picture)
		if !slices.Contains(missing, true) && t.Noise == 0 && t.env.Eps == 0 {
			return nil, cli.Usagef("%s has no transparent pixels; say what is missing with --mask or --key, or --nodata", t.files.Input)
		}
		return missing, nil
	}
	missing, err := t.maskFile(picture.Width, picture.Height, new(table.Grid))
	if err != nil {
		return nil, err
	}
	if tolerance := t.KeyTolerance; t.Key.set {
		// At 16 bits a grey is a reading that stands for none, not a brush's paint.
		if picture.Depth() == 16 && t.Key.isGrey() && !t.env.Given("key-tolerance") {
			tolerance = 0
		}
		t.Key.mark(missing, picture, tolerance)
	}
	if picture.Depth() == 8 {
		markNoData(missing, imageBuffer(picture, picture.Pix), t.NoData)
	} else {
		markNoData(missing, imageBuffer(picture, picture.Pix16), t.NoData)
	}
	return missing, nil
}

// maskFile returns what the mask marks, which is nothing if there is no mask. It
// may cover the columns that the input, if that is a table, passes through.
func (t *task) maskFile(width, height int, input *table.Grid) ([]bool, error) {
	if t.files.Mask == "" {
		return make([]bool, width*height), nil
	}
	mask, err := t.readMask(input)
	if err != nil {
		return nil, err
	}
	if err := mask.CheckSize(t.files.Input, width, height); err != nil {
		return nil, err
	}
	t.env.Warn(mask.Warning)
	if t.InvertMask {
		mask.Invert()
	}
	if slices.Contains(mask.Marked, false) && mask.LooksInverted() {
		advice := "add"
		if t.InvertMask {
			advice = "leave out"
		}
		t.env.Warnf("%s marks %.0f%% of %s as missing; if that is the part to keep, %s --invert-mask",
			t.files.Mask, 100*float64(mask.Count())/float64(width*height), t.files.Input, advice)
	}
	return mask.Marked, nil
}

// readMask reads a picture, or a matrix in which any number but zero is a mark.
func (t *task) readMask(input *table.Grid) (*media.Mask, error) {
	if !t.isMatrix(t.files.Mask) {
		return media.ReadMask(t.files.Mask, t.env.Limits)
	}
	g, err := t.readMatrix(t.files.Mask, table.Read)
	if err != nil {
		return nil, err
	}
	g.Align(input)
	mask := &media.Mask{Width: g.Cols, Height: g.Rows, Marked: make([]bool, len(g.Data))}
	for i, v := range g.Data {
		if math.IsNaN(v) {
			return nil, fmt.Errorf("the mask %s has no number in row %d, column %d", t.files.Mask, i/g.Cols+1, i%g.Cols+1)
		}
		mask.Marked[i] = v != 0
	}
	return mask, nil
}

// transparent marks the fully transparent pixels. In a picture that is otherwise
// mostly opaque, it adds the partly transparent ones connected to them: they are
// an eraser's soft edge, and would remain as a ring.
func transparent(picture *media.Image) []bool {
	width := picture.Width
	missing := make([]bool, width*picture.Height)
	if !picture.HasAlpha() {
		return missing
	}
	alpha := func(i int) uint16 { return picture.NRGBA64At(i%width, i/width).A }
	var opaque, partial int
	for i := range missing {
		switch alpha(i) {
		case 0:
			missing[i] = true
		case math.MaxUint16:
			opaque++
		default:
			partial++
		}
	}
	if partial == 0 || partial >= opaque {
		return missing
	}
	var front []image.Point
	for i := range missing {
		if alpha(i) == 0 {
			front = append(front, image.Pt(i%width, i/width))
		}
		for len(front) > 0 {
			at := front[len(front)-1]
			front = front[:len(front)-1]
			for _, step := range [...]image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				p := at.Add(step)
				if k := p.Y*width + p.X; p.In(picture.Bounds()) && !missing[k] && alpha(k) < math.MaxUint16 {
					missing[k], front = true, append(front, p)
				}
			}
		}
	}
	return missing
}

// grow also marks the pixels within the given distance of a marked one, along
// each axis. Its cost does not depend on the distance or the damage. On scattered
// damage raster.Mask.Dilate takes 4 times the memory, and 5 times as long at a
// distance of 2 and 13 times at 16 (BenchmarkGrow).
func grow(marked []bool, width, distance int) {
	if distance == 0 {
		return
	}
	counter, bounds := raster.NewCounter(marked, width), image.Rect(0, 0, width, len(marked)/width)
	distance = min(distance, len(marked))
	for y := range bounds.Dy() {
		for x := range width {
			near := image.Rect(x, y, x+1, y+1).Inset(-distance).Intersect(bounds)
			marked[y*width+x] = counter.In(near.Min, near.Size()) > 0
		}
	}
}
