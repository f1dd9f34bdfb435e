package importers

import (
	"bufio"
	"strconv"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// rejects is the file of broken rows. People open it in a spreadsheet, so it
// has a byte-order mark and guarded cells.
type rejects struct {
	file *temp.Output // nil if the caller gave a writer
	w    *bufio.Writer
}

// newRejects returns nil if the options ask for no rejects.
func newRejects(o Options) (*rejects, error) {
	r := &rejects{}
	switch {
	case o.RejectsTo != nil:
		r.w = bufio.NewWriter(o.RejectsTo)
	case o.Rejects != "":
		file, err := temp.NewOutput(o.Rejects, o.Force)
		if err != nil {
			return nil, err
		}
		r.file = file
		r.w = bufio.NewWriter(file)
	default:
		return nil, nil
	}
	_, _ = r.w.WriteString("\uFEFFfile,line,reason,text\r\n") // only buffered so far
	return r, nil
}

func checkMaxRejects(limit *int64, dropsBroken bool) error {
	switch {
	case limit == nil:
	case *limit < 0:
		return rows.Errorf(rows.ErrOption, "--max-rejects is %d, and cannot be negative", *limit)
	case *limit > 0 && !dropsBroken:
		return rows.Errorf(rows.ErrOption, "--max-rejects needs a place for the broken rows").WithHint("Pass --rejects FILE too.")
	}
	return nil
}

func (r *rejects) add(file string, line int64, reason string, text []byte) error {
	var record []byte
	for _, cell := range []string{file, strconv.FormatInt(line, 10), reason, showStrays(text)} {
		record = delimited.AppendField(record, delimited.Guard([]byte(cell)), ',')
		record = append(record, ',')
	}
	_, err := r.w.Write(append(record[:len(record)-1], "\r\n"...))
	return err
}

// showStrays returns text with each stray byte spelled out, as in \xA9.
func showStrays(text []byte) string {
	var shown []byte
	for len(text) > 0 {
		c, size := chars.Next(text)
		if utf8.ValidRune(c) {
			shown = append(shown, text[:size]...)
		} else {
			shown = append(shown, charset.Printable(text[:size])...)
		}
		text = text[size:]
	}
	return string(shown)
}

func (r *rejects) commit() error {
	err := r.w.Flush()
	if err != nil || r.file == nil {
		return err
	}
	return r.file.Commit()
}

// discard drops the file, unless it has been committed.
func (r *rejects) discard() {
	if r.file != nil {
		r.file.Discard()
	}
}
