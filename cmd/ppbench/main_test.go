package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/paper"
)

func ppbench(t *testing.T, line string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	cmd := newCommand()
	cmd.SetArgs(strings.Fields(line))
	cmd.SetOut(&out)
	cmd.SetErr(&errs)
	return cli.Execute(t.Context(), cmd), out.String(), errs.String()
}

func report(t *testing.T, line string) paper.Report {
	t.Helper()
	var r paper.Report
	code, stdout, stderr := ppbench(t, line+" --json")
	if err := json.Unmarshal([]byte(stdout), &r); code != 0 || err != nil {
		t.Fatalf("%s: exit %d, %v: %s", line, code, err, stderr)
	}
	return r
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readCSV(t *testing.T, name string) [][]string {
	t.Helper()
	text, err := os.ReadFile(name)
	check(t, err)
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	check(t, err)
	return rows
}

// picture writes a white picture ten rows high, with a black 4×4 square at x, if that is inside.
func picture(t *testing.T, name string, width, x int) {
	t.Helper()
	m := image.NewGray(image.Rect(0, 0, width, 10))
	for i := range m.Pix {
		if !image.Pt(i%width, i/width).In(image.Rect(x, 2, x+4, 6)) {
			m.Pix[i] = 255
		}
	}
	var file bytes.Buffer
	check(t, png.Encode(&file, m))
	check(t, os.MkdirAll(filepath.Dir(name), 0o777))
	check(t, os.WriteFile(name, file.Bytes(), 0o666))
}

func TestSMCWritesTheTableAndAPlotForEachRank(t *testing.T) {
	t.Chdir(t.TempDir())
	code, stdout, stderr := ppbench(t, "smc --quick -o out --max-iter 3")
	if code != 0 || !strings.Contains(stdout, "PP-default") || !strings.Contains(stderr, "SPG met the iteration limit") {
		t.Fatalf("exit %d: %s%s", code, stdout, stderr)
	}
	table := readCSV(t, "out/smc.csv")
	if got := strings.Join(table[0], ","); got != "rank,method,iterations,violation,objective,seconds" || len(table) != 13 {
		t.Fatalf("%d rows under %s", len(table)-1, got)
	}
	for i, row := range table[1:] {
		rank, method := []string{"1", "5", "10"}[i/4], []string{"PP", "VASALM", "SPG", "PP-default"}[i%4]
		if row[0] != rank || row[1] != method || (row[2] == "3") == (method == "PP-default") {
			t.Errorf("row %d is %v", i+1, row)
		}
	}
	for _, stem := range []string{"out/smc-rank1", "out/smc-rank5", "out/smc-rank10"} {
		plot, err := os.ReadFile(stem + ".png")
		check(t, err)
		_, err = png.Decode(bytes.NewReader(plot))
		check(t, err)
		if trace := readCSV(t, stem+"-trace.csv"); !slices.Equal(trace[4][:2], []string{"VASALM", "1"}) {
			t.Errorf("%s: the fourth record is %v", stem, trace[4])
		}
	}
}

func TestTrialsAverageSuccessiveSeeds(t *testing.T) {
	t.Chdir(t.TempDir())
	objective := func(flags string) float64 {
		return report(t, "bp --quick -f -o out --max-iter 20 "+flags).Cases[0].Methods[0].Objective
	}
	first, second, both := objective("--seed 4"), objective("--seed 5"), objective("--seed 4 --trials 2")
	if first == second || math.Abs(both-(first+second)/2) > 1e-12 {
		t.Errorf("the trials give %v and %v, and together %v", first, second, both)
	}
}

func TestEMDOfTheUsersPicturesIsTheirShift(t *testing.T) {
	t.Chdir(t.TempDir())
	picture(t, "a.png", 24, 4)
	picture(t, "b.png", 24, 14)
	for line, want := range map[string]float64{"a.png b.png": 10, "a.png b.png --side 12": 5, "a.png a.png": 0} {
		for _, row := range report(t, "emd --quick -f -o out "+line).Cases[0].Methods {
			if row.Method != "PDHG" && !(math.Abs(row.Objective-want) < 0.01) { // PDHG needs far longer
				t.Errorf("%s: %s gives %v, want %v", line, row.Method, row.Objective, want)
			}
		}
	}
}

func TestInputsAreCutToSizeAndDefaultToTheSamples(t *testing.T) {
	t.Chdir(t.TempDir())
	for i := range 6 {
		picture(t, fmt.Sprintf("clip/%d.png", i), 24, 3*i)
	}
	for line, want := range map[string]string{
		"spcp clip":                      "6 frames of 24x10",
		"spcp clip --frames 4 --side 12": "4 frames of 12x5",
		"spcp --quick":                   "30 frames of 96x54",
		"emd --quick":                    "two pictures of 32x32",
	} {
		if r := report(t, line+" -f -o out --max-iter 2"); r.Input != want || len(readCSV(t, "out/"+r.Experiment+".csv")) < 5 {
			t.Errorf("%s ran on %s, want %s", line, r.Input, want)
		}
	}
}

func TestBadInputGetsOneLineAndLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	picture(t, "a.png", 24, 4)
	picture(t, "narrow.png", 12, 4)
	picture(t, "single/0.png", 24, 4)
	picture(t, "blank/0.png", 24, 99)
	picture(t, "blank/1.png", 24, 99)
	check(t, os.Mkdir("old", 0o777))
	check(t, os.WriteFile("old/bp.csv", nil, 0o666))
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"bp", 2, "-o DIR is missing"},
		{"bp -o out --trials 0", 2, "--trials is 0"},
		{"bp -o out --alpha 1", 2, "unknown flag"},
		{"bp -o old", 1, "--force"},
		{"smc -o out --rank 7", 2, "10, 50 or 100"},
		{"emd a.png -o out", 2, "B is missing"},
		{"emd -o out --side 1", 2, "--side is 1"},
		{"emd a.png absent.png -o out", 1, "absent.png"},
		{"emd a.png narrow.png -o out", 1, "a.png is 24x10 but narrow.png is 12x10"},
		{"emd a.png blank/0.png -o out", 1, "blank/0.png has no mass"},
		{"spcp absent.mp4 -o out", 1, "absent.mp4"},
		{"spcp single -o out", 1, "one frame"},
		{"spcp blank -o out", 1, "one flat shade"},
		{"spcp -o out --memory 1G", 1, "lower --side or --frames"},
	} {
		code, stdout, stderr := ppbench(t, c.line)
		if code != c.code || stdout != "" || strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, c.want) {
			t.Errorf("%s: exit %d, %q, %q; want exit %d and %q", c.line, code, stdout, stderr, c.code, c.want)
		}
		if _, err := os.Stat("out"); err == nil {
			t.Fatalf("%s left its folder behind", c.line)
		}
	}
}
