package pp_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/pkg/pp"
)

func ExampleEMD() {
	// Half of the mass moves two cells, and the other half three.
	source := mat.NewDense(2, 3, []float64{
		1, 0, 0,
		0, 0, 0,
	})
	target := mat.NewDense(2, 3, []float64{
		0, 0, 0.5,
		0, 0, 0.5,
	})
	r, err := pp.EMD(context.Background(), source, target, pp.Manhattan, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: between %.3f and %.3f\n", r.Status, r.LowerBound, r.Objective)
	// Output: converged: between 2.500 and 2.500
}

func ExampleNewEMDSet() {
	set, err := pp.NewEMDSet(mat.NewDense(2, 2, []float64{1, 0, 0, 0}), mat.NewDense(2, 2, []float64{0, 0, 0, 1}), 0)
	if err != nil {
		log.Fatal(err)
	}
	// A toll on the first step to the right sends the mass down first.
	toll := pp.L1{Weights: []float64{5, 1, 1, 1, 1, 1, 1, 1}}
	r, err := pp.Solve(context.Background(), pp.Problem{Function: toll, Set: set}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("cost %.2f; %.2f leaves the first cell downwards\n", r.Objective, r.X[1])
	// Output: cost 2.00; 1.00 leaves the first cell downwards
}
