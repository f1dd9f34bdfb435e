package webpage

import (
	"bytes"

	"github.com/zizu-records/zizu/record/rows"
)

// text gathers characters as a browser shows them: a run of white space is one
// space, and none at the start or the end of a line.
type text struct {
	data []byte
	gap  byte // a space or a line end that is due if more follows, or 0
}

func (t *text) reset() { *t = text{data: t.data[:0]} }

// add stops a little beyond the limit on a cell, so that it is seen to be passed.
func (t *text) add(s []byte, verbatim bool) {
	for len(s) > 0 && len(t.data) <= rows.MaxCellBytes {
		n := 0
		for n < len(s) && (verbatim || !isSpace(s[n])) {
			n++
		}
		if n == 0 {
			if t.gap == 0 {
				t.gap = ' '
			}
			s = s[1:]
			continue
		}
		if t.gap != 0 && !t.atLineStart() {
			t.data = append(t.data, t.gap)
		}
		t.gap = 0
		t.data = append(t.data, s[:n]...)
		s = s[n:]
	}
}

func isSpace(c byte) bool {
	return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f')
}

func (t *text) atLineStart() bool { return len(t.data) == 0 || t.data[len(t.data)-1] == '\n' }

func (t *text) breakLine() {
	t.gap = 0
	t.add([]byte{'\n'}, true)
}

func (t *text) endBlock() { t.gap = '\n' }

func (t *text) addBlock(s []byte) {
	t.endBlock()
	t.add(s, true)
	t.endBlock()
}

// value returns the text as a cell's. Pages fill an empty cell with &nbsp; or <br>
// to have its border drawn, and write ="007" to keep a spreadsheet from making it 7.
func (t *text) value() []byte {
	if len(t.data) == 0 || len(t.data) > rows.MaxCellBytes {
		return t.data
	}
	if isFiller(t.data) {
		return nil
	}
	inner, opens := bytes.CutPrefix(t.data, []byte(`="`))
	inner, closes := bytes.CutSuffix(inner, []byte(`"`))
	if opens && closes && !bytes.ContainsRune(inner, '"') {
		return inner
	}
	return bytes.TrimSuffix(t.data, []byte("\n")) // a last <br> begins no line
}

func isFiller(s []byte) bool {
	for _, c := range string(s) {
		if c != '\u00A0' && c != ' ' && c != '\n' {
			return false
		}
	}
	return true
}
