// Package textio reads text in any encoding as blocks, as lines or as UTF-8,
// and makes the quick tests that every byte of an input passes through.
package textio

import (
	"bytes"
	"errors"
	"io"
	"iter"

	"github.com/zizu-records/zizu/record/charset"
)

// BlockBytes is the size of the largest block.
const BlockBytes = 64 << 10

// Blocks cuts a stream into pieces of whole characters, and of whole lines where it can.
type Blocks struct {
	src      io.Reader
	encoding *charset.Encoding
	buf      []byte
	cut      int  // the previous block ended here
	inRun    bool // that was within a run of Chinese in cp937
}

// NewBlocks returns the blocks of src, which is in the encoding e.
func NewBlocks(src io.Reader, e *charset.Encoding) *Blocks {
	return &Blocks{src: src, encoding: e, buf: make([]byte, 0, BlockBytes)}
}

// Next returns a block that is valid until the next call, or io.EOF.
func (b *Blocks) Next() ([]byte, error) {
	if b.inRun {
		b.cut--
		b.buf[b.cut] = hostShiftOut
		b.inRun = false
	}
	kept := copy(b.buf[:BlockBytes], b.buf[b.cut:])
	n, err := io.ReadFull(b.src, b.buf[kept:BlockBytes])
	b.buf = b.buf[:kept+n]
	b.cut = len(b.buf)
	atEnd := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	switch {
	case err == nil && isHost(b.encoding):
		b.cut, b.inRun = hostBoundary(b.buf)
	case err == nil:
		b.cut = boundary(b.encoding, b.buf)
	case !atEnd || len(b.buf) == 0:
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
		i := bytes.LastIndexByte(s, end)
		if i >= 0 {
			return i + 1
		}
	}
	n := 0
	for n+longest <= len(s) {
		n += e.CharLen(s[n:])
	}
	return n
}

// NewDecoder returns src, which is in the encoding e, as UTF-8.
func NewDecoder(src io.Reader, e *charset.Encoding) io.Reader {
	return &decoder{blocks: NewBlocks(src, e)}
}

type decoder struct {
	blocks *Blocks
	text   []byte // the current block, decoded
	unread []byte // the end of text

	begun      bool
	endsWithNL bool // see [hostNL]
}

func (d *decoder) Read(p []byte) (int, error) {
	for len(d.unread) == 0 {
		block, err := d.blocks.Next()
		if err != nil {
			return 0, err
		}
		if !d.begun {
			d.begun = true
			d.endsWithNL = endsLinesWithNL(d.blocks.encoding, block)
		}
		if d.endsWithNL {
			replaceNL(block)
		}
		d.text = d.blocks.encoding.Decode(d.text[:0], block)
		d.unread = d.text
	}
	n := copy(p, d.unread)
	d.unread = d.unread[n:]
	return n, nil
}

// Lines yields the lines of s with their ends, which are CRs only if s has no LF.
func Lines(s []byte) iter.Seq[[]byte] {
	if bytes.IndexByte(s, '\n') >= 0 {
		return bytes.Lines(s)
	}
	return bytes.SplitAfterSeq(bytes.TrimSuffix(s, []byte("\r")), []byte("\r"))
}

// FirstLine returns the first line of s that matches, or nil, and how many lines it looked at.
func FirstLine(s []byte, match func(line []byte) bool) (found []byte, n int64) {
	for line := range Lines(s) {
		n++
		if match(line) {
			return line, n
		}
	}
	return nil, n
}
