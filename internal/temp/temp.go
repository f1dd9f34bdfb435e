// Package temp owns every temporary file: scratch space, and outputs that are
// not whole yet. Each lies in a directory that only the user can enter, and one
// call removes them all when a signal ends the program.
//
// On Windows an output's directory is the exception. A file keeps its access when it is
// moved, so that directory inherits the access that the finished output is to have.
package temp

import (
	"errors"
	"os"
	"sync"
)

var live = struct {
	sync.Mutex
	dirs  map[string]bool
	undos map[*func()]bool
}{dirs: map[string]bool{}, undos: map[*func()]bool{}}

// Dir is a private temporary directory.
type Dir struct{ Path string }

// NewDir makes a directory in the system's place for temporary files.
func NewDir() (Dir, error) { return newDir(makePrivateDir, os.TempDir(), "zizu-") }

func newDir(mkdir func(parent, prefix string) (string, error), parent, prefix string) (Dir, error) {
	if err := step("mkdir"); err != nil {
		return Dir{}, err
	}
	live.Lock()
	defer live.Unlock()
	path, err := mkdir(parent, prefix)
	if err != nil {
		return Dir{}, err
	}
	live.dirs[path] = true
	return Dir{path}, nil
}

// Remove deletes the directory and its content. It may be called twice.
func (d Dir) Remove() error {
	live.Lock()
	defer live.Unlock()
	if !live.dirs[d.Path] {
		return nil
	}
	delete(live.dirs, d.Path)
	return os.RemoveAll(d.Path)
}

// OnExit has [Exit] call undo, until forget is called. It is for unfinished work
// that lies in no temporary file, such as a transaction. Undo runs beside that
// work, and must neither make nor remove a temporary file.
func OnExit(undo func()) (forget func()) {
	live.Lock()
	defer live.Unlock()
	live.undos[&undo] = true
	return func() {
		live.Lock()
		defer live.Unlock()
		delete(live.undos, &undo)
	}
}

// Exit removes every temporary file and ends the program. It keeps the lock to
// the end, so that other goroutines can neither make more nor commit an output.
func Exit(code int) {
	live.Lock()
	for undo := range live.undos {
		(*undo)()
	}
	for dir := range live.dirs {
		_ = os.RemoveAll(dir) // there is nobody left to tell
	}
	os.Exit(code)
}

// File is a scratch file that disappears when it is closed.
type File struct {
	file
	dir Dir
}

// NewFile makes a scratch file. It has no name that could be opened again.
func NewFile() (*File, error) {
	dir, err := NewDir()
	if err != nil {
		return nil, err
	}
	f, err := create(dir, "scratch", "temporary file")
	if err != nil {
		return nil, errors.Join(err, dir.Remove())
	}
	// An open file outlives its name, and then not even SIGKILL leaves it behind.
	if os.Remove(f.os.Name()) == nil {
		_ = os.Remove(dir.Path) // Close tries again
	}
	return &File{f, dir}, nil
}

// Close removes the file.
func (f *File) Close() error { return errors.Join(f.os.Close(), f.dir.Remove()) }
