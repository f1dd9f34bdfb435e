package sqlitedb

import "golang.org/x/sys/unix"

// This lock belongs to the open file and not to the process. So it heeds a writer in
// our own process, and outlasts the closing of the file's other descriptors.
const setLockCommand = unix.F_OFD_SETLK
