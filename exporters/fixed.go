package exporters

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// fixedWriter lays values out afresh: to the left of their fields, a row to a line.
type fixedWriter struct {
	out     *output
	ruler   *flat.Ruler
	layout  flat.Layout // whose Columns are the table's; nil until the spool has the widths
	spool   *spool
	cells   [][]byte
	lineEnd []byte
}

func createFixed(out *output) (writer, error) {
	if err := out.useEncoding(out.schema.Source.Encoding); err != nil {
		return nil, err
	}
	layout, err := out.givenLayout()
	if err != nil {
		return nil, err
	}
	shape, err := out.sourceShape()
	if err != nil {
		return nil, err
	}
	if shape != nil && out.asksFor(shape, layout) {
		return newRestorer(out, shape)
	}
	w := &fixedWriter{out: out, layout: layout, cells: make([][]byte, len(out.schema.Columns))}
	w.ruler = flat.NewRuler(out.encoding, out.opt.LayoutUnit == "chars")
	w.lineEnd = w.ruler.Code("\n")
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

// givenLayout returns the layout of --layout, or nil. It matches fields to columns
// by name, or if the names differ altogether, by their order.
func (o *output) givenLayout() (flat.Layout, error) {
	if o.opt.Layout == "" {
		return nil, nil
	}
	content, err := os.ReadFile(o.opt.Layout)
	if err != nil {
		return nil, rows.Errorf(rows.ErrOption, "--layout: %w", err)
	}
	layout, err := flat.ParseLayout(content)
	if err != nil {
		return nil, err
	}
	names := o.schema.Names()
	shared := slices.ContainsFunc(layout, func(f flat.Field) bool { return slices.Contains(names, f.Name) })
	if slices.Equal(layout.Names(), names) || len(layout) == len(names) && !shared {
		return layout, nil
	}
	placed := make([]bool, len(names))
	for i := range layout {
		if layout[i].Column, err = o.schema.Lookup(layout[i].Name); err != nil {
			return nil, err
		}
		placed[layout[i].Column] = true
	}
	if i := slices.Index(placed, false); i >= 0 {
		return nil, rows.Errorf(rows.ErrOption, "--layout has no field for the column %q", names[i]).
			WithHint("Add one, or pass --columns with those to keep.")
	}
	return layout, nil
}

// asksFor reports whether the options leave the source's encoding and layout as they were.
func (o *output) asksFor(shape *flat.Shape, layout flat.Layout) bool {
	if !o.keepsEncoding() || o.opt.LayoutUnit != "" && shape.Chars != (o.opt.LayoutUnit == "chars") {
		return false
	}
	return layout == nil || slices.EqualFunc(layout, shape.Layout(), func(a, b flat.Field) bool {
		return a.Column == b.Column && a.Start == b.Start && a.Width == b.Width
	})
}

func (w *fixedWriter) Write(row rows.Row) (err error) {
	for i, v := range row.Values {
		if w.cells[i], err = w.encode(w.cells[i][:0], w.out.cellText(v, i), i); err != nil {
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
		i := slices.IndexFunc(text, func(b byte) bool { return b == '\n' || b == '\r' || b == 0x1A })
		if i < 0 {
			return out.encode(dst, text, column)
		}
		why := fmt.Errorf("%s would end the line in fixed-width text", charset.Printable(text[i:i+1]))
		if out.stopsAtUnmappable() { // no encoding would help
			return dst, out.cellErrorf(column, "%w", why).WithHint("Write another format, or pass --unmappable replace or ncr.")
		}
		standIn, err := out.unmappable(rune(text[i]), column, why)
		if err != nil {
			return dst, err
		}
		if dst, err = out.encode(dst, slices.Concat(text[:i], standIn), column); err != nil {
			return dst, err
		}
		text = text[i+1:]
	}
}

func (w *fixedWriter) emit(cells [][]byte) error {
	line, end := w.out.w.AvailableBuffer(), 0
	for _, f := range w.layout {
		cell := cells[f.Column]
		if width := w.ruler.Width(cell); width > f.Width {
			return w.out.cellErrorf(f.Column, "the value takes %d %s in %s, and its field has %d",
				width, cmp.Or(w.out.opt.LayoutUnit, "bytes"), w.out.report.Encoding, f.Width).
				WithHint("Widen the field, or leave out --layout to have the widths worked out.")
		}
		line = w.ruler.AppendPadded(line, nil, flat.SpacesAfter, f.Start-end)
		line, end = w.ruler.AppendPadded(line, cell, flat.SpacesAfter, f.Width), f.Start+f.Width
	}
	_, err := w.out.w.Write(append(line, w.lineEnd...))
	return err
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
