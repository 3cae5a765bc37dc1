package inpaint

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestPSNROfAKnownErrorIgnoresAlpha(t *testing.T) {
	p := pair[uint8]{buffer[uint8]{width: 2, height: 1, channels: 2, colours: 1, peak: 255, pix: []uint8{10, 0, 20, 0}}, []uint8{15, 99, 15, 99}}
	if got, want := p.psnr(), 20*math.Log10(255.0/5); math.Abs(got-want) > 1e-12 {
		t.Errorf("PSNR is %v, want %v", got, want)
	}
}

func TestEqualPicturesScoreTheMostAtAnySize(t *testing.T) {
	pix := []uint16{1, 5000, 30000, 7, 65535, 9}
	for _, width := range []int{1, 2, 6} {
		p := pair[uint16]{buffer[uint16]{width, len(pix) / width, 1, 1, 65535, pix}, pix}
		if psnr, ssim := p.psnr(), p.ssim(); psnr != maxPSNR || math.Abs(ssim-1) > 1e-12 {
			t.Errorf("width %d: PSNR is %v and SSIM %v", width, psnr, ssim)
		}
	}
}

func TestSSIMEqualsItsDefinition(t *testing.T) {
	const width, height, channels, peak = 13, 10, 2, 50.0
	rng := rand.New(rand.NewPCG(1, 2))
	p := pair[float64]{buffer: buffer[float64]{width, height, channels, channels, peak, nil}}
	for range width * height * channels {
		v := peak * rng.Float64()
		p.pix, p.truth = append(p.pix, v), append(p.truth, 0.8*v+5*rng.NormFloat64())
	}
	var indices []float64
	for i := range p.pix {
		if x, y := i/channels%width, i/channels/width; x+ssimWindow > width || y+ssimWindow > height {
			continue
		}
		var a, b []float64
		for k := range ssimWindow * ssimWindow {
			at := i + (k/ssimWindow*width+k%ssimWindow)*channels
			a, b = append(a, p.pix[at]), append(b, p.truth[at])
		}
		meanA, varA := stat.MeanVariance(a, nil)
		meanB, varB := stat.MeanVariance(b, nil)
		c1, c2 := 1e-4*peak*peak, 9e-4*peak*peak
		indices = append(indices, (2*meanA*meanB+c1)/(meanA*meanA+meanB*meanB+c1)*(2*stat.Covariance(a, b, nil)+c2)/(varA+varB+c2))
	}
	if got, want := p.ssim(), stat.Mean(indices, nil); math.Abs(got-want) > 1e-10 {
		t.Errorf("SSIM is %v, want %v", got, want)
	}
}
