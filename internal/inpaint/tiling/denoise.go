package tiling

import (
	"bytes"
	"context"
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/pkg/pp"
)

// removable is the share of the noise that can be told from the picture. Using up
// the whole bound would take detail too.
const removable = 0.95

// Denoise solves the stable form, in which the known samples may move by sigma
// in root mean square. It reads src, whose missing pixels hold a guess, and
// writes every pixel of dst.
//
// Each tile meets the bound over its core and context together, so the whole
// picture is not certain to.
func Denoise(ctx context.Context, dst Picture, src Source, missing []bool, sigma float64, o Options) (pp.Stats, error) {
	r, s := newRun(o), src.Size()
	r.total = len(missing)
	thickness := measure(missing, s.Width)
	for i, t := range thickness {
		if t > patch.Wide { // it was copied with its noise, so it counts as known
			thickness[i] = 0
		}
	}
	for core := range cores(s) {
		t := loadTile(src, thickness, core, margin)
		known := s.Channels * bytes.Count(t.Thickness, []byte{0})
		if known == 0 {
			continue
		}
		t.Eps = removable * sigma * math.Sqrt(float64(known))
		if err := r.solveTile(ctx, t); err != nil {
			return pp.Stats{}, err
		}
		for y := t.core.Min.Y; y < t.core.Max.Y; y++ {
			row := t.Image.Row(t.Image.Pix, y)
			dst.Write(row[t.core.Min.X*s.Channels:t.core.Max.X*s.Channels], core.Min.X, t.origin.Y+y)
		}
	}
	return Combine(r.stats), nil
}
