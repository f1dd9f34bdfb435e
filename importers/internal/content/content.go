// Package content gives the bytes of an input, to be read at any place and as
// often as needed. What is piped, compressed or in an archive is copied to a scratch file.
package content

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

const headBytes = 8 << 10

// Content is an open input. Every read fails once its context is done, so a
// format that reads through it needs no test of its own.
type Content struct {
	Path       string // as the user gave it
	Head       []byte // the first 8 KiB
	Size       int64
	StoredSize int64 // on disk or in the pipe, before it was expanded
	Compressed bool

	ctx      context.Context
	data     io.ReaderAt
	onDisk   bool // the file at Path holds the content as it is
	progress atomic.Int64
	cleanups []func() error

	member  *Member   // if the content is one of an archive
	members []*Member // of that archive
}

// Open returns the content of the file at path, or of stdin if path is [Stdin].
func Open(ctx context.Context, path string, stdin io.Reader) (*Content, error) {
	c := &Content{Path: path, ctx: ctx}
	if err := c.load(stdin); err != nil {
		_ = c.Close() // the first error is the one to tell
		return nil, err
	}
	return c, nil
}

func (c *Content) load(stdin io.Reader) error {
	var err error
	if c.Path == Stdin {
		err = c.spool(stdin)
	} else {
		err = c.openFile()
	}
	if err != nil {
		return err
	}
	c.StoredSize = c.Size
	return c.expand()
}

func (c *Content) openFile() error {
	f, err := os.Open(c.Path)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return rows.Errorf(rows.ErrData, "%w", e.Err)
	}
	c.cleanups = append(c.cleanups, f.Close)
	info, err := f.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return rows.Errorf(rows.ErrData, "this is a directory").WithHint("Name the files in it.")
	case !info.Mode().IsRegular():
		return c.spool(f)
	}
	c.onDisk = true
	return c.use(f, info.Size())
}

// Replace makes what r yields the content, expanded if it is compressed.
func (c *Content) Replace(r io.Reader) error {
	if err := c.spool(r); err != nil {
		return err
	}
	return c.expand()
}

// spool makes what r yields the content.
func (c *Content) spool(r io.Reader) error {
	f, err := temp.NewFile()
	if err != nil {
		return err
	}
	c.cleanups = append(c.cleanups, f.Close)
	c.onDisk = false
	size, err := io.CopyBuffer(f, cancellable{c.ctx, r}, make([]byte, 256<<10))
	if err != nil {
		return err
	}
	return c.use(f, size)
}

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

func (c *Content) use(data io.ReaderAt, size int64) (err error) {
	c.data = data
	c.Size = size
	c.Head, err = c.Slice(0, headBytes)
	return err
}

// Ext returns the extension of the input's name, or of the member's, as [Ext] does.
func (c *Content) Ext() string {
	if c.member != nil {
		return Ext(c.member.Name)
	}
	return Ext(c.Path)
}

// Ext returns the extension of path in lower case, with the dot, not counting .gz and the like.
func Ext(path string) string { return strings.ToLower(filepath.Ext(trimCompressor(path))) }

// ReadAt implements [io.ReaderAt], and counts the bytes as progress.
func (c *Content) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := c.data.ReadAt(p, offset)
	c.progress.Add(int64(n))
	return n, err
}

// Reader returns the whole content, unbuffered.
func (c *Content) Reader() *io.SectionReader { return c.Section(0, c.Size) }

// Section returns the n bytes from offset, unbuffered.
func (c *Content) Section(offset, n int64) *io.SectionReader {
	return io.NewSectionReader(c, offset, n)
}

// Slice returns a copy of the n bytes from offset, or of as many as there are.
func (c *Content) Slice(offset, n int64) ([]byte, error) {
	b := make([]byte, min(n, c.Size-offset))
	_, err := io.ReadFull(c.Section(offset, n), b)
	return b, err
}

// File returns the path of a real file with the content, for a library that opens its own.
func (c *Content) File() (string, error) {
	if c.onDisk {
		return c.Path, nil
	}
	dir, path, err := temp.Copy(c.Reader(), "input")
	c.cleanups = append(c.cleanups, dir.Remove)
	return path, err
}

// Progress returns how many bytes have been read, up to Size.
func (c *Content) Progress() int64 { return min(c.progress.Load(), c.Size) }

// SetProgress sets that count: to 0 once the looking ahead is over, or to an
// estimate for a library that reads the [Content.File].
func (c *Content) SetProgress(n int64) { c.progress.Store(n) }

// Close releases the files, and removes the temporary ones. It may be called twice.
func (c *Content) Close() error {
	var err error
	for _, clean := range c.cleanups {
		err = errors.Join(err, clean())
	}
	c.cleanups = nil
	return err
}
