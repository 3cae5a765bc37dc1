package tiling

import "github.com/proxproj/proxproj/internal/inpaint/lanes"

// A Source is a picture whose pixels can be read as float32.
type Source interface {
	Size() lanes.Shape

	// Read fills dst with the samples of row y, from column x on.
	Read(dst []float32, x, y int)
}

// halve returns a picture at half its size, rounded up. Each pixel is the mean
// of the known ones among the four that it covers, and is missing if there are
// none. A resizer would mix the missing ones in, and need the whole source as floats.
func halve(src Source, missing []bool) (*lanes.Image, []bool) {
	s := src.Size()
	half := lanes.NewImage((s.Width+1)/2, (s.Height+1)/2, s.Channels)
	halfMissing := make([]bool, half.Width*half.Height)
	row, counts := make([]float32, s.Width*s.Channels), make([]float32, half.Width)
	for y := range half.Height {
		sums := half.Row(half.Pix, y)
		clear(counts)
		for fine := 2 * y; fine < min(2*y+2, s.Height); fine++ {
			src.Read(row, 0, fine)
			for x, gone := range missing[fine*s.Width:][:s.Width] {
				if !gone {
					counts[x/2]++
					for c := range s.Channels {
						sums[x/2*s.Channels+c] += row[x*s.Channels+c]
					}
				}
			}
		}
		for x, count := range counts {
			halfMissing[y*half.Width+x] = count == 0
			for c := range s.Channels {
				sums[x*s.Channels+c] /= max(count, 1)
			}
		}
	}
	return half, halfMissing
}

// enlarged stores in dst the pixel at x, y of m at twice its size, by
// bilinear interpolation.
func enlarged(dst []float32, m *lanes.Image, x, y int) {
	// A fine pixel lies a quarter of the way from its coarse one to the next.
	x0, x1 := x/2, min(max(x/2+x%2*2-1, 0), m.Width-1)
	y0, y1 := y/2, min(max(y/2+y%2*2-1, 0), m.Height-1)
	a, b, c, d := m.Pixel(x0, y0), m.Pixel(x1, y0), m.Pixel(x0, y1), m.Pixel(x1, y1)
	for i := range dst {
		dst[i] = (9*a[i] + 3*(b[i]+c[i]) + d[i]) / 16
	}
}
