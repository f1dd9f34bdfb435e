package sqlitedb

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// tryReadLock reports false if another holds the bytes. Where the file system has
// no locks, nobody does.
func tryReadLock(f *os.File, r byteRange) bool {
	at := windows.Overlapped{Offset: uint32(r.start)}
	err := windows.LockFileEx(windows.Handle(f.Fd()), windows.LOCKFILE_FAIL_IMMEDIATELY, 0, uint32(r.length), 0, &at)
	return !errors.Is(err, windows.ERROR_LOCK_VIOLATION)
}

func unlock(f *os.File, r byteRange) {
	at := windows.Overlapped{Offset: uint32(r.start)}
	_ = windows.UnlockFileEx(windows.Handle(f.Fd()), 0, uint32(r.length), 0, &at) // closing the file does it too
}
