package motion

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/bgsub/motion/dis"
	"github.com/proxproj/proxproj/internal/raster"
)

const width, height = 112, 80

// texture is smooth noise at two scales, of which each seed gives another.
func texture(seed int, x, y float64) (v float64) {
	for _, size := range [2]float64{4, 13} {
		u, w := x/size+1000, y/size+1000
		at := func(right, down int) float64 {
			return float64(rand.NewPCG(uint64(seed)+uint64(size)<<32, uint64(int(u)+right)<<20+uint64(int(w)+down)).Uint64() % 128)
		}
		fx, fy := u-math.Floor(u), w-math.Floor(w)
		v += (1-fy)*((1-fx)*at(0, 0)+fx*at(1, 0)) + fy*((1-fx)*at(0, 1)+fx*at(1, 1))
	}
	return v
}

func paint(value func(x, y float64) float64) Picture {
	p := Picture{width, height, make([]uint8, width*height)}
	for i := range p.Pix {
		p.Pix[i] = uint8(value(float64(i%width), float64(i/width)))
	}
	return p
}

func worstGap(a, b raster.Map) (worst float64) {
	for y := 10.0; y < height-10; y += 3 {
		for x := 10.0; x < width-10; x += 3 {
			worst = max(worst, cmplx.Abs(complex(a(x, y))-complex(b(x, y))))
		}
	}
	return worst
}

func TestWarpsComposeAndInvertAsMapsDo(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	random := func() Warp {
		w := Rest(width, height)
		for k, size := range [8]float64{0.03, 0.03, 3, 0.03, 0.03, 3, 2e-4, 2e-4} {
			w.plane[k] += size * rng.NormFloat64()
		}
		for k := range w.dx.Pix {
			x, y := w.centre(k)
			w.dx.Pix[k], w.dy.Pix[k] = float32(math.Sin(y/20)), float32(math.Cos(x/30))
		}
		return w
	}
	for range 20 {
		a, b := random(), random()
		if gap := worstGap(a.Then(b).Apply, func(x, y float64) (float64, float64) { return b.Apply(a.Apply(x, y)) }); gap > 0.2 {
			t.Errorf("the composition is out by %v", gap)
		}
		if gap := worstGap(a.Then(a.Inverse()).Apply, Rest(width, height).Apply); gap > 0.2 {
			t.Errorf("the inverse is out by %v", gap)
		}
	}
}

func TestALinkFollowsTheGroundAndNotTheObject(t *testing.T) {
	for name, camera := range map[string]raster.Map{
		"turn and zoom": raster.Affine{A: 1.03, B: 0.02, X: -6, C: -0.02, D: 1.03, Y: 2.3}.Apply,
		"parallax":      func(x, y float64) (float64, float64) { return x + 3 + max(y-40, 0)/10, y },
	} {
		view := func(m raster.Map, left float64) Picture {
			return paint(func(x, y float64) float64 {
				if x >= left && x < left+20 && y >= 20 && y < 50 {
					return texture(2, x-left, y)
				}
				u, v := m(x, y)
				return texture(1, u, v)
			})
		}
		l, err := NewLink(view(camera, 50), view(raster.Shift(0, 0).Apply, 50))
		if err != nil {
			t.Fatal(err)
		}
		if gap := worstGap(l.Camera.Apply, camera); gap > 0.6 || l.Lost || l.Repeat {
			t.Errorf("%s: out by %.2f pixels; lost %v, repeat %v", name, gap, l.Lost, l.Repeat)
		}
		for way, s := range l.Strays {
			if object, ground := s.Row(35)[60], max(s.Row(70)[25], s.Row(10)[90]); object < 1.5 || ground > 0.5 {
				t.Errorf("%s, way %d: the object strays by %v and the ground by %v", name, way, object, ground)
			}
		}
	}
}

func TestACutIsLostAndAFlatPictureDoesNoHarm(t *testing.T) {
	seeded := func(seed int) Picture { return paint(func(x, y float64) float64 { return texture(seed, x, y) }) }
	flat := paint(func(_, _ float64) float64 { return 9 })
	for _, pair := range [][2]Picture{{seeded(1), seeded(2)}, {flat, seeded(1)}, {seeded(1), flat}, {flat, flat}} {
		if l, err := NewLink(pair[0], pair[1]); err != nil || !l.Lost {
			t.Errorf("lost is %v, and the error %v", l.Lost, err)
		}
	}
	if _, err := dis.Flow(flat.Pix[:8*width], flat.Pix[:8*width], width, 8); err == nil {
		t.Error("a picture that is too low was passed to OpenCV")
	}
}

func TestOnlyACameraThatGoesFarTravels(t *testing.T) {
	for name, test := range map[string]struct {
		frames int
		value  func(i, x, y float64) float64
		want   []Span
	}{
		"pan":             {20, func(i, x, y float64) float64 { return texture(1, x+2*i, y) }, []Span{{0, 20}}},
		"zoom":            {20, func(i, x, y float64) float64 { return texture(1, (x-56)*(1-i/80), (y-40)*(1-i/80)) }, []Span{{0, 20}}},
		"a rest, and pan": {130, func(i, x, y float64) float64 { return texture(1, x+max(i-110, 0), y) }, []Span{{115, 130}}},
		"shake":           {20, func(i, x, y float64) float64 { return texture(1, x+2*math.Sin(2*i), y+math.Cos(i)) }, nil},
		"river": {20, func(i, x, y float64) float64 {
			k, share := math.Modf(i / 3)
			return (1-share)*texture(int(k), x+i, y) + share*texture(int(k)+1, x+i, y)
		}, nil},
		"a board that leaves a strip of ground, and only at first and last": {40, func(i, x, y float64) float64 {
			if y > 14 || i > 0 && i < 39 {
				return texture(2, x+i, y)
			}
			return texture(1, x, y)
		}, nil},
		"lorry": {40, func(i, x, y float64) float64 {
			if x < 8*i && x > 8*i-200 && y > 6 {
				return texture(2, x-8*i, y)
			}
			return texture(1, x, y)
		}, nil},
	} {
		frames := make([]raster.Image, test.frames)
		for i := range frames {
			frames[i] = raster.Shrink(paint(func(x, y float64) float64 { return test.value(float64(i), x, y) }).Pix, width, height, 1, 1)
		}
		if got := Travels(frames); !slices.Equal(got, test.want) {
			t.Errorf("%s: the camera travels in %v, want %v", name, got, test.want)
		}
	}
}
