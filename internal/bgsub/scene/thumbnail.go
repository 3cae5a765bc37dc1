package scene

import (
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	flatRange = 6 // grey levels that a blank frame spans at most
	mostGain  = 2 // of exposure: beyond it, noise and clipping make another scene
)

// A thumbnail is a copy of a frame, so small that noise and shake average out.
type thumbnail struct {
	raster.Image

	contrast float32 // the mean distance from the mean brightness
	flat     bool    // but for a caption or a few lights
}

func newThumbnail(frame raster.Image) thumbnail {
	factor := blockSide(frame.W, frame.H) / 2
	t := thumbnail{Image: raster.Shrink(frame.Pix, frame.W, frame.H, 3, min(factor, raster.MaxFactor))}
	var levels histogram
	var mean float32
	n := t.W * t.H
	for p := range n {
		levels[int(t.Luma(p))]++
		mean += t.Luma(p) / float32(n)
	}
	for p := range n {
		t.contrast += simd.Abs(t.Luma(p)-mean) / float32(n)
	}
	t.flat = levels.quantile(0.95)-levels.quantile(0.05) <= flatRange
	return t
}

// A gap says how far two frames differ beyond their exposure, as a share of
// their contrast.
type gap struct {
	most float32 // what three quarters of the picture exceed
	much float32 // what a third of it exceeds
	some float32 // what an eighth of it exceeds
}

func (t thumbnail) gap(u thumbnail) gap {
	n := t.W * t.H
	ratios, gained, raw := make([]float32, n), make([]float32, n), make([]float32, n)
	for ch := range 3 {
		for p := range ratios {
			ratios[p] = (float32(t.Pix[3*p+ch]) + 1) / (float32(u.Pix[3*p+ch]) + 1)
		}
		gain := min(max(raster.Median(ratios), 1.0/mostGain), mostGain)
		for p := range n {
			a, b := float32(t.Pix[3*p+ch]), float32(u.Pix[3*p+ch])
			gained[p], raw[p] = gained[p]+simd.Abs(a-gain*b), raw[p]+simd.Abs(a-b)
		}
	}
	// A large object can falsify the gain, so the better of the two counts.
	at := func(k int) float32 {
		least := min(raster.Select(gained, k), raster.Select(raw, k))
		gained, raw = gained[:k+1], raw[:k+1] // which hold the lower quantiles
		return least / (3 * max(t.contrast, u.contrast, flatRange))
	}
	return gap{some: at(7 * n / 8), much: at(2 * n / 3), most: at(n / 4)}
}
