package dct

import "github.com/proxproj/proxproj/internal/machine/simd"

//go:generate go run ./asm -out kernels_amd64.s -stubs stubs_amd64.go -pkg dct

var kernelSets = [simd.AVX512 + 1]kernels[float32]{simd.None: scalarKernels[float32]()}

// A Strip transforms [Lanes] float32 rows at a time, each along its length. Row
// i starts at rows[i*stride]. The caller lends scratch space of one Vector for
// each column, so a Strip is safe for concurrent use.
type Strip struct {
	kernels[float32]
	*plan[float32]

	identity []int32
}

// StripWidth returns the least width, of n or more, that a Strip can have.
func StripWidth(n int) int {
	vectors := (n + Lanes - 1) / Lanes
	for !smooth(vectors) {
		vectors++
	}
	return vectors * Lanes
}

// NewStrip plans for a width that [StripWidth] returned.
func NewStrip(width int) *Strip { return newStrip(width, kernelSets[simd.Best]) }

func newStrip(width int, loops kernels[float32]) *Strip {
	s := &Strip{loops, newDirect(width, loops), make([]int32, width)}
	for j := range s.identity {
		s.identity[j] = int32(j)
	}
	return s
}

// Frequency returns the frequency that Forward leaves in column j. That of
// column 0 is 0.
func (s *Strip) Frequency(j int) int { return s.frequencies[j] }

// Forward replaces the rows with their coefficients.
func (s *Strip) Forward(rows []float32, stride int, scratch []Vector[float32]) {
	rows, scratch = s.fit(rows, stride, scratch)
	s.gather(scratch, rows, stride, s.slots)
	s.forward(scratch)
	s.scatter(scratch, rows, stride, s.identity)
}

// Inverse undoes Forward.
func (s *Strip) Inverse(rows []float32, stride int, scratch []Vector[float32]) {
	rows, scratch = s.fit(rows, stride, scratch)
	s.gather(scratch, rows, stride, s.identity)
	s.inverse(scratch)
	s.scatter(scratch, rows, stride, s.slots)
}

// Apply lets change work on the strip's columns, one in each Vector.
func (s *Strip) Apply(rows []float32, stride int, scratch []Vector[float32], change func(columns []Vector[float32])) {
	rows, scratch = s.fit(rows, stride, scratch)
	s.gather(scratch, rows, stride, s.identity)
	change(scratch)
	s.scatter(scratch, rows, stride, s.identity)
}

// fit checks the lengths, which assembly would not.
func (s *Strip) fit(rows []float32, stride int, scratch []Vector[float32]) ([]float32, []Vector[float32]) {
	return rows[:(Lanes-1)*stride+s.work], scratch[:s.work]
}

// gather copies column j of the rows to v[slots[j]].
func gather[T Float](v []Vector[T], rows []T, stride int, slots []int32) {
	for j, slot := range slots {
		column := &v[slot]
		for l := range column {
			column[l] = rows[l*stride+j]
		}
	}
}

// scatter undoes gather.
func scatter[T Float](v []Vector[T], rows []T, stride int, slots []int32) {
	for j, slot := range slots {
		for l, value := range &v[slot] {
			rows[l*stride+j] = value
		}
	}
}
