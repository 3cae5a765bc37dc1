package pp

// A Function is closed, convex and proper, and has a prox.
type Function interface {
	// Value returns f(x).
	Value(x []float64) float64

	// Prox stores in dst the u that minimises alpha f(u) + |u - x|²/2.
	// dst and x have the same length and do not overlap.
	Prox(dst, x []float64, alpha float64)
}

// A Set is closed, convex and not empty, and has a projection.
type Set interface {
	// Dim returns the length of the set's vectors.
	Dim() int

	// Project stores in dst the point of the set that is nearest to z.
	// dst and z do not overlap.
	Project(dst, z []float64)

	// Violation returns how far x is from meeting the constraint. For
	// |Ax - b| <= eps that is max(0, |Ax - b| - eps) / |b|.
	Violation(x []float64) float64
}

// Problem is to minimise Function over Set.
type Problem struct {
	Function Function
	Set      Set
}

// Result is a feasible point and the statistics of the run that found it.
type Result struct {
	Stats

	// X is the solution, and lies in the Set. It is sparse, low-rank or within a
	// [Box] only to about Tol. A matrix is stored row by row.
	X []float64

	// Prox is the same solution as the Function's prox gives it: exactly sparse,
	// low-rank or within its Box. It is not feasible: ProxViolation is its
	// violation, which falls with Tol. The two points meet as the run converges.
	Prox          []float64
	ProxViolation float64

	// Support lists, in rising order, the indices at which Prox is not zero,
	// outside the matrices that a [Nuclear] measures. Rank is the rank of those
	// matrices in Prox, added up.
	Support []int
	Rank    int

	// Certificate is nil unless the Function is an [L1] and the Set comes from an
	// [Operator] or from [Products].
	Certificate *Certificate

	// Z and Alpha are the iteration's state. Passing them as Settings.Start
	// and Settings.Alpha continues the run.
	Z     []float64
	Alpha float64
}
