package metric

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestPSNROfAKnownErrorIgnoresAlpha(t *testing.T) {
	p := Pair[uint8]{A: []uint8{10, 0, 20, 0}, B: []uint8{15, 99, 15, 99}, Width: 2, Step: 2, Channels: 1, Peak: 255}
	if got, want := p.PSNR(), 20*math.Log10(255.0/5); math.Abs(got-want) > 1e-12 {
		t.Errorf("PSNR is %v, want %v", got, want)
	}
}

func TestEqualPicturesScoreTheMostAtAnySize(t *testing.T) {
	pix := []uint16{1, 5000, 30000, 7, 65535, 9}
	for _, width := range []int{1, 2, 6} {
		p := Pair[uint16]{A: pix, B: pix, Width: width, Step: 1, Channels: 1, Peak: 65535}
		if psnr, ssim := p.PSNR(), p.SSIM(); psnr != MaxPSNR || math.Abs(ssim-1) > 1e-12 {
			t.Errorf("width %d: PSNR is %v and SSIM %v", width, psnr, ssim)
		}
	}
}

func TestSSIMEqualsItsDefinition(t *testing.T) {
	const width, height, channels, peak = 13, 10, 2, 50.0
	rng := rand.New(rand.NewPCG(1, 2))
	p := Pair[float64]{Width: width, Step: channels, Channels: channels, Peak: peak}
	for range width * height * channels {
		v := peak * rng.Float64()
		p.A, p.B = append(p.A, v), append(p.B, 0.8*v+5*rng.NormFloat64())
	}
	var indices []float64
	for i := range p.A {
		if x, y := i/channels%width, i/channels/width; x+window > width || y+window > height {
			continue
		}
		var a, b []float64
		for k := range window * window {
			at := i + (k/window*width+k%window)*channels
			a, b = append(a, p.A[at]), append(b, p.B[at])
		}
		meanA, varA := stat.MeanVariance(a, nil)
		meanB, varB := stat.MeanVariance(b, nil)
		c1, c2 := 1e-4*peak*peak, 9e-4*peak*peak
		indices = append(indices, (2*meanA*meanB+c1)/(meanA*meanA+meanB*meanB+c1)*(2*stat.Covariance(a, b, nil)+c2)/(varA+varB+c2))
	}
	if got, want := p.SSIM(), stat.Mean(indices, nil); math.Abs(got-want) > 1e-10 {
		t.Errorf("SSIM is %v, want %v", got, want)
	}
}
