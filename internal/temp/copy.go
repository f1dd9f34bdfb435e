package temp

import (
	"errors"
	"io"
	"os"
	"path/filepath"
)

// Copy saves a stream as a file in a new directory, for code that must map it or
// read it twice. The caller removes the directory.
func Copy(r io.Reader, name string) (dir Dir, path string, err error) {
	if dir, err = NewDir(); err != nil {
		return Dir{}, "", err
	}
	f, err := create(dir, name, "temporary file")
	if err == nil {
		_, err = io.Copy(f, r)
		err = errors.Join(err, f.os.Close())
	}
	if err != nil {
		return Dir{}, "", errors.Join(err, dir.Remove())
	}
	return dir, filepath.Join(dir.Path, name), nil
}

// Input returns path, or for "-" that of a copy of standard input. The caller
// removes the directory, which is the zero Dir if there was no need for one.
func Input(path string) (dir Dir, readable string, err error) {
	if path != "-" {
		return Dir{}, path, nil
	}
	return Copy(os.Stdin, "standard input")
}
