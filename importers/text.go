package importers

import (
	"bytes"
	"errors"
	"io"
	"iter"

	"github.com/zizu-records/zizu/record/charset"
)

const blockBytes = 64 << 10

// blocks cuts a stream into pieces of whole characters, and of whole lines where it can.
type blocks struct {
	src      io.Reader
	encoding *charset.Encoding
	buf      []byte
	cut      int // the previous block ended here
}

// next returns a block that is valid until the next call, or io.EOF.
func (b *blocks) next() ([]byte, error) {
	if b.buf == nil {
		b.buf = make([]byte, 0, blockBytes)
	}
	kept := copy(b.buf[:blockBytes], b.buf[b.cut:])
	n, err := io.ReadFull(b.src, b.buf[kept:blockBytes])
	b.buf = b.buf[:kept+n]
	switch {
	case err == nil:
		b.cut = boundary(b.encoding, b.buf)
	case len(b.buf) > 0 && (errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)):
		b.cut = len(b.buf)
	default:
		b.cut = len(b.buf)
		return nil, err
	}
	return b.buf[:b.cut], nil
}

// boundary returns a late place in the full block s that is within no character.
func boundary(e *charset.Encoding, s []byte) int {
	const longest = 4
	if e.Unit() == 2 {
		if e.CharLen(s[len(s)-longest:]) == longest {
			return len(s)
		}
		return len(s) - 2
	}
	for _, end := range []byte("\n\r") {
		if i := bytes.LastIndexByte(s, end); i >= 0 {
			return i + 1
		}
	}
	n := 0
	for n+longest <= len(s) {
		n += e.CharLen(s[n:])
	}
	return n
}

// decoder is a stream in some encoding, read as UTF-8.
type decoder struct {
	blocks
	text, unread []byte
}

func newDecoder(src io.Reader, e *charset.Encoding) *decoder {
	return &decoder{blocks: blocks{src: src, encoding: e}}
}

func (d *decoder) Read(p []byte) (int, error) {
	if len(d.unread) == 0 {
		block, err := d.next()
		if err != nil {
			return 0, err
		}
		d.text = d.encoding.Decode(d.text[:0], block)
		d.unread = d.text
	}
	n := copy(p, d.unread)
	d.unread = d.unread[n:]
	return n, nil
}

// lines yields the lines of s with their ends, which are CRs only if s has no LF.
func lines(s []byte) iter.Seq[[]byte] {
	if bytes.IndexByte(s, '\n') >= 0 {
		return bytes.Lines(s)
	}
	return bytes.SplitAfterSeq(bytes.TrimSuffix(s, []byte("\r")), []byte("\r"))
}

// firstLine returns the first line of s that matches, or nil, and how many lines it looked at.
func firstLine(s []byte, match func(line []byte) bool) (found []byte, n int64) {
	for line := range lines(s) {
		if n++; match(line) {
			return line, n
		}
	}
	return nil, n
}
