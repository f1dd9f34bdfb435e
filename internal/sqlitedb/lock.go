package sqlitedb

import (
	"context"
	"os"
	"time"

	"github.com/zizu-records/zizu/record/rows"
)

// SQLite's programs lock bytes of the database file that hold no data. A reader shares
// the lock on sharedBytes. A writer that wants the file to itself first takes pendingByte,
// which keeps new readers out, and then sharedBytes.
var (
	pendingByte = byteRange{1 << 30, 1}
	sharedBytes = byteRange{1<<30 + 2, 510}
)

type byteRange struct{ start, length int64 }

// patience is how long a reader waits for a writer.
var patience = 2 * time.Second

// lockShared takes the lock that any reader of SQLite takes, until f is closed.
// SQLite cannot do it for us, since it would go on to create files beside the database.
func lockShared(ctx context.Context, f *os.File) error {
	const pause = 10 * time.Millisecond
	for deadline := time.Now().Add(patience); !tryShared(f); {
		if time.Now().After(deadline) {
			return errLocked()
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
	return nil
}

func tryShared(f *os.File) bool {
	if !tryReadLock(f, pendingByte) {
		return false
	}
	defer unlock(f, pendingByte)
	return tryReadLock(f, sharedBytes)
}

func errLocked() error {
	return rows.Errorf(rows.ErrData, "the database is locked").
		WithHint("Try again when the program that is writing to it has finished.")
}
