package scene

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

// randomDetector has noise, shadows, lamps and objects, each in some stretches.
func randomDetector(rng *rand.Rand, w, h, step int) *detector {
	spreads := make([]spread, w*h)
	for p := range spreads {
		covariance := form{4, 4, 4}
		covariance.addOuter(rng.Float32()*40, colour{rng.Float32(), rng.Float32(), rng.Float32()})
		spreads[p] = spread{precision: covariance.inverse(), threshold: 2 + 2*rng.Float32()}
	}
	d := newDetector(clip{view: view{w: w, h: h}, tone: tone{level: 0.7, light: 0.8}, step: step}, spreads)
	d.frame = raster.NewImage(w, h)
	var light, noise float32
	for s := range d.background {
		if s%60 == 0 {
			light, noise = []float32{1, 1, 0.7, 1.1}[rng.IntN(4)], []float32{1, 4, 40}[rng.IntN(3)]
		}
		d.background[s] = 255 * rng.Float32()
		d.frame.Pix[s] = raster.Byte(light*d.background[s] + noise*float32(rng.NormFloat64()))
	}
	return d
}

func TestTheScannerEqualsThePlainScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{1, 1}, {3, 2}, {2, 9}, {8, 5}, {37, 11}, {120, 40}} {
		for _, step := range []int{1, 2} {
			w, h := size[0], size[1]
			d := randomDetector(rng, w, h, step)
			if d.scanner == nil {
				t.Skip("this processor has no AVX2")
			}
			results := func() []int16 {
				for y := range h { // what lies off the grid is not used
					d.toRight[y*w+w-1] = 0
				}
				return slices.Concat(d.evidence, d.toRight, d.toBelow[:w*(h-1)])
			}
			d.scanner.scan(d, 1.3)
			got := results()
			d.scanPlainly(1.3)
			for i, want := range results() {
				// The compiler may fuse the plain scan's products, which rounds otherwise.
				if max(got[i]-want, want-got[i]) > 1 {
					t.Fatalf("%v, step %d: value %d is %d, want %d", size, step, i, got[i], want)
				}
			}
		}
	}
}
