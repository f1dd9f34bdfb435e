package converter

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// OpenFile is [record.Open] for a path that may be "-". The caller calls closeFile.
func OpenFile(path string) (f *record.File, closeFile func(), err error) {
	dir, paths, err := keepStdin([]string{path}, os.Stdin)
	if err != nil {
		return nil, nil, err
	}
	if f, err = record.Open(paths[0]); err != nil {
		if e, ok := errors.AsType[*rows.Error](err); ok {
			e.File = strings.Replace(e.File, filepath.Join(dir.Path, stdinName), "standard input", 1)
		}
		_ = dir.Remove() // err matters more
		return nil, nil, err
	}
	return f, func() {
		_ = f.Close() // nothing was written
		_ = dir.Remove()
	}, nil
}

const stdinName = "standard-input"

// keepStdin copies standard input, if it is among paths, to a file that can be
// read more than once. It returns the paths to use, and a directory to remove.
func keepStdin(paths []string, stdin io.Reader) (dir temp.Dir, kept []string, err error) {
	for _, path := range paths {
		if path == "-" && dir.Path == "" {
			if dir, err = temp.NewDir(); err != nil {
				return dir, nil, err
			}
			path = filepath.Join(dir.Path, stdinName)
			f, err := os.Create(path)
			if err == nil {
				err = copyAndClose(f, stdin)
			}
			if err != nil {
				return dir, nil, errors.Join(err, dir.Remove())
			}
		}
		kept = append(kept, path)
	}
	return dir, kept, nil
}
