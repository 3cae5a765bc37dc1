package still

// Color describes samples by the code points of ITU-T H.273, as video, HEIF and
// PNG's cICP chunk do. The zero value says nothing.
type Color struct {
	Primaries, Transfer, Matrix int

	// Mastering and Light are an HDR video's brightness, by which players tone-map
	// it, as FFmpeg lays them out.
	Mastering, Light string
}

// Code points.
const (
	BT709       = 1 // of all three
	Unspecified = 2 // of all three
	BT601       = 6 // of all three
	BT2020      = 9 // of primaries and matrix

	DCIP3     = 11 // of primaries
	DisplayP3 = 12

	SRGB = 13 // of transfer
	PQ   = 16
	HLG  = 18
)

// HDR reports whether samples can be brighter than white.
func (c Color) HDR() bool { return c.Transfer == PQ || c.Transfer == HLG }

// Wide reports whether the samples would look plainly wrong if taken for sRGB.
func (c Color) Wide() bool {
	return c.HDR() || c.Primaries == BT2020 || c.Primaries == DCIP3 || c.Primaries == DisplayP3
}

// White returns the 8-bit sample of white paper or text, by ITU-R BT.2408.
func (c Color) White() uint8 {
	switch c.Transfer {
	case PQ:
		return 148 // 58%
	case HLG:
		return 191 // 75%
	}
	return 255
}
