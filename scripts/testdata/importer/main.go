// Importer stands for a program in another module that uses only the engine.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/pkg/pp"
)

func main() {
	// On the line x + 2y = 4, |x| + |y| is least at (0, 2).
	result, err := pp.BasisPursuit(context.Background(), mat.NewDense(1, 2, []float64{1, 2}), []float64{4}, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	if !(math.Hypot(result.X[0], result.X[1]-2) < 1e-3) {
		log.Fatalf("basis pursuit gave %v, want [0 2]", result.X)
	}
	fmt.Println("pp.BasisPursuit: solved")
}
