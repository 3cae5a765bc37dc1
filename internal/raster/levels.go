package raster

// Levels lays the 256 values of a byte over a range of 16-bit samples.
type Levels struct {
	Black float32 // the sample that becomes 0
	Step  float32 // from one byte to the next
}

// Reduce sets dst to the bytes nearest to src.
func (l Levels) Reduce(dst []uint8, src []uint16) {
	scale := 1 / l.Step
	for s, v := range src {
		dst[s] = Byte((float32(v) - l.Black) * scale)
	}
}

// Restore returns the sample that a byte, or a value between bytes, stands for.
func (l Levels) Restore(v float32) float32 { return l.Black + v*l.Step }

// Word rounds v to the nearest 16-bit value.
func Word(v float32) uint16 { return uint16(min(max(v+0.5, 0), 65535)) }
