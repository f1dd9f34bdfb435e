package temp

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Fault is set by tests. It runs before each mkdir, write, sync and rename, and
// fails the step by returning an error.
var Fault func(op string) error

func step(op string) error {
	if Fault == nil {
		return nil
	}
	return Fault(op)
}

// file is an open temporary file, whose errors give the name that the user knows.
type file struct {
	os   *os.File
	name string
}

// create leaves privacy to the directory, so that an output gets the usual mode.
func create(dir Dir, base, name string) (file, error) {
	root, err := os.OpenRoot(dir.Path) // on Windows, its files can be removed while open
	if err != nil {
		return file{}, relabel(err, name)
	}
	defer root.Close()
	f, err := root.OpenFile(filepath.Base(base), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	return file{f, name}, relabel(err, name)
}

func relabel(err error, name string) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: e.Op, Path: name, Err: e.Err}
	}
	return err
}

func (f file) Write(p []byte) (int, error) {
	if err := step("write"); err != nil {
		return 0, err
	}
	n, err := f.os.Write(p)
	return n, relabel(err, f.name)
}

func (f file) ReadAt(p []byte, off int64) (int, error) {
	n, err := f.os.ReadAt(p, off)
	return n, relabel(err, f.name)
}
