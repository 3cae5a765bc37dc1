package euclid

import "testing"

func TestNormsAreEuclidean(t *testing.T) {
	if norm, distance := Norm([]float64{3, -4}), Distance([]float64{1, 2, 3}, []float64{3, -1, 9}); norm != 5 || distance != 7 {
		t.Errorf("the norm is %v and the distance %v, want 5 and 7", norm, distance)
	}
}

func TestAViolationIsTheExcessRelativeToAnyScale(t *testing.T) {
	for _, c := range []struct{ distance, eps, scale, want float64 }{{5, 1, 8, 0.5}, {1, 5, 8, 0}, {5, 1, 0, 4}} {
		if got := Violation(c.distance, c.eps, c.scale); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestNormsSurviveSquaresThatAreOutOfRange(t *testing.T) {
	for _, s := range []float64{0x1p-600, 0x1p600} {
		if norm, distance := Norm([]float64{3 * s, 4 * s}), Distance([]float64{3 * s, 0}, []float64{0, 4 * s}); norm != 5*s || distance != 5*s {
			t.Errorf("the norm is %v and the distance %v, want %v", norm, distance, 5*s)
		}
	}
}

func TestNegligibleSizesShareOneSlack(t *testing.T) {
	for slack, want := range map[float64]int{0: 1, 4.9: 2, 5: 3, 13.1: 4} {
		if got := Negligible([]float64{0, 3, 4, 12}, slack); got != want {
			t.Errorf("within %v: got %d, want %d", slack, got, want)
		}
	}
}
