package bgsub

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/bgsub/track"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	// exactBytesPerSample covers M, the solver's state and the factors of L.
	exactBytesPerSample = 5.5
	// exactTol is pp.VideoSPCP's default, for the progress bar.
	exactTol = 1e-4
)

// exact is the method of --exact: the paper's problem on every sample of every
// frame. The background is L, and the objects are where S is not zero.
type exact struct {
	env      *cli.Env
	clip     *clip
	settings settings
}

func newExact(env *cli.Env, c *clip, s settings) (*exact, error) {
	what := fmt.Sprintf("--exact on %d frames of %dx%d", c.frames, s.Width, s.Height)
	need := overhead(c.format, c.deep(), s.Emit) + int64(exactBytesPerSample*float64(c.frames)*float64(c.format.FrameSize()))
	if err := env.CheckMemory(what, need); err != nil {
		return nil, fmt.Errorf("%w, or select less with --frames, --stride or --gray", err)
	}
	return &exact{env, c, s}, nil
}

func (e *exact) fit(ctx context.Context, w window) (*model, error) {
	frames := make([][]uint8, w.len())
	for i := range frames {
		frames[i] = make([]uint8, e.clip.format.FrameSize())
		if err := e.clip.read(i, frames[i]); err != nil {
			return nil, err
		}
		e.env.Progress("reading", i+1, len(frames))
	}

	began := time.Now()
	var eps float64
	if e.settings.Eps != nil {
		eps = *e.settings.Eps
	} else {
		eps = paperEps(frames)
	}
	settings := e.env.Settings
	settings.Progress = e.env.Convergence("solving", max(settings.Tol, exactTol))
	result, err := pp.VideoSPCP(ctx, pp.Video{Frames: frames}, e.settings.Lambda, eps, &settings)
	if err != nil {
		return nil, err
	}
	s := &split{result, frames, e.clip.format.Width, e.clip.format.Height, e.clip.levels}
	return &model{
		objects: s, window: w, newBackground: func(*clip) background { return s },
		solves: []scene.Solve{{Stats: result.Stats, Eps: eps, Rank: result.Rank()}}, faults: make([]scene.Fault, len(frames)), elapsed: time.Since(began),
	}, nil
}

func (*exact) close() {}

// paperEps is the paper's choice for video, 0.1 std(M) sqrt(size).
func paperEps(frames [][]uint8) float64 {
	sums := make([][2]int64, len(frames))
	par.For(len(frames), func(_, i int) {
		var sum, squares int64
		for _, v := range frames[i] {
			sum, squares = sum+int64(v), squares+int64(v)*int64(v)
		}
		sums[i] = [2]int64{sum, squares}
	})
	var sum, squares float64
	for _, s := range sums {
		sum, squares = sum+float64(s[0]), squares+float64(s[1])
	}
	return 0.1 * math.Sqrt(max(0, squares-sum*sum/float64(len(frames)*len(frames[0]))))
}

// split shows the solution as objects and a background.
type split struct {
	result        *pp.VideoResult
	frames        [][]uint8
	width, height int
	levels        raster.Levels
}

func (s *split) low(i int) []float32 {
	low := make([]float32, len(s.frames[i]))
	s.result.LowRank(low, i)
	return low
}

func (s *split) Mask(i int, dst []uint8) { s.mark(i, dst, 255) }

func (s *split) mark(i int, dst []uint8, on uint8) {
	// An S below half a grey level is rounding, and cannot be seen.
	threshold, channels := float32(max(s.result.Threshold, 0.5)), len(s.frames[i])/len(dst)
	clear(dst)
	for j, l := range s.low(i) {
		if e := float32(s.frames[i][j]) - l; e > threshold || -e > threshold {
			dst[j/channels] = on
		}
	}
}

func (s *split) Blobs(i int) (blobs []track.Blob) {
	mask := raster.NewMask(s.width, s.height)
	s.mark(i, mask.Pix, 1)
	// Nothing has cleaned this mask, and a speck is not worth a box.
	const speckShare = 5000
	for _, blob := range mask.Blobs() {
		if blob.Area > len(mask.Pix)/speckShare {
			confidence := float64(blob.Area) / float64(blob.Area+len(mask.Pix)/speckShare)
			blobs = append(blobs, track.Blob{Box: track.Box{Rectangle: blob.Bounds, Confidence: confidence}, Area: blob.Area, Centroid: raster.Centroid(blob.Runs)})
		}
	}
	return blobs
}

func (s *split) Prepare(int) (end int, err error) { return len(s.frames), nil }

func (s *split) render(i int, dst *media.Image) {
	for j, l := range s.low(i) {
		if dst.Pix16 != nil {
			dst.Pix16[j] = raster.Word(s.levels.Restore(l))
		} else {
			dst.Pix[j] = raster.Byte(l)
		}
	}
}

func (s *split) panorama(dst *media.Image) error { return s.plate(dst) }

// plate draws the mean frame of L.
func (s *split) plate(dst *media.Image) error {
	mean, w := *s.result, s.result.Weights
	mean.Weights.Data = make([]float32, w.Cols)
	for i := range w.Rows {
		for k := range w.Cols {
			mean.Weights.Data[k] += w.Data[i*w.Stride+k] / float32(w.Rows)
		}
	}
	(&split{result: &mean, frames: s.frames, levels: s.levels}).render(0, dst)
	return nil
}
