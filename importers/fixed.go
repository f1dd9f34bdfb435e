package importers

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"strconv"

	"github.com/zizu-records/zizu/importers/internal/content"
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
	length  int // of a record, by --record-length or else by the layout
	framing *flat.Framing
	only    *selection // nil without --only
	fields  []int      // the part of each of the layout's fields
	rest    int        // the part that follows the layout's
	scanner *bufio.Scanner
	end     int64 // of the last record
	text    []byte

	records int64 // met so far, whether or not they became rows
	offset  int64 // of the next one
	blanks  int64 // numbers that were blank

	// The records against which the layout is tested, without their line ends.
	firstLines [][]byte
	lastLine   []byte
}

func openFixed(_ context.Context, in *input) (reader, error) {
	r, err := newFixedReader(in)
	if err != nil {
		return nil, err
	}
	text, err := r.findEncoding()
	if err != nil {
		return nil, err
	}
	r.enc = text.encoding
	if err := r.layout.Check(r.enc, r.shape.Chars); err != nil {
		return nil, err
	}
	r.setKinds()
	if r.only, err = newSelection(r); err != nil {
		return nil, err
	}
	if err := r.frame(r.enc, int64(text.bom)); err != nil {
		return nil, err
	}
	r.shape.Extended = r.layout.HasTypes() || flat.IsHost(r.enc) || r.only != nil
	r.framing.Describe(&r.shape)
	if r.offset, err = r.skipTitle(int64(text.bom)); err != nil {
		return nil, err
	}
	sample, err := r.sample(r.offset)
	if err != nil {
		return nil, err
	}
	if err := r.checkFit(); err != nil {
		return nil, err
	}
	r.scan(r.offset)
	return r, r.learn(r.enc, sample, r.cut)
}

// newFixedReader returns a reader that knows what the options say, and nothing yet of the content.
func newFixedReader(in *input) (*fixedReader, error) {
	d, err := findLayout(in)
	if err != nil {
		return nil, err
	}
	r := &fixedReader{flatReader: flatReader{in: in, schema: rows.NewSchema(d.Names()...)}, layout: d.Layout}
	r.shape.Chars = in.opt.LayoutUnit == "chars"
	in.log.flag("--layout-unit", cmp.Or(in.opt.LayoutUnit, "bytes"))
	r.length = cmp.Or(in.opt.RecordLength, d.Length)
	if r.length < d.End() {
		return nil, rows.Errorf(rows.ErrOption, "--record-length is %d, but the layout's fields reach to %s %d", r.length, r.shape.Unit(), d.End())
	}
	if in.opt.RecordLength > 0 {
		in.log.flag("--record-length", strconv.Itoa(r.length))
	}
	r.addParts()
	return r, nil
}

// findLayout returns the layout of --layout, or else the one beside the input.
func findLayout(in *input) (d flat.Description, err error) {
	if in.opt.Layout == nil {
		path, ok := content.Sibling(in.content.Path, flat.LayoutExt)
		if !ok {
			return d, rows.Errorf(rows.ErrOption, "fixed-width text needs a layout").
				WithHint("Pass --layout with a COBOL copybook, or a CSV file that has the header column,start,length. zizu layout drafts one.")
		}
		if in.opt.Layout, err = readOptionFile("--layout", path); err != nil {
			return d, err
		}
		in.opt.LayoutTypes = true
		in.log.flag("--layout", path)
	}
	if d, err = in.opt.parseLayout(); err != nil {
		return d, err
	}
	in.opt.LayoutTypes = d.HasTypes() // otherwise there is nothing to store
	for _, note := range d.Notes {
		in.log.noteRow("--layout: " + charset.Printable([]byte(note)))
	}
	return d, nil
}

// addParts makes every field text, until the encoding is known.
func (r *fixedReader) addParts() {
	add := func(p flat.Part) { r.addPart(p, flat.TrimFixed) }
	add(flat.Part{})
	end := 0
	for _, f := range r.layout {
		if f.Start > end {
			add(flat.Part{Width: f.Start - end})
		}
		r.fields = append(r.fields, len(r.cuts))
		add(flat.Part{Kind: flat.Text, Column: f.Column, Width: f.Width})
		end = f.Start + f.Width
	}
	if r.length > end {
		add(flat.Part{Width: r.length - end})
	}
	r.rest = len(r.cuts)
	add(flat.Part{})
	add(flat.Part{})
}

// setKinds gives each field's part its type, in the form that goes with the encoding.
func (r *fixedReader) setKinds() {
	for i, f := range r.layout {
		r.shape.Parts[r.fields[i]] = f.Part(r.enc)
	}
}

// frame finds out how the records from start on are parted in an encoding, and where they end.
func (r *fixedReader) frame(enc *charset.Encoding, start int64) error {
	in := r.in
	r.framing = flat.NewFraming(enc, r.shape.Chars && !flat.IsHost(enc))
	size, err := r.framing.Find(in.content.Section(start, in.content.Size-start), r.layout, r.length, in.opt.RecordLength > 0)
	r.end = start + size
	return err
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

// sample returns the first records that --only takes and that are not blank lines, and sets r.firstLines.
func (r *fixedReader) sample(start int64) (records [][]byte, _ error) {
	r.scan(start)
	for size := 0; size < sampleBytes && len(records) < sampleRecords && r.scanner.Scan(); {
		r.cut(r.scanner.Bytes())
		if !r.only.takes(r.cuts) {
			continue
		}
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
	for r.scanner.Scan() {
		record := r.scanner.Bytes()
		row, ok, err := r.take(record)
		r.offset += int64(len(record))
		if ok || err != nil {
			return row, err
		}
		if r.only.discards() {
			continue
		}
		if err := r.skip(record); err != nil {
			return rows.Row{}, err
		}
	}
	if err := r.scanErr(); err != nil {
		return rows.Row{}, err
	}
	log := r.in.log
	log.line = 0
	if r.blanks > 0 {
		log.note("read as NULL: %s with only blanks or zero bytes", wording.Count(r.blanks, "number"))
	}
	if err := cmp.Or(r.checkTypes(), r.only.tell(log)); err != nil {
		return rows.Row{}, err
	}
	return rows.Row{}, r.finish(r.end)
}

// take returns the row of a record, unless that is blank, of another type, or broken.
func (r *fixedReader) take(record []byte) (_ rows.Row, ok bool, _ error) {
	log := r.in.log
	if r.framing.Length == 0 {
		log.line++
	}
	line, _ := r.framing.CutLineEnd(record)
	if len(line) == 0 {
		log.skipBlank(1)
		return rows.Row{}, false, nil
	}
	r.records++
	r.cut(record)
	isShort := r.framing.Length > 0 && r.framing.Width(line) < r.framing.Length
	switch {
	case isShort && (r.framing.Period > 0 || r.only.takes(r.cuts)):
		return rows.Row{}, false, r.rejectShort(line)
	case !r.only.takes(r.cuts):
		r.only.count(r.cuts)
		return rows.Row{}, false, r.checkSingle(line)
	}
	if part, err := r.split(); err != nil {
		return rows.Row{}, false, r.rejectNumber(line, part, err)
	}
	r.lastLine = append(r.lastLine[:0], line...)
	row := r.endRow()
	return row, true, r.checkReach(row)
}

// split hands the cuts to the splitter. If one is a bad number it takes them all back, and returns that part.
func (r *fixedReader) split() (part int, _ error) {
	skipped := r.skipped
	r.beginRow()
	var blanks int64
	for i := 1; i < len(r.cuts); i++ {
		if r.shape.Parts[i].Kind != flat.Number {
			r.splitter.Add(i, r.cuts[i], flat.TrimFixed)
			continue
		}
		blank, err := r.splitter.AddNumber(i, r.cuts[i])
		if err != nil {
			r.splitter.Row()
			r.skipped = skipped
			return i, err
		}
		if blank {
			blanks++
		}
	}
	r.blanks += blanks
	return 0, nil
}

// checkReach warns if the current line ends before the layout, or goes on after it.
// It makes NULL of the fields that the line lacks.
func (r *fixedReader) checkReach(row rows.Row) error {
	missing := 0
	for _, i := range r.fields {
		if len(r.cuts[i]) == 0 {
			row.Values[r.shape.Parts[i].Column].Kind = rows.Null
			missing++
		}
	}
	log := r.in.log
	rest, usual := r.cuts[r.rest], r.shape.Parts[r.rest].Usual
	switch {
	case missing > 0:
		return log.warn("short rows", log.errorf("the line ends before its last %s, filled with NULL", wording.Count(missing, "field")))
	case r.framing.Width(rest) > r.framing.Width(usual) && r.hasText(rest):
		return log.warn("long rows", log.errorf("the line goes on past the layout's end with %s, which is in no cell", wording.Excerpt(r.text)))
	}
	return nil
}

// hasText reports whether raw is more than padding, and leaves it decoded in r.text.
func (r *fixedReader) hasText(raw []byte) bool {
	r.text = r.enc.Decode(r.text[:0], raw)
	_, end := flat.TrimFixed.Apply(r.text)
	return end > 0
}
