package content

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/flate"
)

const maxZipDirectory = 8 << 20 // bytes: some 100,000 members

// OpenZIP loads the directory of a ZIP file, be it an archive or a workbook.
func OpenZIP(r io.ReaderAt, size int64) (*zip.Reader, error) {
	directory := LimitDirectory(r, maxZipDirectory)
	z, err := zip.NewReader(directory, size)
	directory.Lift()
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is ever extracted by its name
		return nil, err
	}
	z.RegisterDecompressor(zip.Deflate, flate.NewReader)
	return z, nil
}

// A DirectoryReader gives a library only so much of a container while it
// loads the directory, which takes many times its size in memory.
type DirectoryReader struct {
	r           io.ReaderAt
	read, limit int64
}

// LimitDirectory returns r, which fails once more than limit bytes have been read.
func LimitDirectory(r io.ReaderAt, limit int64) *DirectoryReader {
	return &DirectoryReader{r: r, limit: limit}
}

// Lift ends the limit, once the directory is loaded.
func (d *DirectoryReader) Lift() { d.limit = math.MaxInt64 }

// ReadAt implements [io.ReaderAt].
func (d *DirectoryReader) ReadAt(p []byte, offset int64) (int, error) {
	d.read += int64(len(p))
	if d.read > d.limit {
		return 0, fmt.Errorf("its directory goes beyond the limit of %d KiB", d.limit>>10)
	}
	return d.r.ReadAt(p, offset)
}
