//go:build !linux

package transport

import "runtime"

// yield lets other work run.
func yield() { runtime.Gosched() }
