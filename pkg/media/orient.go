package media

// An orientation says how stored pixels are turned for display. The values are
// EXIF's; any other means upright.
type orientation int

const (
	upright orientation = iota + 1
	mirrored
	halfTurn
	flipped
	transposed
	clockwise
	transverse
	anticlockwise
)

// size returns the displayed size of an image stored as width x height.
func (o orientation) size(width, height int) (int, int) {
	if o >= transposed && o <= anticlockwise {
		return height, width
	}
	return width, height
}

// A raster is stored pixels whose rows begin stride samples apart.
type raster[T sample] struct {
	pix                             []T
	width, height, channels, stride int
}

// copyTo writes the pixels to dst as displayed. Each pixel of dst consists of
// the channels that pick lists, or of all if pick is nil.
func (r raster[T]) copyTo(dst []T, o orientation, pick []int) {
	width, height := o.size(r.width, r.height)
	right, bottom := (r.width-1)*r.channels, (r.height-1)*r.stride

	// The displayed pixel (x, y) is stored at origin + x dx + y dy.
	origin, dx, dy := 0, r.channels, r.stride
	switch o {
	case mirrored:
		origin, dx = right, -dx
	case halfTurn:
		origin, dx, dy = right+bottom, -dx, -dy
	case flipped:
		origin, dy = bottom, -dy
	case transposed:
		dx, dy = dy, dx
	case clockwise:
		origin, dx, dy = bottom, -dy, dx
	case transverse:
		origin, dx, dy = right+bottom, -dy, -dx
	case anticlockwise:
		origin, dx, dy = right, dy, -dx
	}

	if pick == nil {
		if dx == r.channels {
			n := width * r.channels
			for y := range height {
				copy(dst[y*n:(y+1)*n], r.pix[origin+y*dy:])
			}
			return
		}
		pick = []int{0, 1, 2, 3}[:r.channels]
	}
	for y := range height {
		row := dst[y*width*len(pick):][:width*len(pick)]
		for k, channel := range pick {
			from := origin + y*dy + channel
			for to := k; to < len(row); to += len(pick) {
				row[to] = r.pix[from]
				from += dx
			}
		}
	}
}
