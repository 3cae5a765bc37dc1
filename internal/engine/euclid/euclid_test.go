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
