package exporters

import (
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func createCSV(out *output) (writer, error) { return createDelimited(out, ',') }
func createTSV(out *output) (writer, error) { return createDelimited(out, '\t') }

type delimitedWriter struct {
	out       *output
	delimiter byte
	lineEnd   string
	field     []byte
}

func createDelimited(out *output, delimiter byte) (writer, error) {
	if err := out.useEncoding(""); err != nil {
		return nil, err
	}
	w := &delimitedWriter{out: out, delimiter: delimiter, lineEnd: "\n"}
	if out.opt.ForExcel {
		w.lineEnd = "\r\n"
	}
	// Excel takes UTF-8 for the local code page unless it is marked; UTF-16 is always marked.
	if out.encoding.Unit() == 2 || out.opt.ForExcel && out.report.Encoding == charset.UTF8.Name() {
		if err := w.put([]byte("\uFEFF")); err != nil {
			return nil, err
		}
	}
	return w, w.Write(rows.Strings(out.schema.Names()...))
}

func (w *delimitedWriter) Write(row rows.Row) (err error) {
	out := w.out
	line := out.w.AvailableBuffer()
	for i, v := range row.Values {
		text := v.Data
		if v.Kind != rows.Text {
			text = out.cellText(v, i)
		} else if delimited.Runs(text) {
			text = w.guard(text, i)
		}
		last := i == len(row.Values)-1
		if out.unchanged(text) {
			line = w.appendField(line, text, last)
			continue
		}
		w.field = w.appendField(w.field[:0], text, last)
		if line, err = out.encode(line, w.field, i); err != nil {
			return err
		}
	}
	_, err = out.w.Write(line)
	return err
}

// appendField adds text to dst in UTF-8, quoted as needed, and what follows it.
func (w *delimitedWriter) appendField(dst, text []byte, last bool) []byte {
	switch {
	case w.out.row == 0:
		dst = delimited.AppendName(dst, text)
	case len(w.out.schema.Columns) == 1:
		dst = delimited.AppendSole(dst, text)
	default:
		dst = delimited.AppendField(dst, text, w.delimiter)
	}
	if last {
		return append(dst, w.lineEnd...)
	}
	return append(dst, w.delimiter)
}

// guard deals with text that a spreadsheet would run.
func (w *delimitedWriter) guard(text []byte, column int) []byte {
	if w.out.opt.ForExcel {
		w.out.warn("guarded cells", column, "got an apostrophe in front, so that a spreadsheet will not run it")
		return delimited.Guard(text)
	}
	w.out.warn("cells that a spreadsheet would run", column, "a spreadsheet would run this as a formula; --for-excel guards such cells")
	return text
}

func (w *delimitedWriter) put(text []byte) error {
	encoded, err := w.out.encode(nil, text, 0)
	if err == nil {
		_, err = w.out.w.Write(encoded)
	}
	return err
}

func (w *delimitedWriter) Close() error { return nil }
