// Package filelock lets processes take turns at a file which each of them reads,
// and then replaces by renaming another onto it.
//
// The system drops a lock when its process ends, so none is ever left behind.
// Programs that only read the file need no lock, and are not held up.
package filelock

import (
	"context"
	"io"
	"time"
)

// Acquire waits until it has the lock on the file called path, which lasts until it
// is closed. If it has to wait, it first calls waiting, unless that is nil.
func Acquire(ctx context.Context, path string, waiting func()) (io.Closer, error) {
	const pause = 20 * time.Millisecond // polling, since a call that blocks could not heed ctx
	for {
		lock, err := tryLock(path)
		if lock != nil || err != nil {
			return lock, err
		}
		if waiting != nil {
			waiting()
			waiting = nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}
