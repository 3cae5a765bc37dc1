package pp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/pkg/pp"
)

// elasticNet is |x|₁ + |x|²/2.
type elasticNet struct{}

func (elasticNet) Value(x []float64) float64 { return floats.Norm(x, 1) + floats.Dot(x, x)/2 }

func (elasticNet) Prox(dst, x []float64, alpha float64) {
	pp.L1{}.Prox(dst, x, alpha)
	floats.Scale(1/(1+alpha), dst)
}

// A function of your own needs a value and a prox.
func ExampleSolve() {
	a, err := pp.NewOperator(mat.NewDense(1, 3, []float64{1, 4, 4}))
	if err != nil {
		log.Fatal(err)
	}
	set, err := a.Set([]float64{9}, 1) // |Ax - 9| <= 1
	if err != nil {
		log.Fatal(err)
	}
	result, err := pp.Solve(context.Background(), pp.Problem{Function: elasticNet{}, Set: set}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: x = %.3f, objective %.3f\n", result.Status, result.Prox, result.Objective)
	// Output: converged: x = [0.000 1.000 1.000], objective 3.000
}

// One factorisation serves many right-hand sides.
func ExampleOperator() {
	a, err := pp.NewOperator(mat.NewDense(1, 2, []float64{3, 4}))
	if err != nil {
		log.Fatal(err)
	}
	for _, b := range []float64{25, 50} {
		line, err := a.Set([]float64{b}, 0)
		if err != nil {
			log.Fatal(err)
		}
		nearest := make([]float64, 2)
		line.Project(nearest, []float64{0, 0})
		fmt.Printf("%.1f\n", nearest)
	}
	// Output:
	// [3.0 4.0]
	// [6.0 8.0]
}

func ExampleSum() {
	f := pp.Sum{
		{Function: pp.Nuclear{Rows: 2, Cols: 2}, Len: 4},
		{Function: pp.GroupL2{Size: 2}, Len: 2, Weight: 10},
	}
	fmt.Printf("%.1f\n", f.Value([]float64{1, 0, 0, 2, 3, 4}))
	// Output: 53.0
}

func ExampleBasisPursuit() {
	a := mat.NewDense(2, 3, []float64{
		1, 0, 1,
		0, 1, 1,
	})
	result, err := pp.BasisPursuit(context.Background(), a, []float64{3, 2}, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x = %.3f, with the support %v\n", result.Prox, result.Support)
	fmt.Printf("|x|₁ = %.3f, and no x has less than %.3f\n", result.Objective, result.Certificate.LowerBound)
	// Output:
	// x = [1.000 0.000 2.000], with the support [0 2]
	// |x|₁ = 3.000, and no x has less than 3.000
}

func ExampleBox() {
	a, err := pp.NewOperator(mat.NewDense(1, 3, []float64{1, 2, -4}))
	if err != nil {
		log.Fatal(err)
	}
	set, err := a.Set([]float64{5}, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range []pp.Function{
		pp.L1{},
		pp.NonNegative(pp.L1{}),
		pp.Box{Function: pp.L1{}, Lower: []float64{0}, Upper: []float64{2}},
	} {
		result, err := pp.Solve(context.Background(), pp.Problem{Function: f, Set: set}, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.2f\n", result.Prox)
	}
	// Output:
	// [0.00 0.00 -1.25]
	// [0.00 2.50 0.00]
	// [1.00 2.00 0.00]
}

func ExampleSPCP() {
	m := mat.NewDense(10, 10, nil)
	m.Apply(func(int, int, float64) float64 { return 5 }, m)
	m.Set(2, 7, 100) // an outlier
	result, err := pp.SPCP(context.Background(), m, 0, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("100 = %.2f + %.2f\n", result.LowRank.At(2, 7), result.Sparse.At(2, 7))
	// Output: 100 = 5.00 + 95.00
}

func ExampleVideoSPCP() {
	// A white dot crosses a grey strip.
	var video pp.Video
	for t := range 40 {
		frame := make([]uint8, 400)
		for x := range frame {
			frame[x] = 80
		}
		frame[10*t] = 255
		video.Frames = append(video.Frames, frame)
	}
	result, err := pp.VideoSPCP(context.Background(), video, 0, 10, nil)
	if err != nil {
		log.Fatal(err)
	}
	background := make([]float32, 400)
	result.LowRank(background, 3)
	fmt.Printf("rank %d; behind the dot: %.0f\n", result.Rank(), background[30])
	// Output: rank 1; behind the dot: 80
}

func ExampleSMC() {
	table := mat.NewDense(3, 3, []float64{
		1, 2, 3,
		2, math.NaN(), 6,
		3, 6, 9,
	})
	result, err := pp.SMC(context.Background(), table, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", result.Matrix.At(1, 1))
	// Output: 4.00
}

// heron finds the square root of 2.
type heron struct{ x float64 }

func (h *heron) Step() (gap float64, err error) {
	h.x = (h.x + 2/h.x) / 2
	return math.Abs(h.x*h.x-2) / 2, nil
}

func (h *heron) Measure() pp.Measures { return pp.Measures{Objective: h.x} }

// Any iteration can have the driver's limits, history and progress.
func ExampleRun() {
	stats, err := pp.Run(context.Background(), &heron{1}, &pp.Settings{MaxIter: 2, History: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, record := range stats.History {
		fmt.Printf("%d: %.4f\n", record.Iteration, record.Objective)
	}
	fmt.Println(stats.Status)
	// Output:
	// 1: 1.5000
	// 2: 1.4167
	// max-iter
}
