package stage

import (
	"os"
	"slices"
	"sync"

	"golang.org/x/sys/unix"
)

// exchange swaps two names in one step.
func exchange(a, b string) error {
	return unix.Renameat2(unix.AT_FDCWD, a, unix.AT_FDCWD, b, unix.RENAME_EXCHANGE)
}

// kernelID is the same in all the containers of a machine, until it starts again.
var kernelID = sync.OnceValue(func() string {
	id, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	return string(id)
})

// isUnshared reports whether dir is on a file system that only one kernel can have
// mounted.
func isUnshared(dir string) bool {
	const zfs = 0x2fc12fc1
	var fs unix.Statfs_t
	return unix.Statfs(dir, &fs) == nil && slices.Contains([]uint32{
		unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, zfs,
		unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC, unix.MSDOS_SUPER_MAGIC, unix.EXFAT_SUPER_MAGIC,
	}, uint32(fs.Type))
}

// mountTable is in the layout of /proc/self/mountinfo.
var mountTable = sync.OnceValue(func() string {
	table, _ := os.ReadFile("/proc/self/mountinfo")
	return string(table)
})
