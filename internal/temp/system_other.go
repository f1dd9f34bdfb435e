//go:build !unix

package temp

import (
	"errors"
	"io/fs"
	"os"
)

func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }

// inheritAccess keeps the mode. The rest comes from the directory.
func inheritAccess(f *os.File, _ string, old fs.FileInfo) (kept bool) {
	_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes to keep
	return true
}
