package patch

import (
	"math"
	"slices"
)

// Depth returns each pixel's distance from the nearest one that is not marked,
// where a diagonal step counts as one. It stops counting at 255.
func Depth(marked []bool, width int) []uint8 {
	depth := make([]uint8, len(marked))
	for i, m := range marked {
		if m {
			depth[i] = math.MaxUint8
		}
	}
	sweepBothWays(depth, width, func(i, neighbour int) {
		if depth[neighbour] < depth[i] {
			depth[i] = depth[neighbour] + 1
		}
	})
	return depth
}

// Thickness returns, for each missing pixel, about the half-width of the largest
// square of missing pixels that holds it: the greatest depth that lies uphill.
// So a hole's rim counts as thick as its middle, but a scratch that runs into it
// does not.
func Thickness(missing []bool, width int) []uint8 {
	depth := Depth(missing, width)
	thickness := slices.Clone(depth)
	sweepBothWays(depth, width, func(i, neighbour int) {
		if depth[neighbour] > depth[i] || depth[neighbour] == math.MaxUint8 {
			thickness[i] = max(thickness[i], thickness[neighbour])
		}
	})
	return thickness
}

// Thicker marks the pixels whose thickness is more than limit.
func Thicker(thickness []uint8, limit uint8) []bool {
	marked := make([]bool, len(thickness))
	for i, t := range thickness {
		marked[i] = t > limit
	}
	return marked
}

// sweepBothWays visits the pixels that are not zero in reading order and then in
// reverse, each with those of its eight neighbours that came before it.
func sweepBothWays(pixels []uint8, width int, visit func(i, neighbour int)) {
	height := len(pixels) / width
	for _, step := range [...]int{1, -1} {
		i := (len(pixels) - 1) * (1 - step) / 2
		for y := range height {
			for x := range width {
				if pixels[i] != 0 {
					if x > 0 {
						visit(i, i-step)
					}
					for dx := max(-1, -x); y > 0 && dx <= min(1, width-1-x); dx++ {
						visit(i, i+step*(dx-width))
					}
				}
				i += step
			}
		}
	}
}
