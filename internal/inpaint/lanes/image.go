package lanes

// A Shape is the size of an image, and says where its samples lie in an array:
// the channels of a pixel side by side, inside a frame one pixel wide, with
// slack at both ends so that vector kernels need no special cases.
type Shape struct{ Width, Height, Channels int }

// Stride returns the distance between two rows.
func (s Shape) Stride() int { return (s.Width + 2) * s.Channels }

// Offset returns the index of a pixel's first sample.
func (s Shape) Offset(x, y int) int { return Width + (y+2)*s.Stride() + (x+1)*s.Channels }

// Row returns the samples of one row of an array.
func (s Shape) Row(array []float32, y int) []float32 {
	return array[s.Offset(0, y):][:s.Width*s.Channels]
}

// NewArray returns an array of zeros.
func (s Shape) NewArray() []float32 {
	return make([]float32, s.Offset(0, s.Height+2)+2*Width)
}

// Ones returns an array that is one at every pixel.
func (s Shape) Ones() []float32 {
	array := s.NewArray()
	for i := range s.Row(array, 0) {
		array[s.Offset(0, 0)+i] = 1
	}
	for y := 1; y < s.Height; y++ {
		copy(s.Row(array, y), s.Row(array, 0))
	}
	return array
}

// Indicator returns an array that is one at the pixels marked row after row.
func (s Shape) Indicator(marked []bool) []float32 {
	array := s.NewArray()
	for y := range s.Height {
		row := s.Row(array, y)
		for x, m := range marked[y*s.Width:][:s.Width] {
			if m {
				for c := range s.Channels {
					row[x*s.Channels+c] = 1
				}
			}
		}
	}
	return array
}

// extend copies the outermost pixels into the frame. That makes a symmetric
// stencil a symmetric matrix.
func (s Shape) extend(array []float32) {
	copy(s.Row(array, -1), s.Row(array, 0))
	copy(s.Row(array, s.Height), s.Row(array, s.Height-1))
	for y := -1; y <= s.Height; y++ {
		first, last := s.Offset(0, y), s.Offset(s.Width-1, y)
		for c := range s.Channels {
			array[first-s.Channels+c], array[last+s.Channels+c] = array[first+c], array[last+c]
		}
	}
}

// An Image is a shape and its samples. It is not a raster.Plane because the
// kernels need the frame and the slack, and take all channels in one pass.
type Image struct {
	Shape

	Pix []float32
}

// NewImage returns an image of zeros.
func NewImage(width, height, channels int) *Image {
	s := Shape{width, height, channels}
	return &Image{s, s.NewArray()}
}

// Pixel returns the samples of one pixel.
func (m *Image) Pixel(x, y int) []float32 { return m.Pix[m.Offset(x, y):][:m.Channels] }

// Size returns the shape.
func (m *Image) Size() Shape { return m.Shape }

// Read fills dst with the samples of row y, from column x on.
func (m *Image) Read(dst []float32, x, y int) { copy(dst, m.Pix[m.Offset(x, y):]) }

// Write stores whole pixels in row y, from column x on.
func (m *Image) Write(src []float32, x, y int) { copy(m.Pix[m.Offset(x, y):], src) }
