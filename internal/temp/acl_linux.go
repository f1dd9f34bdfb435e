package temp

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

const (
	aclAttribute      = "system.posix_acl_access"
	maxAttributeBytes = 64 << 10
)

// readACL returns a file's access control list as the kernel stores it, or nil.
func readACL(path string) []byte {
	acl := make([]byte, maxAttributeBytes)
	n, err := unix.Getxattr(path, aclAttribute, acl)
	if err != nil {
		return nil
	}
	return acl[:n]
}

// writeACL sets f's list. With nil it removes the one that f got from its directory.
func writeACL(f *os.File, acl []byte) error {
	if acl != nil {
		return unix.Fsetxattr(int(f.Fd()), aclAttribute, acl, 0)
	}
	_, err := unix.Fgetxattr(int(f.Fd()), aclAttribute, nil)
	if errors.Is(err, unix.ENODATA) || errors.Is(err, unix.ENOTSUP) {
		return nil
	}
	return unix.Fremovexattr(int(f.Fd()), aclAttribute)
}
