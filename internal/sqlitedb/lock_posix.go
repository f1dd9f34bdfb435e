//go:build unix && !linux

package sqlitedb

import "golang.org/x/sys/unix"

const setLockCommand = unix.F_SETLK
