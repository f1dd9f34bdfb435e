//go:build unix

package sqlitedb

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// tryReadLock reports false if another holds the bytes. Where the file system has
// no locks, nobody does.
func tryReadLock(f *os.File, r byteRange) bool {
	err := setLock(f, unix.F_RDLCK, r)
	return !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EACCES)
}

func unlock(f *os.File, r byteRange) {
	_ = setLock(f, unix.F_UNLCK, r) // closing the file does it too
}

func setLock(f *os.File, kind int16, r byteRange) error {
	lock := unix.Flock_t{Type: kind, Start: r.start, Len: r.length}
	err := unix.FcntlFlock(f.Fd(), setLockCommand, &lock)
	if errors.Is(err, unix.EINVAL) { // an old kernel
		return unix.FcntlFlock(f.Fd(), unix.F_SETLK, &lock)
	}
	return err
}
