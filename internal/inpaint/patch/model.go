package patch

import (
	"image"
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/raster"
)

// A model is the part of the objective that suits the kind of damage.
type model struct {
	filter lanes.Filter // H
	favour float64      // see setWeights
	noise  float64      // the stable form's, in root mean square
}

// newModel leans on fine detail and on small singular values as far as they can
// be trusted. Where most of the damaged area is missing, they are mostly guessed.
// Noise is white already, so the stable form takes no filter.
func newModel(p Problem, missing []bool) model {
	// Each is a line through the best values for scratches and for 80% missing.
	// On photographs they gain 0.1 to 0.3 dB on scratches and text, and about
	// nothing on scattered pixels and blocks.
	const (
		highPass, highPassSlope = 0.55, -0.42
		favour, favourSlope     = 0.75, -0.95
	)
	if p.Eps > 0 {
		known := len(missing) - raster.Count(missing)
		return model{favour: 1, noise: p.Eps / math.Sqrt(float64(known*p.Image.Channels))}
	}
	share := missingShare(missing, p.Image.Width)
	return model{filter: lanes.HighPass(float32(highPass + highPassSlope*share)), favour: max(favour+favourSlope*share, 0)}
}

// missingShare returns how much of the damaged area is missing.
func missingShare(missing []bool, width int) float64 {
	const cell = 8 // the area is counted in squares of about a patch
	counter, height := raster.NewCounter(missing, width), len(missing)/width
	var count, area int
	for y := 0; y < height; y += cell {
		for x := 0; x < width; x += cell {
			size := image.Pt(min(cell, width-x), min(cell, height-y))
			if n := counter.In(image.Pt(x, y), size); n > 0 {
				count, area = count+n, area+size.X*size.Y
			}
		}
	}
	return float64(count) / float64(max(area, 1))
}

const (
	// softening keeps the weight of a zero singular value finite.
	softening = 0.1

	// grain is the least contrast that a group is taken to have, so that flat
	// groups still take steps.
	grain = 3 * level

	// resolution is the contrast below which a singular value is rounding error.
	resolution = level / 50
)

// setWeights makes each weight about the group's typical singular value over
// its own. That is the slope of Σ log sigma, which is nearer to the rank than
// the nuclear norm is, times the group's contrast, so that busy groups settle as
// quickly as calm ones. A further factor, the median over the value to the power
// of favour, spares the large values yet more.
func (m model) setWeights(weights []float32, spectrum []singular, samples int) {
	unit := math.Sqrt(float64(samples)) // puts singular values, and so the step, in units of a sample
	var square float64
	for _, s := range spectrum {
		square += float64(s.value*s.value) / float64(len(spectrum))
	}
	typical := math.Hypot(math.Sqrt(square), unit*grain)
	if m.noise > 0 { // the bound is shared, and busy groups must not use it up
		typical = unit * m.noise
	}
	median := float64(spectrum[len(spectrum)/2].value) + unit*resolution
	for k, s := range spectrum {
		sigma := float64(s.value)
		weights[k] = float32(unit / (sigma/typical + softening/2) * math.Pow(sigma/median+softening, -m.favour))
	}
}
