// Package pp solves
//
//	min f(x) subject to |Ax - b| <= eps
//
// by Proximal Projection (H. Heaton, "Proximal Projection Method for Stable
// Linearly Constrained Optimization"): Douglas-Rachford splitting that projects
// exactly onto the constraint, so that every iterate is feasible. A run that
// stops early returns an answer that is merely less good.
//
// [BasisPursuit], [SPCP], [VideoSPCP], [EMD] and [SMC] each solve one problem in
// one call. For another, give [Solve] a [Function] and a [Set]: your own, or
// [L1], [GroupL2], [Nuclear], [Box], [Sum] and the set of an [Operator] or of
// [Products]. All of them run under one driver, [Run], and take the same
// [Settings], which may be nil.
//
// A [Result] has two points. X is feasible, and Prox is exactly sparse, low-rank
// or within its bounds.
//
// # Conventions
//
// |x| is the Euclidean norm, which for a matrix is the Frobenius norm, and |X|*
// is the nuclear norm. A matrix that is held in a slice is stored row by row.
// Arguments are never modified. Wrong shapes, values that are not finite and
// empty constraint sets are errors. The same input gives the same output on
// the same machine, whatever the number of threads.
//
// # Speed
//
// The package needs no cgo. It uses up to GOMAXPROCS goroutines, and whichever
// BLAS and LAPACK are registered with gonum's blas64 and lapack64. Registering
// OpenBLAS through gonum.org/v1/netlib, with OPENBLAS_NUM_THREADS=1, speeds up
// the solvers that work on float64 matrices several times.
package pp
