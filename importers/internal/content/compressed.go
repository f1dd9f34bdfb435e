package content

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/zizu-records/zizu/record/archive"
	"github.com/zizu-records/zizu/record/rows"
)

const (
	// An input may expand to expansionRatio times its size, or to expansionFloor if that is more.
	expansionRatio = 200
	expansionFloor = 256 << 20

	maxLayers     = 3
	maxZstdWindow = 128 << 20 // what the zstd command allows unasked
)

// trimCompressor returns path without the extension of a compressor.
func trimCompressor(path string) string {
	ext := filepath.Ext(path)
	if slices.Contains([]string{".gz", ".zst", ".bz2"}, strings.ToLower(ext)) {
		return strings.TrimSuffix(path, ext)
	}
	return path
}

// decompressor returns the way to expand content that begins with head, or nil.
func decompressor(head []byte) func(*io.SectionReader) (io.ReadCloser, error) {
	switch {
	case bytes.HasPrefix(head, []byte(gzipMagic)):
		return openGzip
	case bytes.HasPrefix(head, []byte("\x28\xB5\x2F\xFD")),
		len(head) > 4 && head[0]&0xF0 == 0x50 && string(head[1:4]) == "\x2A\x4D\x18": // a skippable frame
		return openZstd
	case archive.Sniff(head):
		return func(r *io.SectionReader) (io.ReadCloser, error) { return archive.NewReader(r) }
	case len(head) > 10 && string(head[:3]) == "BZh" && string(head[4:10]) == "1AY&SY":
		return openBzip2
	}
	return nil
}

// expand replaces compressed content by what it holds.
func (c *Content) expand() error {
	for layer := 0; ; layer++ {
		open := decompressor(c.Head)
		if open == nil {
			return nil
		}
		if layer == maxLayers {
			return rows.Errorf(rows.ErrData, "it is compressed more than %d times over, which is the limit", maxLayers)
		}
		r, err := open(io.NewSectionReader(c.data, 0, c.Size))
		if err != nil {
			return badCompression(err)
		}
		c.Compressed = true
		err = c.spool(&expanding{r, c.expansionLimit()})
		_ = r.Close() // it can only repeat what Read said
		if err != nil {
			return err
		}
	}
}

func (c *Content) expansionLimit() int64 { return max(expansionFloor, expansionRatio*c.StoredSize) }

func errExpansion() error {
	return rows.Errorf(rows.ErrData, "it expands to more than %d MiB and %d times its size, which is the limit",
		expansionFloor>>20, expansionRatio).WithHint("If you trust the file, expand it first.")
}

// expanding reads from a decompressor, up to a limit.
type expanding struct {
	r    io.Reader
	left int64
}

func (e *expanding) Read(p []byte) (int, error) {
	n, err := e.r.Read(p)
	e.left -= int64(n)
	if e.left < 0 {
		return 0, errExpansion()
	}
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure
		err = badCompression(err)
	}
	return n, err
}

func badCompression(err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return rows.Errorf(rows.ErrData, "it needs a zstd window of more than %d MiB, which is the limit", maxZstdWindow>>20).
			WithHint("Expand it first, with zstd -d --long=31.")
	}
	_, known := errors.AsType[*rows.Error](err)
	_, system := errors.AsType[*fs.PathError](err)
	if known || system {
		return err
	}
	return rows.Errorf(rows.ErrData, "the compressed data is damaged or cut short: %s", err.Error())
}
