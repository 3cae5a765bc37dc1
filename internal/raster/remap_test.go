package raster

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAnAffineMapWarpsAsTheAffineDoes(t *testing.T) {
	rng, src := rand.New(rand.NewPCG(1, 2)), NewImage(50, 40)
	for s := range src.Pix {
		src.Pix[s] = uint8(rng.IntN(256))
	}
	move, want := Affine{1, 0.125, -3.25, -0.25, 1, 2.5}, NewImage(37, 21)
	Warp(want, src, move)
	if got := Map(move.Apply).Image(src, 37, 21); string(got.Pix) != string(want.Pix) {
		t.Error("the pictures differ")
	}
	mask := NewMask(8, 1)
	mask.Pix[2] = 1
	if got := Map(Shift(-1.8, 0).Apply).Mask(mask, 6, 1, 7); string(got.Pix) != "\x07\x07\x00\x00\x01\x00" {
		t.Errorf("the mask is %v", got.Pix)
	}
}

func TestBoxIsTheMeanOfASquare(t *testing.T) {
	rng, p := rand.New(rand.NewPCG(3, 4)), NewPlane[float64](9, 4)
	for i := range p.Pix {
		p.Pix[i] = rng.Float64()
	}
	got := p.Clone()
	got.Box(2)
	for i, v := range got.Pix {
		want := 0.0
		for k := range 25 {
			want += p.Sample(float64(i%9+k%5-2), float64(i/9+k/5-2)) / 25
		}
		if math.Abs(v-want) > 1e-12 {
			t.Fatalf("pixel %d is %v, want %v", i, v, want)
		}
	}
}

func TestSpreadJoinsItsValuesAndIgnoresTheRest(t *testing.T) {
	p, weights := NewPlane[float32](33, 7), NewPlane[float32](33, 7)
	for y := range p.H {
		p.Row(y)[16], p.Row(y)[32], weights.Row(y)[0], weights.Row(y)[32] = 1000, 10, 1, 1
	}
	p.Spread(weights)
	for x, row := 1, p.Row(3); x < p.W; x++ {
		if row[x] < row[x-1] || row[0] > 1 || row[32] < 9 || row[32] > 10 {
			t.Fatalf("the row is %v, want it to rise from 0 to 10", row)
		}
	}
}
