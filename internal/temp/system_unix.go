//go:build unix

package temp

import (
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// duplicate returns a file that shares the descriptor's offset and its habit of
// appending. Opening /dev/fd/N again would, on Linux, start at the first byte.
func duplicate(descriptor int, name string) (*os.File, error) {
	fd, err := unix.FcntlInt(uintptr(descriptor), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return os.NewFile(uintptr(fd), name), nil
}

// inheritAccess gives f the owner, group, ACL and mode of the file at path, which
// it is to replace. What cannot be kept is made narrower, never wider, and then
// kept is false.
func inheritAccess(f *os.File, path string, old fs.FileInfo) (kept bool) {
	owner := old.Sys().(*syscall.Stat_t)
	groupKept := f.Chown(-1, int(owner.Gid)) == nil
	mode := old.Mode().Perm()
	acl := readACL(path)
	// An ACL's entry for "the group" would speak of other people in another group.
	aclKept := writeACL(f, nil) == nil && (acl == nil || groupKept && writeACL(f, acl) == nil)
	switch {
	case !aclKept:
		mode &= 0o700 // the group's bits were the ACL's mask, and an entry may have shut someone out
	case !groupKept:
		mode = forAnyGroup(mode)
	}
	_ = f.Chmod(mode)               // some file systems have no modes to keep
	_ = f.Chown(int(owner.Uid), -1) // only root may; the result is checked below
	info, err := f.Stat()
	if err != nil {
		return false
	}
	now := info.Sys().(*syscall.Stat_t)
	return aclKept && now.Uid == owner.Uid && now.Gid == owner.Gid
}

// forAnyGroup leaves the group and the others only what both had, since a change
// of group moves people from each class to the other.
func forAnyGroup(mode fs.FileMode) fs.FileMode {
	both := mode >> 3 & mode & 0o7
	return mode&0o700 | both<<3 | both
}
