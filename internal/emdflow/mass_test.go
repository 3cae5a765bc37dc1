package emdflow

import (
	"slices"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

// A tone is a grey level and an opacity.
type tone [2]uint8

var black, white, transparent = tone{0, 255}, tone{255, 255}, tone{0, 0}

// dot returns the tones of a 5x3 image whose middle pixel differs from the rest.
func dot(shape, background tone) *tones {
	m := media.NewImage(5, 3, 2, 8)
	m.Pix = slices.Repeat(background[:], m.Width*m.Height)
	copy(m.Pix[2*7:], shape[:])
	return tonesOf(m)
}

func TestTheMassIsWhatStandsOutFromTheBackground(t *testing.T) {
	for name, c := range map[string]struct {
		a, b     *tones
		want     Mass
		doubtful bool
	}{
		"ink on paper":                {dot(black, white), dot(black, white), Dark, false},
		"light on black":              {dot(white, black), dot(white, black), Light, false},
		"a black and a white cut-out": {dot(black, transparent), dot(white, transparent), alpha, false},
		"ink, and a fainter light":    {dot(black, white), dot(tone{99, 255}, black), Dark, true},
	} {
		mass, doubtful := choose([]look{c.a.look(), c.b.look()})
		if mass != c.want || doubtful != c.doubtful {
			t.Errorf("%s: the mass is %s, doubtful %v", name, mass, doubtful)
		}
		if got := c.a.weigh(mass, nil).Pix; !slices.Equal(got, []float64{7: 1, 14: 0}) {
			t.Errorf("%s: the masses are %v, want the dot alone", name, got)
		}
	}
}
