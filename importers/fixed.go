package importers

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// sniffFixed recognises fixed-width text by the layout that lies beside it, unless
// it is the same table in another format.
func sniffFixed(c *content.Content) bool {
	_, other := findImporter(func(im importer) bool {
		return im.name != formats.Fixed && im.sniff != nil && im.sniff(c)
	})
	if other || formats.ByExtension(c.Ext()).Name != "" {
		return false
	}
	_, ok := content.Sibling(c.Path, flat.LayoutExt)
	return ok
}

// fixedReader reads fixed-width text. Its parts are the skipped lines, the fields
// and gaps of the layout, whatever follows those, and the line end.
type fixedReader struct {
	flatReader
	enc     *charset.Encoding
	layout  flat.Layout
	framing *flat.Framing
	rest    int // the part that follows the layout's
	scanner *bufio.Scanner
	end     int64 // of the last record
	text    []byte

	// The records against which the layout is tested, without their line ends.
	firstLines [][]byte
	lastLine   []byte
}

func openFixed(_ context.Context, in *input) (reader, error) {
	layout, err := findLayout(in)
	if err != nil {
		return nil, err
	}
	text, err := detectText(in)
	if e, ok := errors.AsType[*rows.Error](err); ok && encodings.IsEBCDIC(in.content.Head) {
		return nil, e.WithHint("Have the host export it as delimited text or in Big5. Converting the whole file would move its fields.")
	}
	if err != nil {
		return nil, err
	}
	r := &fixedReader{flatReader: flatReader{in: in, schema: rows.NewSchema(layout.Names()...)}, enc: text.encoding, layout: layout}
	r.shape.Chars = in.opt.LayoutUnit == "chars"
	in.log.flag("--layout-unit", cmp.Or(in.opt.LayoutUnit, "bytes"))
	r.addParts()
	start := int64(text.bom)
	if err := r.frame(start); err != nil {
		return nil, err
	}
	if start, err = r.skipTitle(start); err != nil {
		return nil, err
	}
	sample, err := r.sample(start)
	if err != nil {
		return nil, err
	}
	if err := r.checkFit(); err != nil {
		return nil, err
	}
	r.scan(start)
	return r, r.learn(r.enc, sample, r.cut)
}

// findLayout returns the layout of --layout, or else the one beside the input.
func findLayout(in *input) (_ flat.Layout, err error) {
	if in.opt.Layout == nil {
		path, ok := content.Sibling(in.content.Path, flat.LayoutExt)
		if !ok {
			return nil, rows.Errorf(rows.ErrOption, "fixed-width text needs a layout").
				WithHint("Pass --layout with a CSV file that has the header column,start,length.")
		}
		if in.opt.Layout, err = readOptionFile("--layout", path); err != nil {
			return nil, err
		}
		in.log.flag("--layout", path)
	}
	return flat.ParseLayout(in.opt.Layout)
}

func (r *fixedReader) addParts() {
	add := func(p flat.Part) { r.addPart(p, flat.TrimFixed) }
	add(flat.Part{})
	end := 0
	for _, f := range r.layout {
		if f.Start > end {
			add(flat.Part{Width: f.Start - end})
		}
		add(flat.Part{Kind: flat.Text, Column: f.Column, Width: f.Width})
		end = f.Start + f.Width
	}
	r.rest = len(r.cuts)
	add(flat.Part{})
	add(flat.Part{})
}

// frame finds out how the records from start on are parted, and where they end.
func (r *fixedReader) frame(start int64) error {
	const longestTrailer = 1024
	in := r.in
	r.framing = flat.NewFraming(r.enc, r.shape.Chars)
	last, err := in.content.Slice(max(start, in.content.Size-longestTrailer), longestTrailer)
	if err != nil {
		return err
	}
	trailer, marks := r.framing.Trailer(last)
	size := in.content.Size - int64(trailer) - start
	head, err := in.content.Slice(start, min(size, sampleBytes+8*int64(r.layout.End())))
	if err != nil {
		return err
	}
	regained := r.framing.Survey(head, last[len(last)-trailer:], size, r.layout.End())
	r.end = in.content.Size - int64(marks)
	if r.framing.Length > 0 {
		r.end = start + size + int64(regained)
	}
	return nil
}

func (r *fixedReader) scan(start int64) {
	r.scanner = bufio.NewScanner(r.in.content.Section(start, r.end-start))
	r.scanner.Buffer(make([]byte, min(textio.BlockBytes, r.in.content.Size)), flat.MaxRecord+textio.BlockBytes)
	r.scanner.Split(r.framing.Split)
}

func (r *fixedReader) scanErr() error {
	if errors.Is(r.scanner.Err(), bufio.ErrTooLong) {
		return r.in.log.errorf("a line is longer than 16 MiB, which is the limit")
	}
	return r.scanner.Err()
}

// skipTitle moves all before the first row to the preamble, and returns where that ends.
// The layout names the columns, so a header is only more lines to skip.
func (r *fixedReader) skipTitle(start int64) (int64, error) {
	in := r.in
	r.skipped = bytes.Clone(in.content.Head[:start])
	r.scan(start)
	lines := *cmp.Or(in.opt.SkipRows, new(0)) + *cmp.Or(in.opt.HeaderRows, new(0))
	for ; lines > 0 && r.scanner.Scan(); lines-- {
		const shown = 200 // characters
		title := bytes.TrimSpace(r.enc.Decode(nil, r.scanner.Bytes()))
		in.log.line++
		in.log.skipTitle(wording.Shorten(title, shown))
		if err := r.skip(r.scanner.Bytes()); err != nil {
			return 0, err
		}
	}
	r.shape.Preamble = r.skipped
	r.skipped = nil
	return int64(len(r.shape.Preamble)), r.scanErr()
}

// sample returns the first records that are not blank lines, and sets r.firstLines.
func (r *fixedReader) sample(start int64) (records [][]byte, _ error) {
	r.scan(start)
	for size := 0; size < sampleBytes && len(records) < sampleRecords && r.scanner.Scan(); {
		record := bytes.Clone(r.scanner.Bytes())
		size += len(record)
		if line, _ := r.framing.CutLineEnd(record); len(line) > 0 {
			records = append(records, record)
			r.firstLines = append(r.firstLines, line)
		}
	}
	return records, r.scanErr()
}

func (r *fixedReader) cut(record []byte) {
	line, end := r.framing.CutLineEnd(record)
	r.cutLine(line)
	r.cuts[r.rest+1] = end
}

func (r *fixedReader) cutLine(line []byte) {
	for i := range r.rest {
		r.cuts[i], line = r.framing.Cut(line, r.shape.Parts[i].Width)
	}
	r.cuts[r.rest] = line
}

func (r *fixedReader) Read() (rows.Row, error) {
	in := r.in
	for r.scanner.Scan() {
		record := r.scanner.Bytes()
		if r.framing.Length == 0 {
			in.log.line++
		}
		var err error
		switch line, _ := r.framing.CutLineEnd(record); {
		case len(line) == 0:
			in.log.skipBlank(1)
		case r.framing.Length > 0 && r.framing.Width(line) < r.framing.Length:
			err = r.rejectShort(line)
		default:
			r.lastLine = append(r.lastLine[:0], line...)
			return r.split(record)
		}
		if err = cmp.Or(err, r.skip(record)); err != nil {
			return rows.Row{}, err
		}
	}
	if err := r.scanErr(); err != nil {
		return rows.Row{}, err
	}
	in.log.line = 0
	if err := r.checkTypes(); err != nil {
		return rows.Row{}, err
	}
	return rows.Row{}, r.finish(r.end)
}

// rejectShort sets aside the last record of a text without line ends.
func (r *fixedReader) rejectShort(record []byte) error {
	log := r.in.log
	if r.framing.Period > 0 && !log.dropBroken { // setting it aside would mend nothing
		return r.errLength()
	}
	why := log.errorf("the text has no line ends, and its last record has a length of %d, not %d", r.framing.Width(record), r.framing.Length)
	return log.reject(why.At(log.rows+1, "").WithHint("The layout must reach to the end of a record."), r.enc.Decode(nil, record))
}

func (r *fixedReader) split(record []byte) (rows.Row, error) {
	r.cut(record)
	r.beginRow()
	for i := 1; i < len(r.cuts); i++ {
		r.splitter.Add(i, r.cuts[i], flat.TrimFixed)
	}
	row := r.endRow()
	missing := 0
	for i := range r.rest {
		if p := &r.shape.Parts[i]; p.Kind != flat.Gap && len(r.cuts[i]) == 0 {
			row.Values[p.Column].Kind = rows.Null
			missing++
		}
	}
	log := r.in.log
	rest, usual := r.cuts[r.rest], r.shape.Parts[r.rest].Usual
	switch {
	case missing > 0:
		return row, log.warn("short rows", log.errorf("the line ends before its last %s, filled with NULL", wording.Count(missing, "field")))
	case r.framing.Width(rest) > r.framing.Width(usual) && r.hasText(rest):
		return row, log.warn("long rows", log.errorf("the line goes on past the layout's end with %s, which is in no cell", wording.Excerpt(r.text)))
	}
	return row, nil
}

// hasText reports whether raw is more than padding, and leaves it decoded in r.text.
func (r *fixedReader) hasText(raw []byte) bool {
	r.text = r.enc.Decode(r.text[:0], raw)
	_, end := flat.TrimFixed.Apply(r.text)
	return end > 0
}
