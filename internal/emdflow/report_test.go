package emdflow

import "testing"

func TestThePrintedBoundsAreRoundedOutwards(t *testing.T) {
	for _, c := range []struct {
		report       Report
		lower, upper string
	}{
		{Report{LowerBound: 12.345678, Distance: 12.345681}, "12.34567", "12.34569"},
		{Report{LowerBound: 0.3, Distance: 0.30000000000000004}, "0.3000000", "0.3000000"},
		{Report{}, "0", "0"},
	} {
		if lower, upper := c.report.bracket(); lower != c.lower || upper != c.upper {
			t.Errorf("got %s and %s, want %s and %s", lower, upper, c.lower, c.upper)
		}
	}
}
