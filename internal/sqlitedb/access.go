package sqlitedb

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// access is a way for SQLite to read all that was committed to a database, and to
// leave its directory as it is. Left to itself, even a reader creates the log (-wal)
// and the log's index (-shm), and does not remove them. So the way depends on what is there:
//
//	no log mode, or a hot -journal   SQLite's own locks; it refuses a hot journal
//	-wal and -shm                    SQLite's own locks, with the index read-only
//	-wal alone                       a copy of both files, in which SQLite builds the index
//	log mode, and no -wal            the file alone, which is checked for changes afterwards
//
// The choice is made under a reader's lock. That excludes a writer in exclusive locking
// mode, which also has a -wal alone, and it keeps any other from removing the two files.
type access struct {
	path       string // for SQLite to open
	parameters string

	locked *os.File    // nil if SQLite's locks are enough
	dir    temp.Dir    // holds the copy
	before os.FileInfo // of a file that is read alone
}

func newAccess(ctx context.Context, path string) (*access, error) {
	path, err := filepath.EvalSymlinks(path) // the log lies beside the real file
	if err != nil {
		return nil, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	a := &access{path: path, locked: f}
	if err = lockShared(ctx, f); err == nil {
		err = a.choose(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, a.close())
	}
	return a, nil
}

func (a *access) choose(ctx context.Context) (err error) {
	hasLog := exists(a.path + "-wal")
	switch {
	case a.hasJournal(), !hasLog && !a.inLogMode():
		return a.unlock() // or a writer that waits for us would keep our connection out
	case !hasLog:
		a.parameters = "&immutable=1"
		a.before, err = a.locked.Stat()
		return err
	}
	if !exists(a.path + "-shm") {
		copied, err := a.copy(ctx)
		if err != nil {
			return err
		}
		if !exists(a.path + "-shm") { // so nobody opened the database meanwhile
			a.path = copied
			return a.unlock()
		}
	}
	a.parameters = "&readonly_shm=1"
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// hasJournal reports whether a change is under way, or was when its program ended.
// A journal that is kept after its change is empty, or begins with zeros.
func (a *access) hasJournal() bool {
	journal, err := os.Open(a.path + "-journal")
	if err != nil {
		return false
	}
	defer journal.Close()
	return byteAt(journal, 0) != 0
}

func (a *access) inLogMode() bool {
	const readVersion, withLog = 19, 2
	return byteAt(a.locked, readVersion) == withLog
}

// byteAt returns 0 if the byte cannot be read.
func byteAt(f *os.File, offset int64) byte {
	var b [1]byte
	_, _ = f.ReadAt(b[:], offset)
	return b[0]
}

// copy returns the path of a copy of the database and its log.
func (a *access) copy(ctx context.Context) (path string, err error) {
	if a.dir, err = temp.NewDir(); err != nil {
		return "", err
	}
	log, err := os.Open(a.path + "-wal")
	if err != nil {
		return "", err
	}
	defer log.Close()
	path = filepath.Join(a.dir.Path, "copy")
	if err := copyFile(ctx, path, a.locked); err != nil {
		return "", err
	}
	return path, copyFile(ctx, path+"-wal", log)
}

func copyFile(ctx context.Context, path string, from *os.File) error {
	const step = 16 << 20
	to, err := os.Create(path)
	if err != nil {
		return err
	}
	content := io.NewSectionReader(from, 0, math.MaxInt64)
	for err == nil {
		if err = ctx.Err(); err == nil {
			_, err = io.CopyN(to, content, step)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return errors.Join(err, to.Close())
}

// checkUnchanged fails if a program has moved its log into a file that is read alone.
func (a *access) checkUnchanged() error {
	if a.before == nil {
		return nil
	}
	now, err := a.locked.Stat()
	if err != nil || now.Size() != a.before.Size() || !now.ModTime().Equal(a.before.ModTime()) {
		return rows.Errorf(rows.ErrData, "the database changed while it was read").WithHint("Try again.")
	}
	return nil
}

func (a *access) unlock() error {
	if a.locked == nil {
		return nil
	}
	err := a.locked.Close()
	a.locked = nil
	return err
}

func (a *access) close() error { return errors.Join(a.unlock(), a.dir.Remove()) }
