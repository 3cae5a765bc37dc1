package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

func write(t *testing.T, name, text string) {
	t.Helper()
	must(t, os.WriteFile(name, []byte(text), 0o666))
}

func numbers(t *testing.T, name string) []float64 {
	t.Helper()
	g, err := table.ReadMixed(name, media.Limits{})
	must(t, err)
	return g.Data
}

// houses writes in.csv, in which every fifth price is empty, and returns the
// prices. They are slope times the area, plus noise of 10,000.
func houses(t *testing.T, slope float64) (prices []float64) {
	t.Helper()
	t.Chdir(t.TempDir())
	rng, text := rand.New(rand.NewPCG(1, 2)), "id,area,street,price,share\n"
	for i := range 400 {
		area := 100 + 20*rng.NormFloat64()
		prices = append(prices, math.Round(300_000+slope*area+10_000*rng.NormFloat64()))
		price := fmt.Sprintf("%.0f", prices[i])
		if i%5 == 0 {
			price = ""
		}
		text += fmt.Sprintf("%04d,%.2f,\"Elm, upper\",%s,%.4f\r\n", i, area, price, rng.Float64()/100)
	}
	write(t, "in.csv", text)
	return prices
}

func TestColumnsOfAnyUnitAreFilledToTheirNoise(t *testing.T) {
	prices := houses(t, 3000)
	report := succeed(t, "in.csv -o out.csv")
	out := numbers(t, "out.csv")
	var sum float64
	for i := 0; i < len(prices); i += 5 {
		d := out[3*i+1] - prices[i]
		sum += d * d
	}
	estimate := report.Estimate.Columns
	if e := math.Sqrt(sum / 80); e > 12_000 || len(estimate) != 1 || estimate[0].Name != "price" || math.Abs(estimate[0].RMSE-10_000) > 2000 {
		t.Errorf("the error is %g, and its estimate %v; want 10,000", e, estimate)
	}
	if report.Method != "table" || !report.Chosen || len(report.Warnings) > 0 || fmt.Sprint(report.Passed) != "[{id identifier 0} {street text 0}]" {
		t.Errorf("the report is %+v", report)
	}
	filled := strings.ReplaceAll(regexp.QuoteMeta(contents(t, "in.csv")), ",,", `,\d{6},`)
	if !regexp.MustCompile("^" + filled + "$").MatchString(contents(t, "out.csv")) {
		t.Error("a known cell has changed, or a filled one is not a whole price")
	}
	if o := run(t, "in.csv -fo out.csv"); !strings.Contains(o.stdout, "passed through: id (identifier), street (text)") {
		t.Errorf("the summary is %q", o.stdout)
	}
}

func TestAFillNoBetterThanTheMeansGetsAWarning(t *testing.T) {
	houses(t, 0)
	for _, flags := range []string{"", "--method global"} {
		if report := succeed(t, "in.csv -o out.csv "+flags); !strings.Contains(fmt.Sprint(report.Warnings), "no better than the columns' means") {
			t.Errorf("%q: the warnings are %q", flags, report.Warnings)
		}
	}
}

func TestTheBoundOnATableIsInItsOwnUnits(t *testing.T) {
	houses(t, 3000)
	for flags, eps := range map[string]float64{"--eps 50": 50, "--noise 2": 2 * math.Sqrt(3*400-80)} {
		report := succeed(t, "in.csv -o out.csv --method table "+flags)
		moves := numbers(t, "out.csv")
		floats.Sub(moves, numbers(t, "in.csv"))
		if moved := floats.Norm(slices.DeleteFunc(moves, math.IsNaN), 2); report.Eps != eps || moved > eps || moved < 0.9*eps {
			t.Errorf("%s: the known entries moved by %g, and eps is %g; want %g", flags, moved, report.Eps, eps)
		}
	}
}

func TestSmallTablesGetTheEvidentValue(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ flags, text, gap, want string }{
		{"", "2,2,2\n3,@,3\n5,5,5\n", "", "3"},
		{"", "a,b\n10,1020\n11,1022\n12,1024\n13,1026\n14,1028\n15,@\n", "NA", "1030"},
		{"", "a;b\n1;2e+30\n2;@\n3;6e+30\n4;8e+30\n", "", "4e+30"},
		{"", "a;b\n1;0,25\n2;0,5\n3;@\n4;1\n5;1,25\n", "", "0,75"},
		{"", "a,b\n1,7\n9,@\n4,7\n", "", "7"},
		{"", "1,2,@,4,5\n", "", "3"},
		{"", "v\n1\n2\n@\n4\n5\n6\n7\n", "NaN", "3"},
		{"--nodata -9999", "a,b\n1,2\n2,@\n3,6\n4,8\n", "-9999", "4"},
	} {
		write(t, "in.csv", strings.Replace(c.text, "@", c.gap, 1))
		succeed(t, "in.csv -o out.csv "+c.flags)
		if got, want := contents(t, "out.csv"), strings.Replace(c.text, "@", c.want, 1); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhatATableLeavesUnfilledGetsAWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	for text, want := range map[string]string{
		"a,b,c\n1,2,NaN\n2,,NaN\n3,6,NaN\n4,8,NaN\n": "c has no known entry",
		"a,cost\n1,$5\n2,\n3,$7\n":                   "cost is not a column of measurements",
		"a,b\n1,2\n2,-9999\n3,6\n":                   "--nodata -9999",
		"v\n1\n\n3\n":                                "blank lines",
	} {
		write(t, "in.csv", text)
		if report := succeed(t, "in.csv -o out.csv"); !strings.Contains(fmt.Sprint(report.Warnings), want) {
			t.Errorf("%q: the warnings are %q", text, report.Warnings)
		}
	}
}
