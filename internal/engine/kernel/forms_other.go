//go:build !amd64

package kernel

func vectorForms() []forms { return nil }
