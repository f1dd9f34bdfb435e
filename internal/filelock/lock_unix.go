//go:build unix

package filelock

import (
	"io"
	"os"

	"github.com/gofrs/flock"
)

// tryLock returns nil if another has the lock.
//
// The lock is on the file itself, and not on its name. The last holder may have replaced
// the file since it was opened here, so the lock counts only if the name still leads to it.
func tryLock(path string) (io.Closer, error) {
	lock := flock.New(path, flock.SetFlag(os.O_RDWR)) // NFS locks only what is open for writing
	locked, err := lock.TryLock()
	if !locked {
		return nil, err
	}
	if !isAt(lock, path) {
		return nil, lock.Close()
	}
	return lock, nil
}

func isAt(lock *flock.Flock, path string) bool {
	held, heldErr := lock.Stat()
	named, namedErr := os.Stat(path)
	return heldErr == nil && namedErr == nil && os.SameFile(held, named)
}
