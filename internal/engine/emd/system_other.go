//go:build !linux

package emd

import "runtime"

// yield lets other work run.
func yield() { runtime.Gosched() }
