package par

import "golang.org/x/sys/unix"

// yield lets another thread run. The one that a spinning thread waits for may
// have been put on the same core.
func yield() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }
