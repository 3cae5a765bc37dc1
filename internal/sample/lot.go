package sample

import (
	"image"
	"math"
	"math/rand/v2"
)

// FrameRate is the frames a second of a [ParkingLot].
const FrameRate = 15

// The lot's plan, in metres: two rows of bays with an aisle between, then a lawn.
const (
	bayWidth  = 2.6
	bayLength = 4.8
	nearRow   = 5.4
	farRow    = 17.2
	kerb      = farRow + bayLength + 0.3
)

const (
	sensorNoise = 2.5 // the deviation, in 8-bit units, of a fair camera by day
	shadowLight = 0.68
)

// A ParkingLot is an endless clip from a fixed camera. People walk past parked
// cars, and from the fifth second a cloud takes a fifth of the light for a while.
type ParkingLot struct {
	empty *canvas
	seed  uint64
}

// NewParkingLot returns a clip with frames of the given size, best at 16:9. The
// seed chooses the ground's texture, how the cars stand and the sensor's noise.
func NewParkingLot(width, height int, seed uint64) *ParkingLot {
	c := newCanvas(width, height, ground(noise(seed)))
	paintLines(c, noise(seed))
	parkCars(c, rand.New(rand.NewPCG(seed, math.MaxUint64)))
	return &ParkingLot{c, seed}
}

// Frame returns frame i, counted from 0, and its true mask: 255 on people and 0
// elsewhere, their shadows included. It is safe for concurrent use.
func (l *ParkingLot) Frame(i int) (frame *image.RGBA, mask *image.Gray) {
	seconds := float64(i) / FrameRate
	c := l.empty.clone()
	mask = c.blankMask()
	drawPeople(c, mask, seconds)
	light := daylight(seconds)
	for j, v := range c.pix {
		c.pix[j] = v.times(light)
	}
	c.grain(sensorNoise, rand.New(rand.NewPCG(l.seed, uint64(i))))
	return c.image(), mask
}

// daylight falls from 1 to 0.8 between seconds 4 and 7, and is back at 17.
func daylight(seconds float64) float64 {
	t := math.Mod(seconds, 20)
	return 1 - 0.2*(clamp((t-4)/3)-clamp((t-14)/3))
}

func ground(n noise) texture {
	return func(seen point) rgb {
		p := groundAt(seen)
		fine := n.smooth(p.times(14))
		switch {
		case p.y > kerb+0.3:
			return rgb{78, 112, 54}.mix(rgb{122, 134, 70}, 0.5+n.rough(p.times(0.6))).times(1 + 0.12*fine)
		case p.y > kerb:
			return rgb{186, 182, 172}.times(1 + 0.05*fine)
		}
		oil := clamp(4 * (n.rough(p.times(0.9)) - 0.3))
		return rgb{128, 127, 128}.times(1 + 0.09*n.rough(p.times(0.3)) + 0.045*fine - 0.16*oil)
	}
}

func paintLines(c *canvas, n noise) {
	worn := func(paint rgb) texture {
		return func(seen point) rgb { return paint.times(0.94 + 0.1*n.rough(groundAt(seen).times(4))) }
	}
	white, yellow := worn(rgb{232, 232, 226}), worn(rgb{226, 196, 92})
	for bay := -6; bay <= 6; bay++ {
		x := (float64(bay) - 0.5) * bayWidth
		for _, row := range []float64{nearRow, farRow} {
			c.fill(floor(x-0.06, row, x+0.06, row+bayLength, 0).seen(), white)
		}
		const aisle = (nearRow + bayLength + farRow) / 2
		c.fill(floor(x, aisle-0.07, x+1.3, aisle+0.07, 0).seen(), yellow)
	}
}
