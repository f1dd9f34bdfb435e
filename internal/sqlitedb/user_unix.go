//go:build unix

package sqlitedb

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// findUser describes another program that has a lock on the database at path, or
// has it open for writing. It returns "" if it finds none.
func findUser(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	// SQLite locks these bytes during a transaction, and in WAL mode until it closes the file.
	const firstLockByte, lockBytes = 1 << 30, 512
	lock := unix.Flock_t{Type: unix.F_WRLCK, Whence: io.SeekStart, Start: firstLockByte, Len: lockBytes}
	if unix.FcntlFlock(f.Fd(), unix.F_GETLK, &lock) == nil && lock.Type != unix.F_UNLCK {
		return describeProcess(int(lock.Pid))
	}
	if pid, ok := findWriter(f); ok {
		return describeProcess(pid)
	}
	return ""
}

// findWriter looks for an idle connection, which holds no lock, among the
// descriptors that /proc shows. Without /proc it finds none.
func findWriter(f *os.File) (pid int, ok bool) {
	path, err := os.Readlink(fmt.Sprintf("/proc/self/fd/%d", f.Fd()))
	if err != nil {
		return 0, false
	}
	descriptors, _ := filepath.Glob("/proc/[0-9]*/fd/*") // the pattern is well formed
	for _, descriptor := range descriptors {
		if target, err := os.Readlink(descriptor); err != nil || target != path {
			continue
		}
		// The link's own mode tells how the file was opened. A connection reads and writes.
		const readWrite = 0o600
		link, err := os.Lstat(descriptor)
		if err != nil || link.Mode()&readWrite != readWrite {
			continue
		}
		pid, err := strconv.Atoi(strings.Split(descriptor, "/")[2])
		if err == nil && pid != os.Getpid() {
			return pid, true
		}
	}
	return 0, false
}

func describeProcess(pid int) string {
	if pid <= 0 { // on another computer, or in another container
		return "another program"
	}
	name, err := os.ReadFile(fmt.Sprintf("/proc/%d/comm", pid))
	if err != nil {
		return fmt.Sprintf("process %d", pid)
	}
	return fmt.Sprintf("%s (process %d)", strings.TrimSpace(string(name)), pid)
}
