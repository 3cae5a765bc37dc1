package pixel

import "cmp"

// An Orientation says how stored pixels are turned for display. The values are
// EXIF's; any other means upright.
type Orientation int

// The orientations, in EXIF's order.
const (
	Upright Orientation = iota + 1
	Mirrored
	HalfTurn
	Flipped
	Transposed
	Clockwise
	Transverse
	Anticlockwise
)

// Turns reports whether any pixel is displayed elsewhere than it is stored.
func (o Orientation) Turns() bool { return o > Upright && o <= Anticlockwise }

// SwapsAxes reports whether stored rows are displayed as columns.
func (o Orientation) SwapsAxes() bool { return o >= Transposed && o <= Anticlockwise }

// Size returns the displayed size of an image stored as width x height.
func (o Orientation) Size(width, height int) (int, int) {
	if o.SwapsAxes() {
		return height, width
	}
	return width, height
}

// Oriented is [Buffer.CopyTo] into a new buffer.
func (b *Buffer) Oriented(o Orientation, pick []int) *Buffer {
	width, height := o.Size(b.Width, b.Height)
	return b.CopyTo(New(width, height, cmp.Or(len(pick), b.Channels), b.Depth()), o, pick)
}

// CopyTo writes the pixels as displayed to dst, of the same depth, and returns it.
// They consist of the channels that pick lists, or of all if pick is nil.
func (b *Buffer) CopyTo(dst *Buffer, o Orientation, pick []int) *Buffer {
	if b.Depth() == 16 {
		orient(dst.Pix16, b.Pix16, b, o, pick)
	} else {
		orient(dst.Pix, b.Pix, b, o, pick)
	}
	return dst
}

func orient[T Sample](dst, src []T, b *Buffer, o Orientation, pick []int) {
	width, height := o.Size(b.Width, b.Height)

	// The displayed pixel (x, y) is stored at origin + x dx + y dy. Each
	// orientation reverses the stored columns, the rows or both, and may then transpose.
	origin, dx, dy := 0, b.Channels, b.Width*b.Channels+b.Padding
	if o == Mirrored || o == HalfTurn || o == Transverse || o == Anticlockwise {
		origin, dx = (b.Width-1)*dx, -dx
	}
	if o == Flipped || o == HalfTurn || o == Transverse || o == Clockwise {
		origin, dy = origin+(b.Height-1)*dy, -dy
	}
	dx, dy = o.Size(dx, dy)

	if pick == nil {
		if dx == b.Channels {
			n := width * b.Channels
			for y := range height {
				copy(dst[y*n:(y+1)*n], src[origin+y*dy:])
			}
			return
		}
		pick = []int{0, 1, 2, 3}[:b.Channels]
	}
	for y := range height {
		row := dst[y*width*len(pick):][:width*len(pick)]
		for k, channel := range pick {
			from := origin + y*dy + channel
			for to := k; to < len(row); to += len(pick) {
				row[to] = src[from]
				from += dx
			}
		}
	}
}
