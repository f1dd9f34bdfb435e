package tree

import (
	"bytes"
	"errors"
	"io"
)

// maxTape is how much text a tape keeps at least, unless it is released.
const maxTape = 16 << 20

// A tape reads a text and keeps its latest part. So the parsers deal only in
// offsets, and the tape turns those into line numbers and the text of broken rows.
type tape struct {
	r   io.Reader
	err error // of r, other than io.EOF

	buf   []byte
	kept  []byte // the end of buf
	start int64  // the offset of kept
	lines int64  // that end before it
}

func (t *tape) Read(p []byte) (int, error) {
	n, err := t.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		t.err = err
	}
	if len(t.kept) > 2*maxTape {
		t.lineAt(t.start + maxTape)
	}
	// Moving what is kept only when most is released makes the cost linear.
	if len(t.kept) <= len(t.buf)/2 {
		t.buf = t.buf[:copy(t.buf, t.kept)]
	}
	released := len(t.buf) - len(t.kept)
	t.buf = append(t.buf, p[:n]...)
	t.kept = t.buf[released:]
	return n, err
}

// release is a cheap way to let go of the text before offset, in its own time.
func (t *tape) release(offset int64) {
	const batch = 64 << 10
	if offset-t.start > batch {
		t.lineAt(offset)
	}
}

// lineAt returns the number of the line at offset, and releases the text before it.
func (t *tape) lineAt(offset int64) int64 {
	n := t.index(offset)
	t.lines += int64(bytes.Count(t.kept[:n], []byte("\n")))
	t.kept = t.kept[n:]
	t.start += n
	return t.lines + 1
}

// text returns what is still kept between two offsets.
func (t *tape) text(start, end int64) []byte { return t.kept[t.index(start):t.index(end)] }

func (t *tape) index(offset int64) int64 { return min(max(offset-t.start, 0), int64(len(t.kept))) }
