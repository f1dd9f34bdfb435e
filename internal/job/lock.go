package job

import (
	"context"

	"github.com/zizu-records/zizu/internal/filelock"
)

// Lock waits for its turn at a file that the job will read and then replace, as
// [filelock.Acquire] does. The turn lasts until the outermost job has committed or
// been discarded, since only then is the new file in place.
func (j *Job) Lock(ctx context.Context, path string, waiting func()) error {
	if j.outer != nil {
		return j.outer.Lock(ctx, path, waiting)
	}
	lock, err := filelock.Acquire(ctx, path, waiting)
	if err == nil {
		j.locks = append(j.locks, lock)
	}
	return err
}

func (j *Job) unlock() {
	for _, lock := range j.locks {
		_ = lock.Close() // nothing was written through it
	}
	j.locks = nil
}
