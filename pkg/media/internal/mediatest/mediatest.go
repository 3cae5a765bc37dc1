// Package mediatest holds what the tests of media's packages share.
package mediatest

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// Must returns v, and panics on an error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WantError fails the test unless err holds all the parts.
func WantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// Noise returns an image of seeded random samples.
func Noise(width, height, channels, depth int) *pixel.Buffer {
	rng := rand.New(rand.NewPCG(uint64(width), uint64(channels)))
	m := pixel.New(width, height, channels, depth)
	for i := range width * height * channels {
		m.Set(i, uint16(rng.IntN(0xff00)+0x100))
	}
	return m
}
