package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"image/color"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/emdflow"
)

func matrix(t *testing.T, args ...string) (report emdflow.MatrixReport, rows [][]string) {
	t.Helper()
	code, stdout, stderr := run(t, append([]string{"--matrix", "out.csv", "--json", "--force"}, args...)...)
	if err := json.Unmarshal([]byte(stdout), &report); code != 0 || err != nil {
		t.Fatalf("%v: exit %d, %v: %s", args, code, err, stderr)
	}
	return report, must(csv.NewReader(bytes.NewReader(must(os.ReadFile("out.csv")))).ReadAll())
}

func TestTheMatrixHoldsEveryShiftUnderNamesThatStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	files := []string{"007.png", "007", "=1+1.png", `a,"b".png`, "-2.png"}
	for k, name := range files {
		grey := uint8(255 - 20*k)
		square(t, name, 4+9*k, 3+k*k, black, color.NRGBA{grey, grey, grey, 255})
	}
	args := append([]string{"--pixel-size", "2", "--"}, files...)
	r, rows := matrix(t, args...)
	if r.Status != "converged" || r.Pairs != 10 || r.Mass != emdflow.Dark || r.Gap > emdflow.DefaultTol || len(r.Backgrounds) != 5 {
		t.Errorf("got %+v", r)
	}
	if want := []string{"file", "007.png", "./007", "./=1+1.png", `a,"b".png`, "./-2.png"}; !slices.Equal(rows[0], want) {
		t.Errorf("the header is %q, want %q", rows[0], want)
	}
	for a, row := range rows[1:] {
		for b, cell := range row[1:] {
			want := 2 * math.Abs(float64(9*(a-b)+a*a-b*b))
			if got := must(strconv.ParseFloat(cell, 64)); math.Abs(got-want) > emdflow.DefaultTol*got || row[0] != rows[0][a+1] {
				t.Errorf("%s to %s is %v, want %v", row[0], files[b], got, want)
			}
		}
	}
	if _, alone := matrix(t, append([]string{"--threads", "1"}, args...)...); !slices.EqualFunc(rows, alone, slices.Equal) {
		t.Errorf("one thread gives %q, and more give %q", alone, rows)
	}
	if r, _ = matrix(t, append([]string{"--timeout", "1ns"}, args...)...); r.Status != "timeout" {
		t.Errorf("without time the status is %s", r.Status)
	}
}

func TestTheMatrixTakesHistogramsWithBinsOfTheirOwn(t *testing.T) {
	t.Chdir(t.TempDir())
	_, rows := matrix(t, lines(t, "a.csv", "bin,count 1,1"), lines(t, "b.csv", "bin,count 2,1 7,1"), lines(t, "c.csv", "bin,count 11,3"))
	if want := []string{"b.csv", "3.5", "0", "6.5"}; !slices.Equal(rows[2], want) {
		t.Errorf("got %q, want %q", rows[2], want)
	}
}

func TestABadMatrixRunLeavesNothing(t *testing.T) {
	a, b := squares(t)
	for want, args := range map[string][]string{
		"two files or more":    {"out.csv", a},
		"must end in .csv":     {"out.png", a, b},
		"--flux is for one":    {"out.csv", a, b, "--flux", "flux.npy"},
		"blank.png is blank":   {"out.csv", a, b, square(t, "blank.png", 0, 0, white, white)},
		"but small.csv is 2x2": {"out.csv", a, b, lines(t, "small.csv", "1,0 0,1")},
	} {
		code, _, stderr := run(t, append([]string{"--matrix"}, args...)...)
		if _, err := os.Stat(args[0]); code == 0 || err == nil || !strings.Contains(stderr, want) {
			t.Errorf("%v: exit %d with %q, want %q and no file", args, code, stderr, want)
		}
	}
}
