package temp

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// Commit puts all of the outputs in place, or none of them.
//
// No system renames several files in one step. So all that is slow or likely to
// fail comes first, and then the renames follow each other with signals held
// off. Until the last has succeeded, each replaced file keeps a second name, by
// which it can be put back.
func Commit(outputs ...*Output) error { return CommitWith(nil, outputs...) }

// CommitWith is [Commit] with a last step, such as the end of a transaction. That
// runs after the renames, which are undone if it fails. It may be nil, and must
// neither make nor remove a temporary file.
func CommitWith(last func() error, outputs ...*Output) error {
	var files []*Output
	for _, o := range outputs {
		defer o.Discard()
		if err := o.finish(); err != nil {
			return err
		}
		if o.Path() != "" {
			files = append(files, o)
		}
	}
	if err := renameAll(files, last); err != nil {
		return err
	}
	for _, o := range files {
		// Not every system can sync a directory, and the file is whole either way.
		if dir, err := os.Open(filepath.Dir(o.target)); err == nil {
			_ = dir.Sync()
			_ = dir.Close()
		}
	}
	return nil
}

// finish leaves the file closed, durable and ready for its place.
func (o *Output) finish() error {
	if o.Path() == "" {
		return relabel(o.os.Close(), o.name)
	}
	if old, err := os.Stat(o.target); err == nil {
		if !old.Mode().IsRegular() {
			return fmt.Errorf("%s is no longer an ordinary file", o.name)
		}
		o.AccessChanged = !inheritAccess(o.os, o.target, old)
	}
	return relabel(errors.Join(step("sync"), o.os.Sync(), o.os.Close()), o.name)
}

// A move is the renaming of one output, with what it takes to undo it.
type move struct {
	*Output
	backup string // the replaced file's second name, if it has one
	done   bool
}

func renameAll(outputs []*Output, last func() error) error {
	live.Lock()
	defer live.Unlock()
	var moves []*move
	for i, o := range outputs {
		m := &move{Output: o}
		moves = append(moves, m)
		isLast := i == len(outputs)-1 && last == nil
		if err := m.do(isLast); err != nil {
			return undoAll(moves, err)
		}
	}
	if last == nil {
		return nil
	}
	if err := last(); err != nil {
		return undoAll(moves, err)
	}
	return nil
}

// undoAll returns the cause, with whatever could not be undone.
func undoAll(moves []*move, cause error) error {
	for _, m := range slices.Backward(moves) {
		cause = errors.Join(cause, m.undo())
	}
	return cause
}

func (m *move) do(isLast bool) error {
	if err := m.mayWrite(); err != nil {
		return err
	}
	if _, err := os.Lstat(m.target); err == nil && !isLast {
		if err := m.backUp(); err != nil {
			return err
		}
	}
	if err := step("rename"); err != nil {
		return err
	}
	if err := os.Rename(m.Path(), m.target); err != nil {
		return m.cannotReplace(err)
	}
	m.done = true
	return nil
}

// backUp prefers a hard link, which leaves no moment without a file at the target.
func (m *move) backUp() error {
	backup := filepath.Join(m.dir.Path, "replaced")
	if backup == m.Path() {
		backup += "-file"
	}
	if os.Link(m.target, backup) != nil {
		if err := os.Rename(m.target, backup); err != nil {
			return m.cannotReplace(err)
		}
	}
	m.backup = backup
	return nil
}

func (m *move) cannotReplace(err error) error {
	return &os.PathError{Op: "replace", Path: m.name, Err: errors.Unwrap(err)}
}

func (m *move) undo() error {
	switch {
	case m.backup != "":
		if err := os.Rename(m.backup, m.target); err != nil {
			delete(live.dirs, m.dir.Path) // it may hold the only copy
			return fmt.Errorf("the old %s could not be put back, and is now %s: %w", m.name, m.backup, errors.Unwrap(err))
		}
	case m.done:
		return os.Remove(m.target)
	}
	return nil
}
