// Package pages allocates large arrays in huge pages, where the system has
// them. Faulting in fresh memory by small pages can take longer than a whole
// solve, above all in a virtual machine.
package pages

// Number is an element that holds no pointer.
type Number interface {
	~uint16 | ~float32 | ~float64
}
