package flat

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Editor keeps a table fit to go back to its source's layout while rows are
// replaced, added and removed.
//
// It lays a new value out as its field's bytes, and has a [Splitter] take those apart
// again. That gives the residue, and shows whether a reader would get the value back.
// The other parts of a replaced record keep their bytes.
type Editor struct {
	source   rows.Source
	names    []string
	shape    *Shape
	ruler    *Ruler
	splitter *Splitter
	joiner   *Joiner
	dbf      *dbfEditor // nil for fixed-width text

	newGaps [][]byte // by part: what a new record has between its fields
	edits   [][]byte // by part: the residue that is being made
	skipped []byte   // what stood before the rows that were just dropped, and is in no row
}

// HasLayout reports whether a table can go back to fixed-width text or DBF byte for byte.
func HasLayout(source rows.Source) bool {
	return len(source.Head) > 0 && (source.Format == formats.Fixed || source.Format == formats.DBF)
}

// NewEditor returns an Editor for a table that [HasLayout], whose rows it may read.
// charMap is the content of the one with which the source was read, if any.
func NewEditor(table rows.Reader, charMap []byte) (*Editor, error) {
	schema := table.Schema()
	shape, err := Unmarshal(schema.Source.Head, len(schema.Columns))
	if err != nil {
		return nil, err
	}
	enc, err := charset.Lookup(schema.Source.Encoding)
	if err == nil && charMap != nil {
		enc, err = enc.WithCharMap(charMap)
	}
	if err != nil {
		return nil, err
	}
	e := &Editor{
		source:   schema.Source,
		names:    schema.Names(),
		shape:    shape,
		ruler:    NewRuler(enc, shape.Chars),
		splitter: NewSplitter(shape, enc),
		joiner:   NewJoiner(shape, enc),
		newGaps:  make([][]byte, len(shape.Parts)),
		edits:    make([][]byte, len(shape.Parts)),
	}
	if schema.Source.Format == formats.DBF {
		return e, e.beginDBF()
	}
	return e, e.chooseGaps(table)
}

// chooseGaps gives new lines the separators and fillers that most lines have. Any
// other text between the fields belongs to some line, and must not be copied.
func (e *Editor) chooseGaps(table rows.Reader) error {
	lines := 0
	unusual := make([]int, len(e.shape.Parts))
	for row, err := range rows.All(table) {
		if err != nil {
			return err
		}
		lines++
		e.cut(row.Residue)
		for i, edits := range e.edits {
			unusual[i] += min(len(edits), 1)
		}
	}
	lineEnd := len(e.shape.Parts) - 1
	for i, p := range e.shape.Parts {
		e.newGaps[i] = p.Usual
		if i != lineEnd && 2*unusual[i] >= lines {
			e.newGaps[i] = e.ruler.AppendPadded(nil, nil, SpacesAfter, e.ruler.Width(p.Usual))
		}
	}
	if lines <= 1 && len(e.newGaps[lineEnd]) == 0 { // too few to show that lines have no ends
		e.newGaps[lineEnd] = e.ruler.Code("\n")
		if e.shape.Extended {
			e.newGaps[lineEnd] = e.shape.LineEnd
		}
	}
	return nil
}

// cut sets e.edits to the edits that a residue has for each part.
func (e *Editor) cut(residue []byte) {
	clear(e.edits)
	w := wire{rest: residue}
	for len(w.rest) > 0 {
		start := w.rest
		var next edit
		w.edit(&next)
		if next.part == noPart || next.part >= len(e.edits) {
			return
		}
		e.edits[next.part] = append(e.edits[next.part], start[:len(start)-len(w.rest)]...)
	}
}

// gap returns the bytes of the gap i, according to e.edits.
func (e *Editor) gap(i int) []byte {
	if len(e.edits[i]) == 0 {
		return e.shape.Parts[i].Usual
	}
	var only edit
	w := wire{rest: e.edits[i]}
	w.edit(&only)
	return only.raw
}

func (e *Editor) setGap(i int, raw []byte) {
	e.splitter.Add(i, raw, TrimRight)
	e.takeEdits(i)
}

// takeEdits makes what the splitter has just noted the edits of part i, and returns the values that it has read.
func (e *Editor) takeEdits(i int) []rows.Value {
	row := e.splitter.Row()
	e.edits[i] = bytes.Clone(row.Residue)
	return row.Values
}

// Residue returns the residue for values that replace the row old, or make a new
// record if that is the zero Row. It refuses a value that the layout cannot hold.
func (e *Editor) Residue(values []rows.Value, old rows.Row) ([]byte, error) {
	isNew := old.Values == nil
	e.cut(old.Residue)
	for i, p := range e.shape.Parts {
		if p.Kind != Gap {
			continue
		}
		raw := e.gap(i)
		if isNew {
			raw = e.newGaps[i]
		}
		e.setGap(i, e.ruler.AppendPadded(nil, raw, SpacesAfter, p.Width)) // the old line may have ended early
	}
	for i, p := range e.shape.Parts {
		if p.Kind == Gap {
			continue
		}
		v := values[p.Column]
		if !isNew && v.Equal(old.Values[p.Column]) && e.fillsField(i, v) {
			continue
		}
		if err := e.setField(i, v); err != nil {
			return nil, e.refuse(p.Column, err)
		}
	}
	residue := slices.Concat(e.edits...)
	if _, column, ok := e.joiner.Append(nil, rows.Row{Values: values, Residue: residue}); !ok {
		return nil, e.refuse(max(column, 0), errors.New("the record cannot be put together"))
	}
	return residue, nil
}

func (e *Editor) refuse(column int, why error) error {
	return rows.Errorf(rows.ErrData, "the file's %s layout cannot hold this value: %w", e.source.Format, why).At(0, e.names[column]).
		WithHint("Correct the value, or first drop the layout: zizu encode FILE --cells-only -o FILE --force")
}

// fillsField reports whether the edits of the field i give it its whole width.
func (e *Editor) fillsField(i int, v rows.Value) bool {
	p := &e.shape.Parts[i]
	j := e.joiner
	j.residue = wire{rest: e.edits[i]}
	j.nextEdit()
	switch {
	case j.has(i, editBytes):
		return e.ruler.Width(j.next.raw) == p.Width
	case !p.Kind.isText():
		return true
	}
	raw, ok := j.appendText(nil, i, v.Data)
	return ok && e.ruler.Width(raw) == p.Width
}

func (e *Editor) setField(i int, v rows.Value) error {
	if e.dbf != nil {
		return e.setDBFField(i, v)
	}
	if e.shape.Parts[i].Kind == Number {
		return e.setNumber(i, v)
	}
	if e.ruler.IndexLineEnd(v.Data) >= 0 {
		return errors.New("it has a character that would end the line")
	}
	padding := e.shape.Parts[i].Padding
	if padding == Unpadded || padding == SpacesBefore && !isNumber(v.Data) {
		padding = SpacesAfter
	}
	return e.setPlainField(i, v, padding, TrimFixed)
}

func (e *Editor) setNumber(i int, v rows.Value) error {
	p := &e.shape.Parts[i]
	raw, err := p.AppendNumber(nil, v.Data)
	if err != nil {
		return err
	}
	if _, err := e.splitter.AddNumber(i, raw); err != nil {
		return err
	}
	return checkReadBack(e.takeEdits(i)[p.Column], v)
}

// setPlainField sets a field whose bytes follow from its value alone.
func (e *Editor) setPlainField(i int, v rows.Value, padding Padding, trim Trim) error {
	p := &e.shape.Parts[i]
	var raw []byte
	if p.Kind.isText() {
		codes, err := e.encode(p, v)
		if err != nil {
			return err
		}
		raw = e.ruler.AppendPadded(nil, codes, padding, p.Width)
	} else {
		raw = p.Kind.appendValue(nil, v.Data)
	}
	if e.ruler.Width(raw) != p.Width {
		return errors.New("its field is of another type or size")
	}
	e.splitter.Add(i, raw, trim)
	return checkReadBack(e.takeEdits(i)[p.Column], v)
}

// encode returns the codes of a value, which must fit in the field p.
func (e *Editor) encode(p *Part, v rows.Value) ([]byte, error) {
	if v.Kind == rows.Blob {
		return nil, errors.New("it is a blob, and its field holds text")
	}
	codes, err := e.ruler.appendCodes(nil, v.Data, p.Kind)
	if err != nil {
		return nil, err
	}
	if width := e.ruler.Width(codes); width > p.Width {
		return nil, fmt.Errorf("it takes %d %ss in %s, and its field has %d", width, e.shape.Unit(), e.source.Encoding, p.Width)
	}
	return codes, nil
}

func checkReadBack(read, written rows.Value) error {
	if !bytes.Equal(read.Data, written.Data) {
		return fmt.Errorf(`its field would give it back as "%s"`, charset.Printable(read.Data))
	}
	return nil
}

// Drop is told the residue of a row that the new table leaves out. The deleted records
// or blank lines that stood before that row stay, and pass to the next.
func (e *Editor) Drop(residue []byte) {
	e.cut(residue)
	e.skipped = append(e.skipped, e.gap(0)...)
}

// Keep takes the residue of the new table's next row, and returns the one to store.
// Set nowFollowed if the row was the last, and no longer is: its line may have no end.
func (e *Editor) Keep(residue []byte, nowFollowed bool) []byte {
	if len(e.skipped) == 0 && !nowFollowed {
		return residue
	}
	e.cut(residue)
	e.setGap(0, append(e.skipped, e.gap(0)...))
	e.skipped = nil
	last := len(e.edits) - 1
	if nowFollowed && len(e.gap(last)) == 0 {
		e.setGap(last, e.newGaps[last])
	}
	return slices.Concat(e.edits...)
}

// Source returns the source of the new table, after its last row. That table has
// gained so many rows, or lost them if the number is negative.
func (e *Editor) Source(gained int64) rows.Source {
	shape := *e.shape
	if e.dbf != nil {
		e.dbf.update(&shape, gained)
	}
	source := e.source
	source.Head = shape.Marshal()
	source.Tail = slices.Concat(e.skipped, source.Tail)
	return source
}
