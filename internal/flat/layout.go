package flat

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/internal/flat/copybook"
	"github.com/zizu-records/zizu/internal/flat/number"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// LayoutExt ends the name of the layout that lies beside a fixed-width file.
const LayoutExt = ".layout.csv"

// Layout lists the fields of fixed-width text in the order of their places. None overlap.
type Layout []Field

// Field is one line of a layout.
type Field struct {
	Name         string
	Column       int // its place in the list as it was written
	Start, Width int // from 0

	Graphic bool          // it is double-byte text, which a host writes without shifts
	Number  number.Format // zero for text
	Digits  int           // the most that a number may be written with; 0 for as many as fit
}

// IsNumber reports whether the field is zoned, packed or binary.
func (f Field) IsNumber() bool { return f.Number.Usage != 0 }

// IsBinary reports whether the field may hold bytes that are no text.
func (f Field) IsBinary() bool {
	return f.Number.Usage == number.Packed || f.Number.Usage == number.Binary
}

// Part returns the field as a part of records in the given encoding, with nothing learned yet.
func (f Field) Part(enc *charset.Encoding) Part {
	p := Part{Kind: Text, Column: f.Column, Width: f.Width}
	switch {
	case f.IsNumber():
		p.Kind = Number
		p.Codec = number.NewCodec(f.Number, IsHost(enc))
		p.Blank = ' '
		if IsHost(enc) {
			p.Blank = hostBlank
		}
	case f.Graphic && IsHost(enc): // no other encoding has shifts to leave out
		p.Kind = Graphic
	}
	return p
}

// HasTypes reports whether any field is more than plain text.
func (l Layout) HasTypes() bool {
	return slices.ContainsFunc(l, func(f Field) bool { return f.Graphic || f.IsNumber() })
}

// HasBinary reports whether any field is packed or binary.
func (l Layout) HasBinary() bool { return slices.ContainsFunc(l, Field.IsBinary) }

func (l Layout) binaryFields() Layout {
	return slices.DeleteFunc(slices.Clone(l), func(f Field) bool { return !f.IsBinary() })
}

// Check says why the layout cannot serve an encoding, or positions that count characters, if it cannot.
func (l Layout) Check(enc *charset.Encoding, chars bool) error {
	switch {
	case chars && IsHost(enc):
		return rows.Errorf(rows.ErrOption, "--layout-unit chars does not go with %s, whose layouts count bytes and shifts", enc.Name())
	case chars && l.HasTypes():
		return rows.Errorf(rows.ErrOption, "--layout-unit chars does not go with a layout that has types, which counts bytes")
	case enc.Unit() == 2 && l.HasTypes():
		return rows.Errorf(rows.ErrOption, "a layout that has types does not go with %s", enc.Name())
	}
	return nil
}

// End returns the length of a record.
func (l Layout) End() int { return l[len(l)-1].Start + l[len(l)-1].Width }

// Names returns the names of the columns.
func (l Layout) Names() []string {
	names := make([]string, len(l))
	for _, f := range l {
		names[f.Column] = f.Name
	}
	return names
}

// Marshal returns the layout as a file.
func (l Layout) Marshal() []byte {
	lines := [][]string{{"column", "start", "length"}}
	for _, f := range l {
		lines = append(lines, []string{f.Name, strconv.Itoa(f.Start + 1), strconv.Itoa(f.Width)})
	}
	var file bytes.Buffer
	_ = csv.NewWriter(&file).WriteAll(lines) // a buffer cannot fail
	return file.Bytes()
}

// Description is what a layout file says.
type Description struct {
	Layout
	Length int      // of a record, with any filler at its end
	Notes  []string // on how the file was understood
}

// maxLayout bounds the size of a layout file.
const maxLayout = 16 << 20

// LayoutOptions says how to read a layout file.
type LayoutOptions struct {
	Wanted  string // a field's name, by which to choose among a copybook's records
	Untyped bool   // a column of types in CSV means nothing, as in the first release
}

// ParseLayout reads a layout in CSV, or a COBOL copybook.
func ParseLayout(content []byte, o LayoutOptions) (Description, error) {
	if len(content) > maxLayout {
		return Description{}, layoutError("it is larger than 16 MiB, which is the limit")
	}
	guess := charset.Detect(content)
	text := guess.Encoding.Decode(nil, content[guess.BOM:])
	r := layoutReader(text)
	names, _ := r.Read() // a fault shows as missing names
	h := header(names)
	for _, name := range [...]string{"column", "start", "length"} {
		switch {
		case h.index(name) >= 0:
		case copybook.Sniff(string(text)):
			return parseCopybook(string(text), o.Wanted)
		default:
			return Description{}, layoutError("its header has no %q", name)
		}
	}
	for o.Untyped && h.index("type") >= 0 {
		h[h.index("type")] = ""
	}
	return parseCSV(r, h)
}

// layoutReader reads a layout however a spreadsheet has saved it.
func layoutReader(text []byte) *csv.Reader {
	if !bytes.ContainsRune(text, '\n') {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	r := csv.NewReader(bytes.NewReader(text))
	r.FieldsPerRecord = -1
	if i := bytes.IndexAny(text, ",;\t"); i >= 0 {
		r.Comma = rune(text[i])
	}
	return r
}

// header is the first line of a layout in CSV.
type header []string

func (h header) index(name string) int {
	return slices.IndexFunc(h, func(s string) bool { return strings.EqualFold(strings.TrimSpace(s), name) })
}

// cell returns what line has under name, or "".
func (h header) cell(line []string, name string) string {
	i := h.index(name)
	if i < 0 || i >= len(line) {
		return ""
	}
	return line[i]
}

// parseCSV reads the lines under the header. Starts count from 1 if the first is 1, and otherwise from 0.
func parseCSV(r *csv.Reader, h header) (Description, error) {
	var d Description
	for {
		line, err := r.Read()
		switch {
		case errors.Is(err, io.EOF):
			if err := d.settle(); err != nil {
				return Description{}, err
			}
			d.Length = d.End()
			return d, nil
		case err != nil:
			return Description{}, layoutError("%w", err)
		case strings.TrimSpace(strings.Join(line, "")) == "":
			continue
		case len(d.Layout) == rows.MaxColumns:
			return Description{}, layoutError("it has more than 4,096 columns, which is the limit")
		}
		lineNumber, _ := r.FieldPos(0)
		if err := d.addLine(h, line, lineNumber); err != nil {
			return Description{}, err
		}
	}
}

func (d *Description) addLine(h header, line []string, lineNumber int) error {
	start := h.cell(line, "start")
	length := h.cell(line, "length")
	f := Field{Name: h.cell(line, "column"), Column: len(d.Layout), Start: position(start), Width: position(length)}
	if f.Start < 0 || f.Width < 1 || f.Start+f.Width > MaxRecord {
		return layoutError("line %d: %q and %q are not a start and a length within 16 MiB", lineNumber, start, length)
	}
	typeName := h.cell(line, "type")
	known, err := f.setType(typeName, h.cell(line, "scale"), h.cell(line, "sign"))
	if err != nil {
		return rows.Errorf(rows.ErrOption, "--layout: line %d, %q: %w", lineNumber, f.Name, err)
	}
	// An agency's layout may have a column of that name with words of its own.
	if !known && d.Notes == nil {
		d.Notes = []string{fmt.Sprintf("line %d: the type %q is read as text, like any but %s", lineNumber, typeName, typeNames)}
	}
	d.Layout = append(d.Layout, f)
	return nil
}

const typeNames = "graphic, zoned, packed and binary"

// setType takes the cells of a line that give the type, and reports whether that is a known one.
func (f *Field) setType(name, scale, sign string) (known bool, err error) {
	switch word(name) {
	case "", "text":
		return true, nil
	case "graphic":
		f.Graphic = true
		if f.Width%2 != 0 {
			return true, errors.New("a graphic field has two bytes for each character, so its length must be even")
		}
		return true, nil
	case "zoned":
		f.Number.Usage = number.Zoned
	case "packed", "comp-3":
		f.Number.Usage = number.Packed
	case "binary", "comp":
		f.Number.Usage = number.Binary
	default:
		return false, nil
	}
	if word(scale) != "" {
		f.Number.Scale = position(scale)
	}
	f.Number.Sign, err = signNamed(sign)
	return true, cmp.Or(err, f.Number.Check(f.Width))
}

func signNamed(name string) (number.Sign, error) {
	switch word(name) {
	case "", "signed", "trailing":
		return number.Trailing, nil
	case "unsigned":
		return number.Unsigned, nil
	case "leading":
		return number.Leading, nil
	case "trailing-separate":
		return number.TrailingSeparate, nil
	case "leading-separate":
		return number.LeadingSeparate, nil
	}
	return 0, fmt.Errorf("the sign is %q, and must be signed, unsigned, leading, trailing-separate or leading-separate", name)
}

// word returns a cell in lower case, with hyphens for the spaces within it.
func word(cell string) string { return strings.Join(strings.Fields(strings.ToLower(cell)), "-") }

func parseCopybook(text, wanted string) (Description, error) {
	record, err := copybook.Parse(text, copybook.Options{MaxFields: rows.MaxColumns, MaxLength: MaxRecord, Wanted: wanted})
	if e, ok := errors.AsType[*copybook.Error](err); ok {
		return Description{}, rows.Errorf(rows.ErrOption, "--layout: %s", charset.Printable([]byte(e.Error()))).WithHint("%s", e.Hint)
	}
	d := Description{Length: record.Length, Notes: record.Notes}
	for i, f := range record.Fields {
		d.Layout = append(d.Layout, Field{Name: f.Name, Column: i, Start: f.Start, Width: f.Width, Graphic: f.Graphic, Number: f.Number, Digits: f.Digits})
	}
	return d, err
}

func position(text string) int {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || n > MaxRecord {
		return -1
	}
	return n
}

// settle makes the starts count from 0, and sorts and checks the fields.
func (l Layout) settle() error {
	if len(l) == 0 {
		return layoutError("it has no columns")
	}
	fromOne := l[0].Start == 1
	slices.SortStableFunc(l, func(a, b Field) int { return cmp.Compare(a.Start, b.Start) })
	for i := range l {
		if fromOne {
			l[i].Start--
		}
		if l[i].Start < 0 {
			return layoutError("%q starts at 0, but the first line counts from 1", l[i].Name)
		}
		if i > 0 && l[:i].End() > l[i].Start {
			return layoutError("%q and %q overlap", l[i-1].Name, l[i].Name)
		}
	}
	return nil
}

func layoutError(format string, args ...any) error {
	return rows.Errorf(rows.ErrOption, "--layout: "+format, args...).
		WithHint("A layout is a CSV file with the header column,start,length and a line such as name,1,20 for each field, or a COBOL copybook.")
}
