package exporters

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/dbf"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func createDBF(out *output) (writer, error) {
	usual := out.schema.Source.Encoding
	if strings.HasPrefix(usual, "utf-16") || usual == charset.CP937.Name() {
		usual = ""
	}
	if err := out.useEncoding(usual); err != nil {
		return nil, err
	}
	if out.encoding.Unit() != 1 || out.report.Encoding == charset.CP937.Name() {
		return nil, rows.Errorf(rows.ErrOption, "a DBF table cannot be in %s", out.report.Encoding).WithHint("Pass --to-encoding utf-8.")
	}
	shape, err := out.sourceShape()
	if err != nil {
		return nil, err
	}
	if shape == nil {
		return newDBFWriter(out, nil)
	}
	source, err := dbf.Parse(shape.Preamble)
	if err != nil {
		return nil, rows.Errorf(rows.ErrDamaged, "the stored DBF header is damaged")
	}
	if !out.keepsEncoding() {
		return newDBFWriter(out, source.Fields)
	}
	return restoreDBF(out, shape, source)
}

func restoreDBF(out *output, shape *flat.Shape, source *dbf.Header) (writer, error) {
	// A .cpg that is left from another table would overrule this one's language byte.
	_, err := os.Stat(out.besidePath(".cpg"))
	if err == nil && !slices.ContainsFunc(shape.Beside, func(f flat.File) bool { return f.Ext == ".cpg" }) {
		_, cpg := dbf.Marks(out.encoding)
		shape.Beside = append(shape.Beside, flat.File{Ext: ".cpg", Content: []byte(cpg)})
	}
	for _, f := range shape.Beside {
		if ok, err := out.beside(f.Ext, f.Content); err != nil {
			return nil, err
		} else if !ok && f.Ext != ".cpg" {
			return nil, out.errorf("the table's memos need a %s file beside it", f.Ext).WithHint("Name an output file with -o.")
		}
	}
	r, err := newRestorer(out, shape)
	return &dbfRestorer{r, source}, err
}

// dbfRestorer checks that the source's header, written first, has counted the records right.
type dbfRestorer struct {
	*restorer
	header *dbf.Header
}

func (r *dbfRestorer) Close() error {
	size, tail := r.header.RecordSize, r.out.schema.Source.Tail
	missing := r.header.Records*int64(size) - r.written
	for ; missing > 0 && len(tail) >= size && tail[0] == dbf.Deleted; tail = tail[size:] {
		missing -= int64(size)
	}
	if missing != 0 {
		return r.out.errorf("these are not the %d records that the source's header counts", r.header.Records).
			WithHint("Pass --columns with all the names, to lay the values out afresh.")
	}
	return r.restorer.Close()
}

// dbfWriter writes a new dBASE III table. A column is a character field unless all
// its values are numbers by their kind, or it was another type in a DBF source.
type dbfWriter struct {
	out    *output
	ruler  *flat.Ruler
	fields []dbf.Field // a Type of 0 is not known yet, and a Width is the least to use
	typed  []bool      // the field's type is the source's
	spool  *spool
	cells  [][]byte
}

func newDBFWriter(out *output, source []dbf.Field) (_ writer, err error) {
	n := len(out.schema.Columns)
	if n > dbf.MaxFields {
		return nil, out.errorf("the table has %d columns, and DBF holds %d", n, dbf.MaxFields)
	}
	w := &dbfWriter{out: out, ruler: flat.NewRuler(out.encoding, false), fields: make([]dbf.Field, n), typed: make([]bool, n), cells: make([][]byte, n)}
	source = slices.DeleteFunc(source, func(f dbf.Field) bool { return f.Type == '0' })
	for i, f := range source[:min(n, len(source))] {
		if w.typed[i] = f.Type == 'C' || f.IsNumberOrDate(); w.typed[i] {
			w.fields[i] = dbf.Field{Type: f.Type, Width: min(f.Width, dbf.MaxText), Decimals: f.Decimals}
		}
	}
	if err := w.nameFields(); err != nil {
		return nil, err
	}
	if err := out.expectBeside(".cpg"); err != nil {
		return nil, err
	}
	w.spool, err = newSpool(out, w.ruler)
	return w, err
}

// nameFields gives each field a name of its own that fits in ten bytes.
func (w *dbfWriter) nameFields() error {
	out, used := w.out, map[string]bool{}
	key := func(name []byte) string { return strings.ToUpper(string(out.encoding.Decode(nil, name))) }
	for i, name := range out.uniqueNames(strings.ToUpper) {
		whole, err := out.encode(nil, []byte(name), i)
		if err != nil {
			return err
		}
		usable := bytes.ReplaceAll(bytes.ReplaceAll(whole, []byte{0}, []byte("_")), []byte("\r"), []byte("_"))
		short := shortName(out.encoding, usable, "")
		for n := 2; used[key(short)] || len(short) == 0; n++ {
			short = shortName(out.encoding, usable, fmt.Sprintf("_%d", n))
		}
		if !bytes.Equal(short, whole) {
			out.warn("renamed columns", i, fmt.Sprintf(`is written as "%s", since a DBF name has at most ten bytes and no blank at its end`,
				charset.Printable(out.encoding.Decode(nil, short))))
		}
		w.fields[i].Name, used[key(short)] = short, true
	}
	return nil
}

// shortName returns as many whole characters of name as fit in a field's name, and then suffix.
func shortName(enc *charset.Encoding, name []byte, suffix string) []byte {
	n := 0
	for n < len(name) && n+enc.CharLen(name[n:])+len(suffix) <= dbf.MaxName {
		n += enc.CharLen(name[n:])
	}
	return slices.Concat(bytes.TrimRight(name[:n], " "), []byte(suffix))
}

func (w *dbfWriter) Write(row rows.Row) (err error) {
	out := w.out
	for i, v := range row.Values {
		text := out.cellText(v, i)
		out.warnOfPadding(text, i, flat.TrimRight)
		if w.cells[i], err = out.encode(w.cells[i][:0], text, i); err != nil {
			return err
		}
		if size := len(w.cells[i]); size > dbf.MaxText {
			return out.cellErrorf(i, "the value takes %d bytes in %s, and a DBF field holds %d", size, out.report.Encoding, dbf.MaxText).
				WithHint("Write another format, or leave the column out with --columns.")
		}
		if !w.typed[i] && len(text) > 0 {
			widenType(&w.fields[i], v)
		}
	}
	return w.spool.add(w.cells)
}

// widenType makes f a field that can hold v as well.
func widenType(f *dbf.Field, v rows.Value) {
	const longestNumber = 20
	if f.Type == 'C' || v.Kind != rows.Integer && v.Kind != rows.Real || len(v.Data) > longestNumber || bytes.ContainsAny(v.Data, "eEnN") {
		f.Type, f.Decimals = 'C', 0
		return
	}
	_, fraction, _ := bytes.Cut(v.Data, []byte("."))
	f.Type, f.Decimals = 'N', max(f.Decimals, len(fraction))
}

func (w *dbfWriter) Close() error {
	out, size := w.out, 1
	for i := range w.fields {
		f := &w.fields[i]
		f.Type, f.Width = cmp.Or(f.Type, 'C'), max(f.Width, w.spool.widths[i])
		size += f.Width
	}
	if size > dbf.MaxRecord {
		return out.errorf("a record would take %d bytes, and DBF allows %d", size, dbf.MaxRecord)
	}
	language, cpg := dbf.Marks(out.encoding)
	if _, err := out.beside(".cpg", []byte(cpg)); err != nil {
		return err
	}
	if _, err := out.w.Write(dbf.NewHeader(w.fields, w.spool.rows, language)); err != nil {
		return err
	}
	if err := w.spool.replay(w.emit); err != nil {
		return err
	}
	return out.w.WriteByte(dbf.EndMark)
}

func (w *dbfWriter) emit(cells [][]byte) error {
	record := append(w.out.w.AvailableBuffer(), dbf.Live)
	for i, f := range w.fields {
		padding := flat.SpacesAfter
		if f.Type == 'N' || f.Type == 'F' {
			padding = flat.SpacesBefore
		}
		record = w.ruler.AppendPadded(record, cells[i], padding, f.Width)
	}
	_, err := w.out.w.Write(record)
	return err
}
