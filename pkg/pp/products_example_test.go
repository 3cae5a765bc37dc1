package pp_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/pkg/pp"
)

const side = 512

// ripples draws the waves from three drops in a pond, in grey levels of 0 to 255.
func ripples() []float64 {
	picture := make([]float64, side*side)
	for i := range picture {
		picture[i] = 128
		for _, drop := range []struct{ x, y, wavelength float64 }{{140, 170, 19}, {370, 230, 31}, {250, 400, 12}} {
			r := math.Hypot(float64(i%side)-drop.x, float64(i/side)-drop.y)
			picture[i] += 70 * math.Cos(2*math.Pi*r/drop.wavelength) * math.Exp(-r*r/2e4)
		}
	}
	return picture
}

// alongBothAxes applies a transform to the rows of a picture, then to its columns.
func alongBothAxes(picture []float64, transform func(line []float64)) {
	for range 2 {
		for i := range side {
			transform(picture[i*side:][:side])
		}
		for i := range side {
			for j := range i {
				picture[i*side+j], picture[j*side+i] = picture[j*side+i], picture[i*side+j]
			}
		}
	}
}

// A 512×512 picture is recovered from a quarter of its pixels, as the one with
// the sparsest cosine transform. As a matrix, A would take 128 GiB.
func ExampleProducts() {
	// gonum's cosine transform, scaled to be orthonormal.
	fft, scale := fourier.NewQuarterWaveFFT(side), math.Sqrt(2.0/side)
	analyse := func(line []float64) {
		floats.Scale(scale/4, fft.CosSequence(line, line))
		line[0] /= math.Sqrt2
	}
	synthesise := func(line []float64) {
		line[0] *= math.Sqrt2
		floats.Scale(scale/2, fft.CosCoefficients(line, line))
	}

	// A makes a picture from coefficients, and picks the known pixels.
	known := rand.New(rand.NewPCG(1, 2)).Perm(side * side)[:side*side/4]
	pick := func(dst, picture []float64) {
		for k, i := range known {
			dst[k] = picture[i]
		}
	}
	picture := make([]float64, side*side)
	a := pp.Products{
		Rows: len(known), Cols: side * side,
		Mul: func(dst, x []float64) {
			copy(picture, x)
			alongBothAxes(picture, synthesise)
			pick(dst, picture)
		},
		MulTrans: func(dst, y []float64) {
			for k, i := range known {
				dst[i] = y[k]
			}
			alongBothAxes(dst, analyse)
		},
	}

	truth, b := ripples(), make([]float64, len(known))
	pick(b, truth)
	set, err := a.Set(b, 0)
	if err != nil {
		log.Fatal(err)
	}
	result, err := pp.Solve(context.Background(), pp.Problem{Function: pp.L1{}, Set: set}, &pp.Settings{Tol: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	alongBothAxes(result.X, synthesise)
	fmt.Println(result.Status, "and feasible:", result.Violation < 1e-12)
	fmt.Printf("the error is %.1f grey levels\n", floats.Distance(result.X, truth, 2)/side)
	// Output:
	// converged and feasible: true
	// the error is 0.7 grey levels
}
