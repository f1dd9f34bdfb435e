package exporters

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// fixedWriter lays values out afresh, with text to the left of its field. A row is a line,
// but records in EBCDIC or with binary fields have no line ends, as COBOL writes them.
type fixedWriter struct {
	out      *output
	ruler    *flat.Ruler
	layout   flat.Layout // whose Columns are the table's; nil until the spool has the widths
	length   int         // of a record, if the layout ends in a filler
	parts    []flat.Part // of each field of a given layout
	spool    *spool
	isNumber []bool   // for each column
	cells    [][]byte // encoded, but for those of numbers
	lineEnd  []byte
}

func createFixed(out *output) (writer, error) {
	if err := out.useEncoding(out.schema.Source.Encoding); err != nil {
		return nil, err
	}
	given, err := out.givenLayout()
	if err != nil {
		return nil, err
	}
	layout := given.Layout
	shape, err := out.sourceShape()
	if err != nil {
		return nil, err
	}
	if shape != nil && out.asksFor(shape, layout) {
		return newRestorer(out, shape)
	}
	chars := out.opt.LayoutUnit == "chars"
	if err := layout.Check(out.encoding, chars); err != nil {
		return nil, err
	}
	w := &fixedWriter{out: out, layout: layout, length: given.Length, cells: make([][]byte, len(out.schema.Columns))}
	w.ruler = flat.NewRuler(out.encoding, chars)
	if !flat.IsHost(out.encoding) && !layout.HasBinary() {
		w.lineEnd = w.ruler.Code("\n")
	}
	w.isNumber = make([]bool, len(w.cells))
	for _, f := range layout {
		w.parts = append(w.parts, f.Part(out.encoding))
		w.isNumber[f.Column] = f.IsNumber()
	}
	if i := slices.IndexFunc(layout, func(f flat.Field) bool { return f.IsNumber() != w.isNumber[f.Column] }); i >= 0 {
		return nil, rows.Errorf(rows.ErrOption, "--layout has the column %q both as text and as a number", layout[i].Name)
	}
	if layout == nil {
		if err := out.expectBeside(flat.LayoutExt); err != nil {
			return nil, err
		}
		w.spool, err = newSpool(out, w.ruler)
	}
	if err == nil && out.encoding.Unit() == 2 {
		_, err = out.w.Write(w.ruler.Code("\uFEFF"))
	}
	return w, err
}

// givenLayout returns the layout of --layout, or one with no fields.
func (o *output) givenLayout() (d flat.Description, _ error) {
	if o.opt.Layout == "" {
		return d, nil
	}
	content, err := os.ReadFile(o.opt.Layout)
	if err != nil {
		return d, rows.Errorf(rows.ErrOption, "--layout: %w", err)
	}
	if d, err = flat.ParseLayout(content, flat.LayoutOptions{Wanted: o.schema.Columns[0].Name}); err != nil {
		return d, err
	}
	for _, note := range d.Notes {
		o.report.Notes = append(o.report.Notes, "the output's layout: "+charset.Printable([]byte(note)))
	}
	return d, o.matchColumns(d.Layout)
}

// matchColumns sets the fields' columns by name, or if the names differ altogether, by their order.
func (o *output) matchColumns(layout flat.Layout) (err error) {
	names := o.schema.Names()
	shared := slices.ContainsFunc(layout, func(f flat.Field) bool { return slices.Contains(names, f.Name) })
	if slices.Equal(layout.Names(), names) || len(layout) == len(names) && !shared {
		return nil
	}
	placed := make([]bool, len(names))
	for i := range layout {
		if layout[i].Column, err = o.schema.Lookup(layout[i].Name); err != nil {
			return err
		}
		placed[layout[i].Column] = true
	}
	if i := slices.Index(placed, false); i >= 0 {
		return rows.Errorf(rows.ErrOption, "--layout has no field for the column %q", names[i]).
			WithHint("Add one, or pass --columns with those to keep.")
	}
	return nil
}

// asksFor reports whether the options leave the source's encoding and layout as they were.
func (o *output) asksFor(shape *flat.Shape, layout flat.Layout) bool {
	if !o.keepsEncoding() || o.opt.LayoutUnit != "" && shape.Chars != (o.opt.LayoutUnit == "chars") {
		return false
	}
	return layout == nil || slices.EqualFunc(layout, shape.Layout(), func(a, b flat.Field) bool {
		sameType := a.Number == b.Number && (a.Graphic == b.Graphic || !flat.IsHost(o.encoding))
		return a.Column == b.Column && a.Start == b.Start && a.Width == b.Width && sameType
	})
}

func (w *fixedWriter) Write(row rows.Row) (err error) {
	for i, v := range row.Values {
		if w.isNumber[i] {
			w.cells[i] = append(w.cells[i][:0], w.out.cellText(v, i)...)
		} else if w.cells[i], err = w.encode(w.cells[i][:0], w.out.cellText(v, i), i); err != nil {
			return err
		}
	}
	if w.spool != nil {
		return w.spool.add(w.cells)
	}
	return w.emit(w.cells)
}

func (w *fixedWriter) encode(dst, text []byte, column int) (_ []byte, err error) {
	out := w.out
	out.warnOfPadding(text, column, flat.TrimFixed)
	for {
		i := w.ruler.IndexLineEnd(text)
		if i < 0 {
			return out.encode(dst, text, column)
		}
		c, size := utf8.DecodeRune(text[i:])
		why := fmt.Errorf("%s would end the line in fixed-width text", charset.Printable(text[i:i+size]))
		if out.stopsAtUnmappable() { // no encoding would help
			return dst, out.cellErrorf(column, "%w", why).WithHint("Write another format, or pass --unmappable replace or ncr.")
		}
		standIn, err := out.unmappable(c, column, why)
		if err != nil {
			return dst, err
		}
		if dst, err = out.encode(dst, slices.Concat(text[:i], standIn), column); err != nil {
			return dst, err
		}
		text = text[i+size:]
	}
}

func (w *fixedWriter) emit(cells [][]byte) (err error) {
	line, end := w.out.w.AvailableBuffer(), 0
	for i, f := range w.layout {
		line = w.ruler.AppendPadded(line, nil, flat.SpacesAfter, f.Start-end)
		if f.IsNumber() {
			line, err = w.appendNumber(line, cells[f.Column], &w.parts[i], f.Digits)
		} else {
			line, err = w.appendText(line, cells[f.Column], f)
		}
		if err != nil {
			return err
		}
		end = f.Start + f.Width
	}
	line = w.ruler.AppendPadded(line, nil, flat.SpacesAfter, w.length-end)
	_, err = w.out.w.Write(append(line, w.lineEnd...))
	return err
}

func (w *fixedWriter) appendText(line, cell []byte, f flat.Field) (_ []byte, err error) {
	padding := flat.SpacesAfter
	if f.Graphic {
		if cell, err = w.ruler.Unshift(cell); err != nil {
			return nil, w.out.cellErrorf(f.Column, "%w", err).WithHint("Write its letters, digits and spaces full-width, or make the field text.")
		}
		if !flat.IsHost(w.out.encoding) { // a host's wide blank is two plain ones
			padding = flat.WideThenSpace
		}
	}
	if width := w.ruler.Width(cell); width > f.Width {
		return nil, w.out.cellErrorf(f.Column, "the value takes %d %s in %s, and its field has %d",
			width, cmp.Or(w.out.opt.LayoutUnit, "bytes"), w.out.report.Encoding, f.Width).
			WithHint("Widen the field, or leave out --layout to have the widths worked out.")
	}
	return w.ruler.AppendPadded(line, cell, padding, f.Width), nil
}

// appendNumber writes a decimal text, which may have at most so many digits unless that is 0.
func (w *fixedWriter) appendNumber(line, text []byte, p *flat.Part, digits int) (_ []byte, err error) {
	if digits > 0 && p.Codec.Digits(text) > digits {
		err = fmt.Errorf("it needs more than the %d digits of the picture", digits)
	} else {
		line, err = p.AppendNumber(line, text)
	}
	if err != nil {
		const shown = 40 // bytes
		return nil, w.out.cellErrorf(p.Column, `"%s" cannot be written as a %s number: %w`, charset.Printable(text[:min(len(text), shown)]), p.Codec.Usage, err).
			WithHint("Mend the value, or change the field in the layout.")
	}
	return line, nil
}

func (w *fixedWriter) Close() error {
	if w.spool == nil {
		return nil
	}
	end := 0
	for i, width := range w.spool.widths {
		if w.out.opt.LayoutUnit != "chars" {
			width = max(width, w.out.encoding.Unit())
		}
		w.layout = append(w.layout, flat.Field{Name: w.out.schema.Columns[i].Name, Column: i, Start: end, Width: width})
		end += width
	}
	if end > flat.MaxRecord {
		return w.out.errorf("a line would be longer than 16 MiB, which is the limit")
	}
	layout := w.layout.Marshal()
	if ok, err := w.out.beside(flat.LayoutExt, layout); err != nil {
		return err
	} else if !ok {
		lines := strings.ReplaceAll(string(bytes.TrimSpace(layout)), "\n", " ")
		w.out.warnings.Add("layouts", func() string {
			return "there is no file to write the layout beside; its lines are: " + charset.Printable([]byte(lines))
		})
	}
	return w.spool.replay(w.emit)
}
