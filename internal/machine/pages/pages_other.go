//go:build !linux

package pages

// Make returns n zeros.
func Make[T Number](n int) []T { return make([]T, n) }

// Borrow returns n zeros that last until release is called.
func Borrow[T Number](n int) (zeros []T, release func()) { return make([]T, n), func() {} }

// Expect does nothing here.
func Expect(int) {}
