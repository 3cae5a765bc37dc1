package track

import "image"

// An object moves if a side of its box shifts by leastShift of its own side
// within restTime. A mask's outline trembles by less.
const (
	leastShift = 0.15
	restTime   = 2 // seconds
)

// Moving says of each box whether the object is on the move, given the frames in
// a second. It is if it has just moved and is about to, so that a stop is not
// blurred. What is only glimpsed moves.
func (t Track) Moving(rate float64) []bool {
	span, n := max(int(restTime*rate), 1), len(t.Boxes)
	moving := make([]bool, n)
	for i, box := range t.Boxes {
		shifts := func(others []Box) bool {
			least := max(leastShift*side(box.Rectangle), 2)
			for _, other := range others {
				if float64(shift(box.Rectangle, other.Rectangle)) > least {
					return true
				}
			}
			return false
		}
		past, future := shifts(t.Boxes[max(i-span, 0):i]), shifts(t.Boxes[i+1:min(i+1+span, n)])
		moving[i] = past && future || past && i+span >= n || future && i < span || n == 1
	}
	return moving
}

// shift returns the furthest that a side of a lies from that of b.
func shift(a, b image.Rectangle) int {
	low, high := a.Min.Sub(b.Min), a.Max.Sub(b.Max)
	return max(low.X, -low.X, low.Y, -low.Y, high.X, -high.X, high.Y, -high.Y)
}
