package patch

import "slices"

// A Quality trades time for accuracy.
type Quality string

// The qualities.
const (
	Fast    Quality = "fast"
	Default Quality = "default"
	Best    Quality = "best"
)

// level is one step of an 8-bit sample.
const level = 1.0 / 255

// Plan returns the rounds that fill holes.
func (q Quality) Plan() Plan {
	return slices.Concat(
		sweep(3, Round{Thickness: 4, Side: 22, Stride: 9, Members: 16, Radius: 16, Trust: 0.3, Penalty: 0.5, Steps: 8, Alpha: 90 * level},
			Round{Side: 14, Stride: 6, Members: 16, Alpha: 20 * level}),
		sweep(4, Round{Side: 14, Stride: 8, Members: 24, Radius: 10, Trust: 0.5, Penalty: 0.3, Steps: 6, Alpha: 20 * level},
			Round{Side: 7, Stride: 4, Members: 24, Alpha: level}))
}

// StablePlan returns the rounds that remove noise of the given standard deviation.
func (q Quality) StablePlan(sigma float64) Plan {
	return sweep(3, Round{Side: 8, Stride: 5, Members: 24, Radius: 16, Trust: 0.5, Steps: 5, Alpha: sigma},
		Round{Side: 7, Stride: 4, Members: 24, Alpha: sigma / 4})
}
