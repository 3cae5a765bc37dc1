package tiling

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/sample"
	"github.com/proxproj/proxproj/pkg/pp"
)

var cottage = sync.OnceValue(func() *image.RGBA { return sample.Picture(480, 320, 1) })

// cottageFrom returns the green of the sample picture, from the given corner on.
func cottageFrom(left, top int) func(x, y int) float64 {
	return func(x, y int) float64 { return float64(cottage().RGBAAt(left+x, top+y).G) / 255 }
}

func defaults() Options { return Options{Plan: patch.Default.Plan(), Settings: pp.Settings{Tol: 2e-3}} }

// biharmonic returns the scene filled so that Σ Laplacian² is least, as in
// scikit-image. It shares no code with the package.
func (s scene) biharmonic() scene {
	n := len(s.missing)
	laplacian := func(v []float64) []float64 {
		out := make([]float64, n)
		for i := range v {
			x, y := i%s.Width, i/s.Width
			out[i] = 4*v[i] - v[i-min(x, 1)] - v[i+min(s.Width-1-x, 1)] - v[i-min(y, 1)*s.Width] - v[i+min(s.Height-1-y, 1)*s.Width]
		}
		return out
	}
	gradient := func(v []float64) []float64 {
		g := laplacian(laplacian(v))
		for i, gone := range s.missing {
			if !gone {
				g[i] = 0
			}
		}
		return g
	}
	v := make([]float64, n)
	for i, gone := range s.missing {
		if !gone {
			v[i] = s.truth(i%s.Width, i/s.Width)
		}
	}
	r := gradient(v) // conjugate gradients
	for d, size := slices.Clone(r), floats.Dot(r, r); size > 1e-10; {
		q, last := gradient(d), size
		length := size / floats.Dot(d, q)
		floats.AddScaled(v, -length, d)
		floats.AddScaled(r, -length, q)
		size = floats.Dot(r, r)
		floats.AddScaledTo(d, r, size/last, d)
	}
	s.Image = lanes.NewImage(s.Width, s.Height, 1)
	for i := range v {
		s.Pixel(i%s.Width, i/s.Width)[0] = float32(v[i])
	}
	return s
}

// lead returns by how many decibels the scene is nearer to the truth than a
// biharmonic fill.
func (s scene) lead() float64 {
	return 20 * math.Log10(s.biharmonic().rms(s.bounds())/s.rms(s.bounds()))
}

func TestEveryKindOfDamageGetsAtMostHalfTheSquaredErrorOfABiharmonicFill(t *testing.T) {
	facade := cottageFrom(60, 110)
	for name, s := range map[string]scene{
		"half the pixels": newScene(96, 96, facade, scattered(0.5)),
		"scratches":       newScene(96, 96, facade, func(at image.Point) bool { return (at.X+2*at.Y)%48 < 6 }),
		"16 px blocks":    newScene(96, 96, facade, func(at image.Point) bool { return (at.X+34)%44 < 16 && (at.Y+34)%44 < 16 }),
		"a 40 px hole":    newScene(160, 80, cottageFrom(300, 240), inside(image.Rect(60, 15, 100, 55))),
	} {
		s.fill(t, defaults())
		lead := s.lead()
		if t.Logf("%s: the lead is %.1f dB", name, lead); !(lead >= 3) {
			t.Errorf("%s: that is less than 3 dB", name)
		}
	}
}

func TestWithNoTimeTheFillIsAsGoodAsABiharmonicOne(t *testing.T) {
	s, o := newScene(96, 96, cottageFrom(60, 110), scattered(0.5)), defaults()
	o.Settings.Timeout = time.Nanosecond
	if s.fill(t, o); !(s.lead() > -0.1) {
		t.Errorf("the lead is %.2f dB", s.lead())
	}
}

func (s scene) at(x, y int) float64 { return float64(s.Pixel(x, y)[0]) }

// roughness returns the root mean square of the second differences of f in r.
func roughness(r image.Rectangle, f func(x, y int) float64) float64 {
	var sum float64
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			sum += math.Pow(4*f(x, y)-f(x-1, y)-f(x+1, y)-f(x, y-1)-f(x, y+1), 2)
		}
	}
	return math.Sqrt(sum / float64(r.Dx()*r.Dy()))
}

// ripples returns a sum of random waves of about the given length. It never
// repeats, and has no edges.
func ripples(length float64) func(x, y int) float64 {
	rng := rand.New(rand.NewPCG(5, 6))
	var waves [40][3]float64
	for i := range waves {
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		k := 2 * math.Pi / length * (0.5 + rng.Float64())
		waves[i] = [3]float64{k * cos, k * sin, 2 * math.Pi * rng.Float64()}
	}
	return func(x, y int) float64 {
		v := 0.5
		for _, w := range waves {
			v += 0.02 * math.Sin(w[0]*float64(x)+w[1]*float64(y)+w[2])
		}
		return v
	}
}

func TestAWideHoleIsAboutAsRoughAsTheTruth(t *testing.T) {
	hole := image.Rect(36, 36, 84, 84)
	for name, texture := range map[string]func(x, y int) float64{
		"fine ripples, which low rank would blur": ripples(5),
		"broad ripples, which show every seam":    ripples(16),
	} {
		s := newScene(120, 120, texture, inside(hole))
		s.fill(t, defaults())
		ratio := roughness(hole, s.at) / roughness(hole, texture)
		if t.Logf("%s: %.2f times as rough", name, ratio); !(ratio > 1/1.5 && ratio < 1.5) {
			t.Errorf("%s: that is not within a factor of 1.5", name)
		}
	}
}

func TestABarCrossesAWideHoleToWithinAGreyLevel(t *testing.T) {
	bar := func(x, y int) float64 { return 0.2 + 0.6*min(max(6-math.Abs(float64(2*y-x-60))/2, 0), 1) }
	s := newScene(120, 120, bar, inside(image.Rect(36, 36, 84, 84)))
	if s.fill(t, defaults()); !(s.rms(s.bounds()) < 1.0/255) {
		t.Errorf("the error is %g", s.rms(s.bounds()))
	}
}

func TestAWideHoleInARampBendsByLessThanATenthOfItsSlope(t *testing.T) {
	hole := image.Rect(15, 15, 115, 115)
	s := newScene(130, 130, ramp, inside(hole))
	s.fill(t, defaults())
	if bend, slope := roughness(hole.Inset(-1), s.at), ramp(1, 0)-ramp(0, 0); !(bend < slope/10) {
		t.Errorf("it bends by %g, and the slope is %g", bend, slope)
	}
}

func TestDenoisingHalvesTheSquaredErrorAndDoesBestShortOfItsBound(t *testing.T) {
	const sigma = 15.0 / 255
	truth, rng := cottageFrom(290, 150), rand.New(rand.NewPCG(3, 4))
	noisy := newScene(96, 96, func(x, y int) float64 { return truth(x, y) + sigma*rng.NormFloat64() }, inside(image.Rectangle{}))
	left := func(bound float64) float64 {
		s, o := newScene(noisy.Width, noisy.Height, truth, inside(noisy.bounds())), defaults()
		o.Plan = patch.Default.StablePlan(sigma)
		if _, err := Denoise(t.Context(), s.Image, noisy.Image, noisy.missing, bound, o); err != nil {
			t.Fatal(err)
		}
		return s.rms(s.bounds()) / sigma
	}
	if got, all := left(sigma), left(sigma/removable); !(got*got < 0.5 && got < all) {
		t.Errorf("%.3f of the noise is left, and %.3f if the whole bound is used", got, all)
	}
}
