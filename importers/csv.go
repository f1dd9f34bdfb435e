package importers

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/record/rows"
)

// family returns one name for csv and tsv, which differ only in their delimiter.
func family(format string) string {
	if format == "tsv" {
		return "csv"
	}
	return format
}

// delimitedText is an input of CSV or the like.
type delimitedText struct {
	in      *input
	text    text
	sepLine bool // the first line is Excel's "sep=;"
}

func openDelimited(in *input) (reader, error) {
	text, err := in.detectText()
	if err != nil {
		return nil, err
	}
	declared := declaredDelimiter(text.encoding.Decode(nil, in.head[text.bom:min(len(in.head), 64)]))
	d := delimitedText{in: in, text: text, sepLine: declared != ""}
	delimiter := cmp.Or(in.opt.Delimiter, declared)
	if delimiter == "" {
		if delimiter, err = d.detectDelimiter(); err != nil {
			return nil, err
		}
	}
	in.report.Format = "csv"
	if delimiter == "\t" {
		in.report.Format = "tsv"
	} else {
		in.flag("--delimiter", delimiter)
	}
	in.flag("--from", in.report.Format)
	r, err := openGrid(in, d.grid(delimiter))
	if err != nil {
		return nil, err
	}
	return r, d.suspectFixedWidth(r.Schema())
}

const layoutHint = "If these are records of fixed width, pass --layout FILE."

// suspectFixedWidth speaks up for fixed-width text, which reads as one column or as one huge name.
func (d delimitedText) suspectFixedWidth(schema *rows.Schema) error {
	const longName, fewLines, shortLine = 1 << 10, 10, 20
	in := d.in
	if slices.ContainsFunc(schema.Names(), func(name string) bool { return len(name) > longName }) {
		last := make([]byte, 2)
		if _, err := in.content.ReadAt(last, in.size-2); err != nil {
			return err
		}
		if !bytes.ContainsAny(last, "\r\n") && !bytes.ContainsAny(in.head, "\r\n") && in.opt.Format == "" {
			return rows.Errorf(rows.ErrData, "the text has no line ends").WithHint(layoutHint)
		}
	}
	first, _ := firstLine(in.head, func([]byte) bool { return true })
	_, n := firstLine(in.head, func(line []byte) bool { return len(line) != len(first) })
	if len(schema.Columns) == 1 && n > fewLines && len(first) > shortLine && int(n)*len(first) >= len(in.head) {
		in.note("the lines are all of one length, and are read as one column; if they are records of fixed width, pass --layout FILE")
	}
	return nil
}

func (d delimitedText) grid(delimiter string) grid {
	return grid{scan: func() (gridScanner, error) {
		src := d.in.stream()
		if _, err := io.CopyN(io.Discard, src, int64(d.text.bom)); err != nil {
			return nil, err
		}
		if !d.text.ready {
			src = newDecoder(src, d.text.encoding)
		}
		s := &delimitedScanner{d.in, delimited.NewReader(src, delimiter)}
		if d.sepLine {
			return s, s.next(new(gridRow))
		}
		return s, nil
	}}
}

type delimitedScanner struct {
	in *input
	r  *delimited.Reader
}

func (s *delimitedScanner) next(row *gridRow) error {
	rec, err := s.r.Read()
	if err != nil {
		return s.explain(err, rec.Line)
	}
	row.cells, row.line, row.written = rec.Fields, rec.Line, rec.Written
	row.raw, row.broken, row.mended = rec.Raw, rec.Broken, rec.Mended
	return nil
}

func (s *delimitedScanner) explain(err error, line int64) error {
	var e *rows.Error
	switch {
	case errors.Is(err, delimited.ErrLongField):
		e = s.in.errLongCell()
	case errors.Is(err, delimited.ErrManyFields):
		e = errManyColumns()
	default:
		return err
	}
	if e.Line = line; line == 1 {
		e.Hint = layoutHint
	}
	return e
}

func (s *delimitedScanner) Close() error { return nil }
