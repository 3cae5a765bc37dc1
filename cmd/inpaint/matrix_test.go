package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

func TestAPlantedLowRankMatrixIsRecovered(t *testing.T) {
	t.Chdir(t.TempDir())
	const rows, cols = 40, 30
	rng := rand.New(rand.NewPCG(1, 2))
	truth := make([]float64, rows*cols)
	for i := range truth {
		row, col := float64(i/cols), float64(i%cols)
		truth[i] = 1e4*math.Sin(0.5*row)*math.Cos(0.3*col) - 3e3*math.Cos(0.9*row)*math.Sin(0.7*col+1)
	}
	gappy := slices.Clone(truth)
	for i := range gappy {
		if rng.Float64() < 0.3 {
			gappy[i] = math.NaN()
		}
	}
	must(t, table.WriteNPY("truth.npy", []int{rows, cols}, truth))
	must(t, table.WriteNPY("in.npy", []int{rows, cols}, gappy))
	for flags, limit := range map[string]float64{"": 0.5, "--method patch": 300} {
		report := succeed(t, "in.npy -o out.csv --truth truth.npy "+flags)
		out, err := table.Read("out.csv", media.Limits{})
		must(t, err)
		for i, v := range out.Data {
			if !(math.Abs(v-truth[i]) < limit) || !math.IsNaN(gappy[i]) && v != gappy[i] {
				t.Fatalf("%s: entry %d is %g, want %g", report.Method, i, v, truth[i])
			}
		}
		if report.PSNR < 50 || report.Status != "converged" || (report.Method == "global") != (flags == "") {
			t.Errorf("the report is %+v, %+v", report, report.Score)
		}
	}
}

// The trial's first iterations do not yet recover this one.
func TestALargeMatrixOfLowRankGetsThePapersMethod(t *testing.T) {
	t.Chdir(t.TempDir())
	const side, rank = 310, 12
	rng := rand.New(rand.NewPCG(1, 2))
	left, right, truth := mat.NewDense(side, rank, nil), mat.NewDense(rank, side, nil), new(mat.Dense)
	for _, factor := range []*mat.Dense{left, right} {
		factor.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, factor)
	}
	truth.Mul(left, right)
	gappy := slices.Clone(truth.RawMatrix().Data)
	for _, i := range rng.Perm(len(gappy))[:len(gappy)*7/10] {
		gappy[i] = math.NaN()
	}
	must(t, table.WriteNPY("in.npy", []int{side, side}, gappy))
	report := succeed(t, "in.npy -o out.npy")
	if !floats.EqualApprox(numbers(t, "out.npy"), truth.RawMatrix().Data, 1e-3) || report.Method != "global" || report.Estimate.Error > 1e-4 {
		t.Errorf("the %s method, with an estimated error of %g, did not recover it", report.Method, report.Estimate.Error)
	}
}

func TestATableKeepsItsHeaderAndTakesAMask(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("in.csv", []byte("a,b,c,d\n2,2,2,2\n3,,3,3\n5,5,5,5\n4,4,-999,4\n"), 0o666))
	must(t, os.WriteFile("mask.csv", []byte("0,0,0,0\n0,0,0,0\n0,0,0,0\n0,0,1,0\n"), 0o666))
	succeed(t, "in.csv --mask mask.csv -o out.csv")
	out, err := table.Read("out.csv", media.Limits{})
	must(t, err)
	if got := fmt.Sprintf("%.2f %.2f", out.Data[5], out.Data[14]); got != "3.00 4.00" || !strings.HasPrefix(contents(t, "out.csv"), "a,b,c,d\n") {
		t.Errorf("the table became %q", contents(t, "out.csv"))
	}
}
