package sample

import (
	"bytes"
	"image"
	"math"
	"testing"
)

func area(mask *image.Gray) float64 { return float64(bytes.Count(mask.Pix, []byte{255})) }

func TestShapesCoverTheirArea(t *testing.T) {
	const size = 400
	for name, test := range map[string]struct {
		shape shape
		want  float64
	}{
		"disc":      {disc(point{0.5, 0.5}, 0.3), math.Pi * 0.09},
		"stroke":    {stroke(point{0.2, 0.2}, point{0.5, 0.6}, 0.1), 0.5*0.2 + math.Pi*0.01},
		"dart":      {polygon(point{0.1, 0.1}, point{0.9, 0.5}, point{0.1, 0.9}, point{0.4, 0.5}), 0.4 * (0.8 - 0.3)},
		"ring":      {disc(point{0.5, 0.5}, 0.4).without(disc(point{0.5, 0.5}, 0.2)), math.Pi * 0.12},
		"off frame": {rectangle(-1, 0.75, 0.5, 3), 0.125},
	} {
		c := &canvas{width: size, height: size}
		mask := c.blankMask()
		c.mark(mask, test.shape)
		if got := area(mask) / (size * size); math.Abs(got/test.want-1) > 0.01 {
			t.Errorf("%s covers %.4f, want %.4f", name, got, test.want)
		}
	}
}

func TestGroundAtInvertsTheCamera(t *testing.T) {
	for _, want := range []point{{0, 10}, {-6, 7}, {9, 30}} {
		if got := groundAt(place{want.x, want.y, 0}.seen()); got.minus(want).length() > 1e-9 {
			t.Errorf("%v comes back as %v", want, got)
		}
	}
}

func TestTheSeedAloneDecidesAFrame(t *testing.T) {
	lot := NewParkingLot(96, 54, 1)
	first, _ := lot.Frame(7)
	lot.Frame(8)
	again, _ := lot.Frame(7)
	twin, _ := NewParkingLot(96, 54, 1).Frame(7)
	other, _ := NewParkingLot(96, 54, 2).Frame(7)
	if !bytes.Equal(first.Pix, again.Pix) || !bytes.Equal(first.Pix, twin.Pix) {
		t.Error("one seed gave two frames")
	}
	if bytes.Equal(first.Pix, other.Pix) {
		t.Error("two seeds gave one frame")
	}
}

func TestMasksMarkWhatDiffersFromTheEmptyLot(t *testing.T) {
	lot := NewParkingLot(320, 180, 1)
	for i, light := range map[int]float64{0: 1, 45: 1, 120: 0.8} {
		frame, mask := lot.Frame(i)
		changed, quiet := 0.0, 0.0
		for j, v := range lot.empty.pix {
			p := frame.RGBAAt(j%320, j/320)
			v = v.times(light)
			differs := max(math.Abs(float64(p.R)-v.r), math.Abs(float64(p.G)-v.g), math.Abs(float64(p.B)-v.b)) > 4*sensorNoise
			if mask.Pix[j] != 0 && differs {
				changed++
			} else if mask.Pix[j] == 0 && !differs {
				quiet++
			}
		}
		// Dark trousers may pass a dark car, and shadows are outside the mask.
		inside, outside := changed/area(mask), quiet/(float64(len(mask.Pix))-area(mask))
		if !(inside > 0.85 && outside > 0.98) {
			t.Errorf("frame %d: %.3f of the mask has changed and %.3f of the rest has not", i, inside, outside)
		}
	}
}

func TestWalkersStartAgainOutOfView(t *testing.T) {
	c := &canvas{width: 160, height: 90}
	for i, w := range walkers {
		for _, walked := range []float64{0, w.to.minus(w.from).length() - 1e-6} {
			w.headStart = walked
			mask := c.blankMask()
			c.mark(mask, union(w.pose(0).outline(limb.seen), w.pose(0).outline(limb.shadow)))
			if area(mask) > 0 {
				t.Errorf("walker %d is in view after %.1f metres", i, walked)
			}
		}
	}
}

func TestDamageChangesOnlyWhatItsMaskMarks(t *testing.T) {
	original := Picture(240, 160, 1)
	for seed := range uint64(5) {
		damaged, mask := Damage(original, seed)
		for i, missing := range mask.Pix {
			want := original.Pix[4*i : 4*i+4]
			if missing != 0 {
				want = []byte{255, 255, 255, 255}
			}
			if got := damaged.Pix[4*i : 4*i+4]; !bytes.Equal(got, want) {
				t.Fatalf("seed %d: pixel %d with mask %d is %v, want %v", seed, i, missing, got, want)
			}
		}
		if share := area(mask) / float64(len(mask.Pix)); share < 0.04 || share > 0.15 {
			t.Errorf("seed %d damages %.2f of the picture", seed, share)
		}
	}
}

func TestClutterLiesWithinItsMask(t *testing.T) {
	original := Picture(240, 160, 1)
	cluttered, mask := Cluttered(240, 160, 1)
	var changed float64
	for i, marked := range mask.Pix {
		if !bytes.Equal(cluttered.Pix[4*i:4*i+4], original.Pix[4*i:4*i+4]) {
			if changed++; marked == 0 {
				t.Fatalf("pixel %d has changed, but is not marked", i)
			}
		}
	}
	if changed < area(mask)/2 {
		t.Errorf("only %v of the %v marked pixels have changed", changed, area(mask))
	}
}
