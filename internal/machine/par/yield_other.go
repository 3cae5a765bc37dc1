//go:build !linux

package par

import "runtime"

// yield lets other work run.
func yield() { runtime.Gosched() }
