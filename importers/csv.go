package importers

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/dialect"
	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

func openDelimited(ctx context.Context, in *input) (reader, error) {
	d, err := in.opt.dialect()
	if err != nil {
		return nil, err
	}
	enc, err := detectText(in)
	if err != nil {
		return nil, err
	}
	defer in.log.mapped.Store(0) // what is decoded here is a look ahead
	if err := noteTwinPairs(in); err != nil {
		return nil, err
	}
	start := skipMarks(in, enc.bom)
	text := dialect.Text{
		Head:    textio.DecodeHead(in.content.Head[start:], enc.encoding),
		Ext:     in.content.Ext(),
		Options: in.opt.grid(),
		Open: func() io.Reader {
			src := in.content.Section(int64(start), in.content.Size-int64(start))
			if enc.ready {
				return src
			}
			return textio.NewDecoder(src, enc.encoding)
		},
	}
	if d.Delimiter == "" {
		if d.Delimiter, err = text.Delimiter(ctx, d); err != nil {
			return nil, err
		}
	}
	flagDialect(in, d.Delimiter)
	if in.opt.Escape == "" && text.NeedsEscapes(ctx, d) {
		d.Escape = '\\'
		in.log.flag("--escape", `\`)
		in.log.note(`it has \N, and rows that fit the header only with --escape '\', so it is read with that; --escape none keeps the backslashes`)
	}
	r, err := openGrid(ctx, in, text.Grid(d), "")
	if err != nil {
		return nil, err
	}
	r.watch = dialect.NewWatch(d, r.table)
	if err := refuseEndlessLine(in, r.Schema()); err != nil {
		return nil, err
	}
	if r.table.Width() > 1 {
		return r, nil
	}
	// Text that is not parted at all may have another delimiter, or none.
	doubt := dialect.DoubtFixedWidth(in.content.Head[start:], enc.encoding)
	if doubt.IsWarning() {
		r.longRowHint = dialect.LayoutHint
		r.table.Notes = nil // they are about a header, which such text has not
	}
	if doubt == nil || in.opt.Format != "" { // --from settles that it is delimited
		doubt, err = text.DoubtOneColumn(ctx, d, r.table.Header)
	}
	return r, cmp.Or(err, tell(in.log, doubt))
}

// skipMarks returns where the text starts. A program that adds a byte order mark
// to whatever it saves may have doubled it.
func skipMarks(in *input, size int) int {
	head := in.content.Head
	start := size
	for size > 0 && bytes.HasPrefix(head[start:], head[:size]) {
		start += size
	}
	if start > size {
		in.log.note("the byte order mark is repeated, and is dropped each time")
	}
	return start
}

func flagDialect(in *input, delimiter string) {
	log := in.log
	log.report.Format = formats.CSV
	if delimiter == "\t" {
		log.report.Format = formats.TSV
	} else {
		log.flag("--delimiter", dialect.SpellDelimiter(delimiter))
	}
	log.flag("--from", log.report.Format)
	if in.opt.Quote != "" {
		log.flag("--quote", in.opt.Quote)
	}
	if in.opt.Escape != "" {
		log.flag("--escape", in.opt.Escape)
	}
}

// tell passes on a doubt, if there is one, as a warning or a note.
func tell(log *journal, doubt *dialect.Doubt) error {
	if doubt == nil {
		return nil
	}
	e := rows.Errorf(rows.ErrData, "%s", doubt.Text)
	e.Line = doubt.Line
	if doubt.IsWarning() {
		return log.warn(doubt.Kind, e)
	}
	log.noteRow(e.Error())
	return nil
}

// refuseEndlessLine stops fixed-width text without line ends, which reads as one huge name.
func refuseEndlessLine(in *input, schema *rows.Schema) error {
	const longName = 1 << 10
	if in.opt.Format != "" || !slices.ContainsFunc(schema.Names(), func(name string) bool { return len(name) > longName }) {
		return nil
	}
	last, err := in.content.Slice(in.content.Size-2, 2)
	if err != nil || bytes.ContainsAny(last, "\r\n") || bytes.ContainsAny(in.content.Head, "\r\n") {
		return err
	}
	return rows.Errorf(rows.ErrData, "the text has no line ends").WithHint(dialect.LayoutHint)
}

// hasHeader reports whether c is delimited text whose first line gives these names.
func hasHeader(c *content.Content, names []string) bool {
	guess := encodings.OfHead(c.Head)
	head := guess.Encoding.Decode(nil, c.Head[guess.BOM:])
	return slices.ContainsFunc(strings.Split(delimited.Common, ""), func(delimiter string) bool {
		first, err := delimited.NewReader(bytes.NewReader(head), delimited.CSV(delimiter)).Read()
		return err == nil && slices.Equal(rows.Row{Values: first.Fields}.Strings(), names)
	})
}
