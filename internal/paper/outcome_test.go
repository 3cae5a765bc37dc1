package paper

import (
	"math"
	"testing"

	"github.com/proxproj/proxproj/pkg/pp"
)

func runOf(objectives ...float64) run {
	var r run
	for i, v := range objectives {
		r.records = append(r.records, pp.Record{Iteration: i + 1, Measures: pp.Measures{Objective: v}})
	}
	return r
}

func TestTablesTakeMeansAndPlotsTakeMedians(t *testing.T) {
	o := summarize(0, [][]run{{runOf(9, 7)}, {runOf(1, 2, 3)}, {runOf(5, math.NaN(), 8, 8, 8, 8, 8)}})
	if row := o.Methods[0]; row.Iterations != 4 || math.Abs(row.Objective-6) > 1e-12 {
		t.Errorf("the row is %+v", row)
	}
	r := o.Series[0].Records
	if len(r) != 3 || r[0].Objective != 5 || !math.IsNaN(r[1].Objective) || r[2].Objective != 7 {
		t.Errorf("the medians are %+v", r)
	}
}

func TestTheMatchIsAtTheWorseFinalObjectiveAndFavoursThePapersPP(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		paper, ours run
		want        Match
	}{
		{runOf(9, 8, 7, 6), runOf(7, 6, 5), Match{Objective: 6, Paper: 4, Default: 2}},
		{runOf(9, 5, 7, 4), runOf(7, 6, 5), Match{Objective: 5, Paper: 2, Default: 3}},
		{runOf(9, nan, 8, nan, nan, 6), runOf(7, 5), Match{Objective: 6, Paper: 4, Default: 2}},
	} {
		if got := summarize(0, [][]run{{c.paper, c.ours}}).Match; got != c.want {
			t.Errorf("got %+v, want %+v", got, c.want)
		}
	}
}
