package align

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

const width, height = 160, 120

// shoot draws a frame in which the scene lies at the given place, with a bright
// square that moves by itself.
func shoot(i int, place raster.Affine, gain float64, scene func(x, y float64) float64) raster.Image {
	frame, back := raster.NewImage(width, height), place.Inverse()
	rng := rand.New(rand.NewPCG(5, uint64(i)))
	for p := range width * height {
		x, y := p%width, p/width
		v := gain * scene(back.Apply(float64(x), float64(y)))
		if x >= 6*i && x < 6*i+40 && y >= 40 && y < 90 {
			v = 240
		}
		for c := range 3 {
			frame.Pix[3*p+c] = raster.Byte(float32(v + 2*rng.NormFloat64()))
		}
	}
	return frame
}

func hills(x, y float64) float64 {
	return 120 + 25*math.Sin(x/3.3+2*math.Sin(y/11)) + 20*math.Sin(y/2.9+x/19) + 25*math.Sin(x/13-y/10)
}

func TestShakeAndRollAreFoundToAFractionOfAPixel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	places, frames := make([]raster.Affine, 20), make([]raster.Image, 20)
	for i := range frames {
		sin, cos := math.Sincos(0.01 * rng.NormFloat64())
		places[i] = raster.Affine{A: cos, B: -sin, X: 3 * rng.NormFloat64(), C: sin, D: cos, Y: 3 * rng.NormFloat64()}
		frames[i] = shoot(i, places[i], 0.8+0.4*rng.Float64(), hills)
	}
	motions := NewView(frames).Locate(frames)
	for i, m := range motions {
		// The common view is arbitrary, so compare the way from frame 0.
		got, want := motions[0].Inverse().Then(m), places[0].Inverse().Then(places[i])
		if off := got.Then(want.Inverse()).Reach(width, height); off > 0.5 {
			t.Errorf("frame %d: off by %.2f pixels", i, off)
		}
	}
}

func TestAStillCameraIsLeftExactlyAtRest(t *testing.T) {
	for name, scene := range map[string]func(i int, x, y float64) float64{
		"hills": func(_ int, x, y float64) float64 { return hills(x, y) },
		"blank": func(int, float64, float64) float64 { return 90 },
		"ramp":  func(_ int, x, _ float64) float64 { return 10 + 1.4*x },
		"river": func(i int, x, y float64) float64 {
			if y > 45 {
				x += 2.5 * float64(i)
			}
			return hills(x, y)
		},
	} {
		frames := make([]raster.Image, 20)
		for i := range frames {
			frames[i] = shoot(i, rest, 1, func(x, y float64) float64 { return scene(i, x, y) })
		}
		for i, m := range NewView(frames).Locate(frames) {
			if m != rest {
				t.Errorf("%s, frame %d: %+v", name, i, m)
			}
		}
	}
}
