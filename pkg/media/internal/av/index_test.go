package av

import "testing"

func TestTheStatedRateHoldsUnlessTheDurationContradictsIt(t *testing.T) {
	for _, c := range []struct{ seconds, stated, want float64 }{{4, 25, 25}, {4.1, 25, 25}, {8, 25, 12.5}, {4, 0, 25}, {0, 30, 30}, {0, 0, 0}} {
		if got := (&index{seconds: c.seconds}).rate(100, c.stated); got != c.want {
			t.Errorf("100 frames in %v s, stated as %v a second: got %v, want %v", c.seconds, c.stated, got, c.want)
		}
	}
}

func TestALastFrameOfUnknownDurationLastsAsTheMean(t *testing.T) {
	if known, unknown, untimed := span(10, 40, 5, 4), span(10, 40, 0, 4), span(noTimestamp, 40, 5, 4); known != 35 || unknown != 40 || untimed != 0 {
		t.Errorf("the spans are %v, %v and %v", known, unknown, untimed)
	}
}
