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
	dir     Dir // zero for a descriptor, a device or a pipe, which is written directly
	target  string
	replace bool

	// AccessChanged is set by Commit if the owner, group or ACL of the replaced
	// file could not be kept.
	AccessChanged bool
}

// NewOutput begins the file called name. It refuses to overwrite a file unless
// replace is set. The caller should defer Discard.
func NewOutput(name string, replace bool) (*Output, error) {
	place, err := Locate(name)
	if err != nil {
		return nil, CannotCreate(name, err)
	}
	if place.IsStream() {
		f, err := place.open()
		if err != nil {
			return nil, relabel(err, name)
		}
		return &Output{file: file{f, name}}, nil
	}
	o := &Output{file: file{name: name}, target: place.Path, replace: replace}
	if err := o.mayWrite(); err != nil {
		return nil, err
	}
	if o.dir, err = newDir(os.MkdirTemp, filepath.Dir(o.target), ".zizu-"); err != nil {
		return nil, CannotCreate(name, err)
	}
	if o.file, err = create(o.dir, o.target, name); err != nil {
		return nil, errors.Join(err, o.dir.Remove())
	}
	return o, nil
}

// CannotCreate returns err as the reason why the file called name cannot be made.
func CannotCreate(name string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return &fs.PathError{Op: "create", Path: name, Err: err}
}

func (o *Output) mayWrite() error {
	if o.replace {
		return nil
	}
	if _, err := os.Lstat(o.target); err == nil {
		return rows.InFile(o.name, rows.Errorf(rows.ErrOption, "the file exists").
			WithHint("Pass --force to replace it, or choose another name."))
	}
	if _, err := os.Lstat(o.name); err == nil {
		return rows.InFile(o.name, rows.Errorf(rows.ErrOption, "this is a link to %s, which does not exist", o.target).
			WithHint("Pass --force to write that file, or choose another name."))
	}
	return nil
}

// Path returns where the file lies until Commit, for code that must open it by
// name. It is empty if the output is a descriptor, a device or a pipe.
func (o *Output) Path() string {
	if o.dir.Path == "" {
		return ""
	}
	return filepath.Join(o.dir.Path, filepath.Base(o.target))
}

// Fill takes the content from code that puts a new file of its own at [Output.Path].
func (o *Output) Fill(write func(path string) error) error {
	if err := o.os.Close(); err != nil {
		return relabel(err, o.name)
	}
	if err := write(o.Path()); err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == o.Path() {
			e.Path = o.name
		}
		return err
	}
	f, err := os.OpenFile(o.Path(), os.O_RDWR, 0)
	o.os = f
	return relabel(err, o.name)
}

// Commit makes the file durable and moves it into place.
func (o *Output) Commit() error { return Commit(o) }

// Discard drops the output, unless it has been committed.
func (o *Output) Discard() {
	_ = o.os.Close() // closed already after Commit
	_ = o.dir.Remove()
}
