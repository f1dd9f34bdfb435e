package temp

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// maxLinks is how many symbolic links a name may lead through, as on Linux.
const maxLinks = 40

// Place is where a name leads, whether or not a file is there yet.
type Place struct {
	Path string      // with every symbolic link followed; empty for a stream with no name
	Info fs.FileInfo // nil if nothing is there

	// open is set if the place is a descriptor, a device or a pipe.
	open func() (*os.File, error)
}

// Locate follows name to its place. A link to a missing file leads to where that
// file would be. A name such as /dev/stdout leads to the descriptor, and no further.
func Locate(name string) (Place, error) {
	info, err := os.Stat(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Place{}, err
	}
	path, err := follow(name)
	open := descriptorOpener(path)
	switch {
	case open != nil && info == nil:
		return Place{}, &fs.PathError{Op: "open", Path: name, Err: syscall.EBADF}
	case open == nil && info != nil && !info.Mode().IsRegular():
		return Place{Path: name, Info: info, open: opener(name, os.O_WRONLY)}, nil
	}
	return Place{Path: path, Info: info, open: open}, err
}

// follow is filepath.EvalSymlinks for a name whose last part may be missing. It stops at a descriptor.
func follow(name string) (string, error) {
	path := name
	for range maxLinks {
		// Split does not clean the path: "link/.." is the parent of the link's target.
		dir, base := filepath.Split(path)
		dir, err := realDir(dir + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, base)
		next, err := os.Readlink(path)
		isLink := err == nil
		if !isLink || descriptorOpener(path) != nil {
			return path, nil
		}
		path = next
		if !filepath.IsAbs(next) {
			path = dir + string(filepath.Separator) + next
		}
	}
	return "", &fs.PathError{Op: "open", Path: name, Err: syscall.ELOOP}
}

// realDir returns dir without links, or as it is if the text of a link does not
// tell where it leads, as that of /proc/PID/root does not.
func realDir(dir string) (string, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return "", err
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		if found, err := os.Stat(resolved); err == nil && os.SameFile(info, found) {
			return resolved, nil
		}
	}
	return dir, nil
}

// PlaceOf returns the place of a file that is open already, such as standard output.
func PlaceOf(f *os.File) (Place, error) {
	info, err := f.Stat()
	return Place{Info: info}, err
}

func opener(path string, flag int) func() (*os.File, error) {
	return func() (*os.File, error) { return os.OpenFile(path, flag, 0) }
}

// descriptorOpener returns nil unless path, whose directory has no links, names a descriptor.
func descriptorOpener(path string) func() (*os.File, error) {
	dir, number, _ := strings.Cut(path, "/fd/")
	process, ok := descriptorOwner(dir)
	if !ok || !isNumber(number) {
		return nil
	}
	descriptor, err := strconv.Atoi(number)
	if err != nil || process != "self" && process != strconv.Itoa(os.Getpid()) {
		return opener(path, os.O_WRONLY|os.O_APPEND) // another program's offset cannot be shared
	}
	return func() (*os.File, error) { return duplicate(descriptor, path) }
}

// descriptorOwner returns "self" or a process's number, if dir is /dev, /proc/self, /proc/N or /proc/N/task/M.
func descriptorOwner(dir string) (process string, ok bool) {
	if dir == "/dev" || dir == "/proc/self" {
		return "self", true
	}
	rest, inProc := strings.CutPrefix(dir, "/proc/")
	process, thread, hasThread := strings.Cut(rest, "/task/")
	return process, inProc && isNumber(process) && (!hasThread || isNumber(thread))
}

func isNumber(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// IsStream reports whether the place is written directly, with no way back, and
// not replaced by a new file.
func (p Place) IsStream() bool { return p.open != nil || p.Path == "" }

// SameFile reports whether p and q are one ordinary file, or would be once it
// has been made. Writing to a device or a pipe destroys nothing, so those never count.
func (p Place) SameFile(q Place) bool {
	if p.Info != nil || q.Info != nil {
		return os.SameFile(p.Info, q.Info) && p.Info.Mode().IsRegular()
	}
	if !sameName(filepath.Base(p.Path), filepath.Base(q.Path)) {
		return false
	}
	pDir, pErr := os.Stat(filepath.Dir(p.Path))
	qDir, qErr := os.Stat(filepath.Dir(q.Path))
	return pErr == nil && qErr == nil && os.SameFile(pDir, qDir)
}

// sameName goes by the usual file system of each kind of computer.
func sameName(a, b string) bool {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return strings.EqualFold(a, b)
	}
	return a == b
}
