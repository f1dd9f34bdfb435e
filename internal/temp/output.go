package temp

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/zizu-records/zizu/record/rows"
)

// Output is a file that appears whole or not at all. It is written beside its
// final place, and Commit renames it there.
type Output struct {
	file
	dir     Dir    // zero for a device or a pipe, which is written directly
	target  string // the name, with symbolic links followed
	replace bool
}

// NewOutput begins the file called name. It refuses to overwrite a file unless
// replace is set. The caller should defer Discard.
func NewOutput(name string, replace bool) (*Output, error) {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		f, err := os.OpenFile(name, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		return &Output{file: file{f, name}}, nil
	}
	o := &Output{file: file{name: name}, target: name, replace: replace}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		o.target = target
	}
	if err := o.mayWrite(); err != nil {
		return nil, err
	}
	var err error
	if o.dir, err = newDir(filepath.Dir(o.target), ".zizu-"); err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			err = &fs.PathError{Op: "create", Path: name, Err: e.Err}
		}
		return nil, err
	}
	if o.file, err = create(o.dir, o.target, name); err != nil {
		return nil, errors.Join(err, o.dir.Remove())
	}
	return o, nil
}

func (o *Output) mayWrite() error {
	if _, err := os.Lstat(o.target); err == nil && !o.replace {
		return rows.InFile(o.name, rows.Errorf(rows.ErrOption, "the file exists").
			WithHint("Pass --force to replace it, or choose another name."))
	}
	return nil
}

// Path returns where the file lies until Commit, for code that must open it by
// name. It is empty if the output is a device or a pipe.
func (o *Output) Path() string {
	if o.dir.Path == "" {
		return ""
	}
	return filepath.Join(o.dir.Path, filepath.Base(o.target))
}

// Commit makes the file durable and moves it into place.
func (o *Output) Commit() error {
	if o.Path() == "" {
		return o.os.Close()
	}
	defer o.Discard()
	if old, err := os.Stat(o.target); err == nil {
		_ = o.os.Chmod(old.Mode().Perm()) // some file systems have no modes to keep
	}
	if err := errors.Join(step("sync"), o.os.Sync(), o.os.Close()); err != nil {
		return relabel(err, o.name)
	}
	if err := o.rename(); err != nil {
		return err
	}
	// Not every system can sync a directory, and the file is whole either way.
	if dir, err := os.Open(filepath.Dir(o.target)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return nil
}

func (o *Output) rename() error {
	if err := errors.Join(o.mayWrite(), step("rename")); err != nil {
		return err
	}
	live.Lock()
	defer live.Unlock()
	return os.Rename(o.Path(), o.target)
}

// Discard drops the output, unless it has been committed.
func (o *Output) Discard() {
	_ = o.os.Close() // closed already after Commit
	_ = o.dir.Remove()
}
