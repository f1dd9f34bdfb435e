package content

import (
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// Member is a file in a ZIP archive. Its name is only ever compared and shown:
// the bytes go to a scratch file that has no name of the archive's choosing.
type Member struct {
	Name   string // in UTF-8, with / after each directory
	Opened bool

	file  *zip.File
	limit int64 // of its expansion
}

// IsZIP reports whether the content begins as a ZIP file does.
func (c *Content) IsZIP() bool {
	for _, magic := range []string{"PK\x03\x04", "PK\x05\x06", "PK\x07\x08"} {
		if bytes.HasPrefix(c.Head, []byte(magic)) {
			return true
		}
	}
	return false
}

// Members lists the files of the ZIP archive that is the content.
func (c *Content) Members() ([]*Member, error) {
	z, err := OpenZIP(c.data, c.Size)
	if errors.Is(err, zip.ErrFormat) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, rows.Errorf(rows.ErrData, "the ZIP archive is damaged or cut short: it has no directory").
			WithHint("Download it again. If it is split into several files, unpack it first.")
	}
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, err
	}
	if err != nil {
		return nil, rows.Errorf(rows.ErrData, "the ZIP archive cannot be read: %s", err.Error())
	}
	z.RegisterDecompressor(bzip2Method, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	var members []*Member
	for i, name := range memberNames(z.File) {
		if !strings.HasSuffix(name, "/") {
			members = append(members, &Member{Name: name, file: z.File[i], limit: c.expansionLimit()})
		}
	}
	return members, nil
}

// Enter returns the content of m, which is one of the members of c. Its siblings
// can be opened for as long as c is open.
func (c *Content) Enter(m *Member, members []*Member) (*Content, error) {
	inner := &Content{Path: c.Path, StoredSize: c.StoredSize, Compressed: true, ctx: c.ctx, member: m, members: members}
	r, err := m.open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	if err := inner.Replace(r); err != nil {
		_ = inner.Close() // the first error is the one to tell
		return nil, err
	}
	return inner, nil
}

const bzip2Method = 12

func (m *Member) open() (io.ReadCloser, error) {
	const encrypted = 1 // among the flags
	if m.file.Flags&encrypted != 0 {
		return nil, rows.Errorf(rows.ErrData, "it is encrypted").WithHint("Unpack it with its password, and name the file.")
	}
	// Package zip holds a member to its declared size, so a bomb need not be inflated to be known.
	if m.file.UncompressedSize64 > uint64(m.limit) {
		return nil, errExpansion()
	}
	r, err := m.file.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, rows.Errorf(rows.ErrData, "it is compressed with %s, which cannot be read", methodName(m.file.Method)).
			WithHint("Unpack it with 7-Zip, and name the file.")
	}
	if err != nil {
		return nil, badCompression(err)
	}
	m.Opened = true
	return struct {
		io.Reader
		io.Closer
	}{&expanding{r, m.limit}, r}, nil
}

func methodName(method uint16) string {
	switch method {
	case 1:
		return "Shrink"
	case 6:
		return "Implode"
	case 9:
		return "Deflate64"
	case 14:
		return "LZMA"
	case 93:
		return "Zstandard"
	case 95:
		return "xz"
	case 98:
		return "PPMd"
	}
	return fmt.Sprintf("ZIP method %d", method)
}
