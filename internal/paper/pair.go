package paper

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"golang.org/x/image/draw"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/sample"
	"github.com/proxproj/proxproj/pkg/media"
)

// The longest sides at which pictures are used.
const (
	PaperSide = emdSide
	QuickSide = 32
)

// A Pair is two pictures of one size, in which dark is mass.
type Pair struct {
	size     image.Point
	names    [2]string
	pictures [2]image.Image
}

func (p Pair) cells() int64 { return int64(p.size.X) * int64(p.size.Y) }

// String describes the pair's size.
func (p Pair) String() string { return fmt.Sprintf("two pictures of %dx%d", p.size.X, p.size.Y) }

// SamplePair is the two sample shapes, at no more than the size of their files.
func SamplePair(side int) Pair {
	side = min(side, PaperSide)
	a, b := sample.Shapes(side)
	return Pair{image.Pt(side, side), [2]string{"the first shape", "the second shape"}, [2]image.Image{a, b}}
}

// ReadPair reads two pictures, to be scaled down until their longer side is at
// most side.
func ReadPair(a, b string, side int, limits media.Limits) (Pair, error) {
	p := Pair{names: [2]string{a, b}}
	for i, name := range p.names {
		picture, err := media.ReadImage(name, limits)
		if err != nil {
			return p, err
		}
		p.pictures[i] = picture
	}
	first, second := p.pictures[0].Bounds().Size(), p.pictures[1].Bounds().Size()
	if first != second {
		return p, fmt.Errorf("%s is %dx%d but %s is %dx%d; they need one size", a, first.X, first.Y, b, second.X, second.Y)
	}
	p.size = fit(first, side)
	return p, nil
}

func (p Pair) read() (source, target *mat.Dense, err error) {
	if source, err = p.mass(0); err != nil {
		return nil, nil, err
	}
	target, err = p.mass(1)
	return source, target, err
}

// mass is white less the grey level, on a white ground, with a total of one.
func (p Pair) mass(i int) (*mat.Dense, error) {
	full := image.NewGray16(p.pictures[i].Bounds())
	draw.Draw(full, full.Rect, image.NewUniform(color.White), image.Point{}, draw.Src)
	draw.Draw(full, full.Rect, p.pictures[i], image.Point{}, draw.Over)
	grey := image.NewGray16(image.Rectangle{Max: p.size})
	draw.BiLinear.Scale(grey, grey.Rect, full, full.Rect, draw.Src, nil) // imaging would round faint mass to 8 bits

	mass := mat.NewDense(p.size.Y, p.size.X, nil)
	mass.Apply(func(y, x int, _ float64) float64 { return float64(math.MaxUint16 - grey.Gray16At(x, y).Y) }, mass)
	total := floats.Sum(mass.RawMatrix().Data)
	if total == 0 {
		return nil, fmt.Errorf("%s has no mass: it is all white, and dark is mass", p.names[i])
	}
	mass.Scale(1/total, mass)
	return mass, nil
}
