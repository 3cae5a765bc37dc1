package scene

import (
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

//go:generate go run ./asm -out kernels_amd64.s -stubs stubs_amd64.go -pkg scene

const (
	vector = 8 // pixels

	// A line is a row of a frame and of its background, each as three channels and
	// their sum. Every plane has a vector to spare at both ends.
	linePlanes = 8
	keptLines  = 5 // a row, and two on each side

	spreadPlanes = len(form{}) + 1 // the precision and the threshold
)

// A scanner is the fast twin of [detector.scanPlainly], for AVX2.
type scanner struct {
	width, stride int       // of a plane, without its ends and with them
	lines, row    []float32 // the last keptLines; and a row as it is interleaved
	spreads       []float32 // in planes of one vector each
}

func newScanner(spreads []spread, w, h int) *scanner {
	if simd.Best < simd.AVX2 {
		return nil
	}
	s := &scanner{width: simd.Pad(w, vector), row: make([]float32, 3*w)}
	s.stride = s.width + 2*vector
	s.lines, s.spreads = make([]float32, keptLines*linePlanes*s.stride+vector), make([]float32, spreadPlanes*s.width*h)
	for y := range h {
		for x, own := range spreads[y*w:][:w] {
			at := s.spreads[spreadPlanes*(y*s.width+x-x%vector)+x%vector:]
			for k, v := range own.precision {
				at[k*vector] = v
			}
			at[len(form{})*vector] = own.threshold
		}
	}
	return s
}

// line returns that of row y, or of the nearest row, from its first pixel on.
func (s *scanner) line(y, h int) []float32 {
	return s.lines[min(max(y, 0), h-1)%keptLines*linePlanes*s.stride+vector:]
}

// load makes the line of row y, and repeats the sums beyond its ends.
func (s *scanner) load(d *detector, y int) {
	w, line := d.frame.W, s.line(y, d.frame.H)
	rows.Widen(s.row, d.frame.Pix[3*w*y:])
	rows.Split(line, s.stride, s.row)
	rows.Split(line[linePlanes/2*s.stride:], s.stride, d.background[3*w*y:][:3*w])
	for _, at := range []int{(linePlanes/2 - 1) * s.stride, (linePlanes - 1) * s.stride} {
		first, last := line[at], line[at+w-1]
		line[at-2], line[at-1], line[at+w], line[at+w+1] = first, first, last, last
	}
}

// scan sets the detector's evidence and costs. A row's last vector runs over into
// the next row, which is still to come, or into the slices' spare capacity.
func (s *scanner) scan(d *detector, gain float32) {
	w, h, reach := d.frame.W, d.frame.H, d.reach()
	for y := range min(reach, h) {
		s.load(d, y)
	}
	for y := range h {
		if y+reach < h {
			s.load(d, y+reach)
		}
		line, first, end := s.line(y, h), y*w, y*w+s.width
		weighAVX2(d.evidence[first:end], line, s.line(y-reach, h), s.line(y+reach, h), s.stride, reach, s.spreads[spreadPlanes*y*s.width:],
			gain, d.light, -deepestShadow*d.light, brightestLamp*d.light, lightDoubt, brightestLamp, gain*textureWeight,
			penumbra*penumbra*d.light*d.light, unit, -maxCounterEvidence, maxEvidence)
		half := square(edgeScale * d.level)
		priceAVX2(d.toRight[first:end], d.toBelow[first:end], line, s.line(y+1, h), s.stride, unit/float32(d.step), leastCost, partingCost*half, half)
	}
}
