package trace

import (
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/proxproj/proxproj/pkg/pp"
)

func record(iteration int, objective, residual float64) pp.Record {
	return pp.Record{Iteration: iteration, Elapsed: time.Second / 4, Measures: pp.Measures{Objective: objective, Residual: residual}}
}

func written(t *testing.T, name string, write func(string, ...Series) error, series ...Series) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := write(path, series...); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestCSVHasAMethodColumnOnlyForNamedSeries(t *testing.T) {
	records := []pp.Record{record(1, 2.5, 1e-7)}
	for name, want := range map[string]string{
		"":     "iteration,violation,objective,residual,seconds\n1,0,2.5,1e-07,0.250000\n",
		"a, b": "method,iteration,violation,objective,residual,seconds\n\"a, b\",1,0,2.5,1e-07,0.250000\n",
	} {
		if got := written(t, "t.csv", WriteCSV, Series{name, records}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnyHistoryCanBePlotted(t *testing.T) {
	const name = "<PP & co>"
	for _, records := range [][]pp.Record{
		nil,
		{record(1, 0, 0)},
		{record(1, 7, 1), record(2, 7, 1)},
		{record(1, math.NaN(), math.Inf(1)), record(2, -1e300, 1e-300), record(3, 1e300, 1e300)},
	} {
		var picture struct {
			Texts []string `xml:"g>text"`
		}
		if err := xml.Unmarshal([]byte(written(t, "p.svg", WritePlot, Series{name, records})), &picture); err != nil {
			t.Fatal(err)
		}
		for _, want := range []string{"Violation", "Objective", "Residual", name} {
			if !slices.Contains(picture.Texts, want) {
				t.Errorf("the plot of %v lacks the text %q", records, want)
			}
		}
	}
	for name, magic := range map[string]string{"p.PNG": "\x89PNG", "p.pdf": "%PDF"} {
		if !strings.HasPrefix(written(t, name, WritePlot, Series{}), magic) {
			t.Errorf("%s is in another format", name)
		}
	}
}
