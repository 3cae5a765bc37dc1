//go:build !linux

package stage

import "errors"

func exchange(_, _ string) error { return errors.ErrUnsupported }

func kernelID() string { return "" }

func isUnshared(string) bool { return false }

var mountTable = func() string { return "" }
