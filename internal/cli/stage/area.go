package stage

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
)

const (
	areaPrefix = ".proxproj-partial-"
	lockName   = "lock"

	// Some cluster file systems keep locks per machine, so another machine's
	// area counts as abandoned only when it is older than any job.
	foreignAge = 14 * 24 * time.Hour

	// An area gets its lock an instant after it is made.
	unlockedAge = time.Minute
)

// An area is a hidden folder of unfinished outputs. Its owner holds a lock in
// it, which the kernel drops however the owner ends; that is how a later run
// tells the area of a killed process from that of a running one. On a file system
// that machines can share, the lock's file names the owner's kernel.
type area struct {
	dir  string
	lock *os.File
}

// localPrefix begins the names of this machine's areas.
var localPrefix = sync.OnceValue(func() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("%s%08x-", areaPrefix, crc32.ChecksumIEEE([]byte(host)))
})

func newArea(parent string) (*area, error) {
	dir, err := os.MkdirTemp(parent, localPrefix())
	if err != nil {
		return nil, err
	}
	// The lock gets its name once it is held, so no sweep finds it free. Where
	// locks do not work, no sweep can take it either.
	lock, err := os.Create(filepath.Join(dir, lockName+".new"))
	if err != nil {
		_ = os.Remove(dir)
		return nil, err
	}
	a := &area{dir: dir, lock: lock}
	_ = tryLock(lock)
	if !isUnshared(dir) {
		_, _ = lock.WriteString(kernelID()) // without which the area is only kept longer
	}
	if err := os.Rename(lock.Name(), filepath.Join(dir, lockName)); err != nil {
		a.remove()
		return nil, err
	}
	return a, nil
}

func (a *area) remove() {
	_ = a.lock.Close() // first, since NFS cannot remove a folder with an open file
	_ = os.RemoveAll(a.dir)
}

func tryLock(f *os.File) error { return syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) }

// sweep removes the areas that killed processes left in parent.
func sweep(parent string) {
	folder, err := os.Open(parent)
	if err != nil {
		return
	}
	defer folder.Close()
	names, _ := folder.Readdirnames(0)
	for _, name := range names {
		if strings.HasPrefix(name, areaPrefix) && abandoned(filepath.Join(parent, name)) {
			_ = os.RemoveAll(filepath.Join(parent, name))
		}
	}
}

// seesLock reports whether this machine would see the lock of an area's owner. The
// host name alone does not tell, as each container has its own.
func seesLock(dir string) bool {
	owner, _ := os.ReadFile(filepath.Join(dir, lockName))
	if len(owner) == 0 && isUnshared(dir) {
		return true
	}
	return strings.HasPrefix(filepath.Base(dir), localPrefix()) || len(owner) > 0 && string(owner) == kernelID()
}

func abandoned(dir string) bool {
	info, err := os.Lstat(dir)
	if err != nil || !info.IsDir() {
		return false
	}
	age := time.Since(info.ModTime())
	if age < foreignAge && !seesLock(dir) {
		return false
	}
	lock, err := os.OpenFile(filepath.Join(dir, lockName), os.O_RDWR, 0)
	if err != nil {
		return errors.Is(err, fs.ErrNotExist) && age > unlockedAge
	}
	defer lock.Close()
	return tryLock(lock) == nil
}
