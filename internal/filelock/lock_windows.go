package filelock

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/windows"
)

// tryLock returns nil if another has the lock.
//
// Windows cannot replace a file that is open. So the lock is a second file beside it,
// which only one process can have open, and which the system deletes when that closes it.
// A lock from package flock would leave that file behind.
func tryLock(path string) (io.Closer, error) {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, err
	}
	name := target + ".zizu-lock"
	wideName, err := windows.UTF16PtrFromString(name)
	if err != nil {
		return nil, err
	}
	// Access is denied for good in a directory that is not ours, but also for the moment in which the last lock is being deleted.
	const tries = 50
	for try := 1; ; try++ {
		handle, err := windows.CreateFile(wideName, windows.GENERIC_WRITE, 0, nil, windows.OPEN_ALWAYS, windows.FILE_FLAG_DELETE_ON_CLOSE, 0)
		switch {
		case err == nil:
			return os.NewFile(uintptr(handle), name), nil
		case errors.Is(err, windows.ERROR_SHARING_VIOLATION), errors.Is(err, windows.ERROR_DELETE_PENDING):
			return nil, nil
		case !errors.Is(err, windows.ERROR_ACCESS_DENIED) || try == tries:
			return nil, &os.PathError{Op: "lock", Path: path, Err: err}
		}
		time.Sleep(10 * time.Millisecond)
	}
}
