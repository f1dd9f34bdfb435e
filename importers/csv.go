package importers

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/dialect"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

func openDelimited(ctx context.Context, in *input) (reader, error) {
	enc, err := detectText(in)
	if err != nil {
		return nil, err
	}
	head := in.content.Head
	declared := dialect.DeclaredDelimiter(enc.encoding.Decode(nil, head[enc.bom:min(len(head), 64)]))
	text := dialect.Text{Ext: in.content.Ext(), SepLine: declared != ""}
	text.Open = func() io.Reader {
		src := in.content.Section(int64(enc.bom), in.content.Size-int64(enc.bom))
		if enc.ready {
			return src
		}
		return textio.NewDecoder(src, enc.encoding)
	}
	delimiter := cmp.Or(in.opt.Delimiter, declared)
	if delimiter == "" {
		if delimiter, err = text.DetectDelimiter(ctx, in.opt.grid()); err != nil {
			return nil, err
		}
	}
	in.log.report.Format = formats.CSV
	if delimiter == "\t" {
		in.log.report.Format = formats.TSV
	} else {
		in.log.flag("--delimiter", delimiter)
	}
	in.log.flag("--from", in.log.report.Format)
	r, err := openGrid(ctx, in, text.Grid(delimiter), "")
	if err != nil {
		return nil, err
	}
	return r, suspectFixedWidth(in, r.Schema())
}

// suspectFixedWidth speaks up for fixed-width text, which reads as one column or as one huge name.
func suspectFixedWidth(in *input, schema *rows.Schema) error {
	const longName, fewLines, shortLine = 1 << 10, 10, 20
	head := in.content.Head
	if slices.ContainsFunc(schema.Names(), func(name string) bool { return len(name) > longName }) {
		last, err := in.content.Slice(in.content.Size-2, 2)
		if err != nil {
			return err
		}
		if !bytes.ContainsAny(last, "\r\n") && !bytes.ContainsAny(head, "\r\n") && in.opt.Format == "" {
			return rows.Errorf(rows.ErrData, "the text has no line ends").WithHint(dialect.LayoutHint)
		}
	}
	first, _ := textio.FirstLine(head, func([]byte) bool { return true })
	_, n := textio.FirstLine(head, func(line []byte) bool { return len(line) != len(first) })
	if len(schema.Columns) == 1 && n > fewLines && len(first) > shortLine && int(n)*len(first) >= len(head) {
		in.log.note("the lines are all of one length, and are read as one column; if they are records of fixed width, pass --layout FILE")
	}
	return nil
}
