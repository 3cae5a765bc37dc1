package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

// lines writes a table whose rows are given between spaces.
func lines(t *testing.T, name, rows string) string {
	t.Helper()
	return write(t, name, strings.NewReplacer(" ", "\n", "_", " ").Replace(rows)+"\n")
}

// generate writes a table of n rows under a header, which may be empty.
func generate(t *testing.T, name, header string, n int, row func(i int) string) string {
	t.Helper()
	for i := range n {
		header += " " + row(i)
	}
	return lines(t, name, header)
}

func wantRefusal(t *testing.T, want string, args ...string) {
	t.Helper()
	if code, _, stderr := run(t, args...); code == 0 || !strings.Contains(stderr, want) || strings.Contains(stderr, "--fit") {
		t.Errorf("%v: exit %d with %q, want %q and no advice to fit", args, code, stderr, want)
	}
}

// Each has a quarter of its mass at 5, half at 25 and a quarter at 45. That is
// 10 on average from 25, and 75 from 100.
func TestHistogramsAreMeasuredInTheirBinsUnit(t *testing.T) {
	t.Chdir(t.TempDir())
	middle, far := lines(t, "middle.csv", "bin,count 25,7"), lines(t, "far.csv", "bin,count 99.3,0 100,1 170,0")
	for _, rows := range []string{
		"5,1 15,0 25,2 35,0 45,1",
		"age,people 5,1 15,0 25,2 35,0 45,1",
		"x,y 45,1 35,0 25,2 15,0 5,1",
		"5,15,25,35,45 1,0,2,0,1",
		"bin,5,15,25,35,45 count,1,0,2,0,1",
		"count,centre 1,5 2,25 1,45",
		"value,count 25,2 45,1 5,1",
		"bin;share 5,0;0,25 6,5;0 25,0;0,5 45,0;0,25",
		",0 5,1 25,2 45,1",
		",bin,n 0,5,1 1,25,2 2,45,1",
		"0,1 10,0 20,2 30,0 40,1 50,",
		"0,10,20,30,40,50 1,0,2,0,1,",
		"bin_start,count 0,1 10,0 20,2 30,0 40,1",
		"upper,count 10,1 20,0 30,2 40,0 50,1",
		"0,10,1 10,40,2 40,50,1",
		"from,to,density 0,10,3 10,40,2 40,50,3",
		`age,count "(0,_10]",1 "(10,_40]",2 "(40,_50]",1`,
		"0-10,10-40,40-50 1,2,1",
	} {
		t.Run(rows, func(t *testing.T) {
			a := lines(t, "a.csv", rows)
			r := succeed(t, a, middle)
			if wantDistance(t, r, 10); r.Layout != "histogram" || r.Unit == "px" || len(r.Warnings) > 0 {
				t.Errorf("got %+v", r)
			}
			wantDistance(t, succeed(t, far, a, "--fit", "pad"), 75)
		})
	}
}

func TestBinsThatLookLikeRowNumbersStillPlaceTheMass(t *testing.T) {
	t.Chdir(t.TempDir())
	a, b := lines(t, "a.csv", "bin,count 0,0 1,3 2,0 3,1"), lines(t, "b.csv", "bin,count 7,0 8,3 9,0 10,1")
	r := succeed(t, a, b)
	if wantDistance(t, r, 7); len(r.Warnings) > 0 {
		t.Errorf("warnings: %v", r.Warnings)
	}
}

func TestUnevenBinsHaveAPotentialThatProvesTheDistance(t *testing.T) {
	t.Chdir(t.TempDir())
	a, b := lines(t, "a.csv", "bin,count 1,1 10,1"), lines(t, "b.csv", "bin,count 2,1 4,1")
	wantDistance(t, succeed(t, a, b, "--potential", "p.npy", "-o", "flow.png", "--trace", "t.csv", "--plot", "t.png"), 3.5)
	if p := must(table.Read("p.npy", media.Limits{})).Data; len(p) != 4 || (p[0]+p[3]-p[1]-p[2])/2 != 3.5 {
		t.Errorf("the potential at 1, 2, 4 and 10 is %v", p)
	}
	wantRefusal(t, "evenly spaced", a, b, "--eps", "0.1")
}

func TestAVectorIsARowOrAColumn(t *testing.T) {
	t.Chdir(t.TempDir())
	row, column := lines(t, "row.csv", "0,4,0,0,0"), lines(t, "column.csv", "0 0 0 0 9")
	for _, fit := range []string{"none", "pad", "resize"} {
		wantDistance(t, succeed(t, row, column, "--fit", fit), 3)
	}
	histogram := lines(t, "histogram.csv", "bin,count 10,1 20,0 30,0 40,0 50,0")
	r := succeed(t, histogram, column)
	if wantDistance(t, r, 40); len(r.Warnings) != 1 {
		t.Errorf("borrowed bins give the warnings %v", r.Warnings)
	}
	short := lines(t, "short.csv", "1 0 0")
	wantRefusal(t, "column of bins", row, short)
	wantRefusal(t, "no bins", histogram, short)
	wantRefusal(t, "--layout", histogram, lines(t, "grid.csv", "0,1 1,0 0,0 0,0 0,0"))
	wantRefusal(t, "more than bins and counts", histogram, lines(t, "two.csv", "bin,a,b 10,1,2 20,2,1 30,0,0"))
	if r = succeed(t, histogram, histogram, "--layout", "grid"); r.Width != 2 || r.Layout != "grid" {
		t.Errorf("got %+v", r)
	}
}

func TestALineIsExactAndItsFluxRunsAlongIt(t *testing.T) {
	t.Chdir(t.TempDir())
	for separator, want := range map[string][]float64{",": {0.5, 0, -0.5, 0, 0, 0}, " ": {0, 0.5, 0, -0.5, 0, 0}} {
		a, b := lines(t, "a.csv", strings.ReplaceAll("1,0,1", ",", separator)), lines(t, "b.csv", "0 3 0")
		r := succeed(t, a, b, "--flux", "flux.flo")
		flux := make([]float32, len(want))
		must(binary.Decode(must(os.ReadFile("flux.flo"))[12:], binary.LittleEndian, flux))
		if r.Distance != 1 || r.Gap != 0 || !slices.EqualFunc(flux, want, func(f float32, w float64) bool { return float64(f) == w }) {
			t.Errorf("separator %q: the distance is %v with a gap of %v, and the flux %v", separator, r.Distance, r.Gap, flux)
		}
	}
}

// Leaving d behind in each of two bins is an imbalance of d√2.
func TestEpsShortensAHistogramsDistanceInItsUnit(t *testing.T) {
	t.Chdir(t.TempDir())
	a, b := lines(t, "a.csv", "bin,count 10,1 20,0"), lines(t, "b.csv", "bin,count 10,0 20,1")
	wantDistance(t, succeed(t, a, b, "--eps", "0.5"), 10*(1-0.5/math.Sqrt2))
}

func TestPointsNeverPassForAGridInSilence(t *testing.T) {
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(1, 2))
	point := func(int) string { return fmt.Sprint(50+random.NormFloat64(), ",", 20+random.NormFloat64()) }
	for _, name := range []string{
		generate(t, "named.csv", "x,y", 10, point),
		generate(t, "places.csv", "Latitude,Longitude,count,year", 10, func(i int) string { return point(i) + ",3,2020" }),
		generate(t, "many.csv", "", 300, point),
		generate(t, "signed.csv", "", 60, func(int) string { return fmt.Sprint(random.NormFloat64(), ",", random.NormFloat64()) }),
	} {
		wantRefusal(t, "points", name, name)
	}
	cells := generate(t, "cells.csv", "", 12, func(i int) string { return fmt.Sprint(i/4, ",", i%4, ",1") })
	wantRefusal(t, "coordinates", cells, cells)
	few := generate(t, "few.csv", "", 20, point)
	wantRefusal(t, "counted into bins", few, generate(t, "more.csv", "", 30, point))
	for _, name := range []string{few, generate(t, "samples.csv", "", 200, func(int) string { return fmt.Sprint(170 + random.NormFloat64()) })} {
		if r := succeed(t, name, name); len(r.Warnings) != 1 || len(succeed(t, name, name, "--layout", "grid").Warnings) != 0 {
			t.Errorf("%s gives the warnings %v", name, r.Warnings)
		}
	}
}

func TestNarrowGridsAreStillGrids(t *testing.T) {
	t.Chdir(t.TempDir())
	wantDistance(t, succeed(t, lines(t, "a.csv", "1,2,3 4,5,6"), lines(t, "b.csv", "4,5,6 1,2,3")), 9.0/21)
	for _, cols := range []int{2, 3} {
		bump := func(name string, centre int) string {
			return generate(t, name, "", 200, func(i int) string {
				return strings.Join(slices.Repeat([]string{fmt.Sprint(math.Exp(-float64((i-centre)*(i-centre)) / 128))}, cols), ",")
			})
		}
		wantDistance(t, succeed(t, bump("a.csv", 80), bump("b.csv", 110)), 30)
	}
}

func TestRastersAreGridsThatMustCoverTheSamePlace(t *testing.T) {
	t.Chdir(t.TempDir())
	grid := func(name string, east int, cells string) string {
		return lines(t, name, fmt.Sprintf("ncols_3 nrows_2 xllcorner_%d yllcorner_0 cellsize_30 %s", east, cells))
	}
	a := write(t, "a.asc", "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 30\nNODATA_value -9999\n2.5 0 0\n0 -9999 0\n")
	r := succeed(t, a, grid("b.asc", 0, "0_0_0 0_0_7"))
	if wantDistance(t, r, 3); len(r.Warnings) != 1 || r.Mass != "values" {
		t.Errorf("got %+v", r)
	}
	wantRefusal(t, "lie differently", a, grid("east.asc", 60, "0_0_0 0_0_7"))
	wantDistance(t, succeed(t, a, "east.asc", "--layout", "grid"), 3)
	wantRefusal(t, "row 1, column 2", a, grid("negative.asc", 0, "0_-1_0 0_0_7"))
}
