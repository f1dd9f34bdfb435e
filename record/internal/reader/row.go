package reader

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/rows"
)

// The scratch space for a row needs the heap only beyond these sizes.
const (
	usualFields   = 64
	usualRowBytes = 1024
)

// RuledRow reads one row of format 2, whose codes are best found together. It reports false
// for format 1, and at any damage. Then a [Batch] reads the row, or says what is wrong.
func (t *Table) RuledRow(row int) (_ rows.Row, ok bool) {
	n := len(t.Records.Fields)
	if n == 0 {
		return rows.Row{}, false
	}
	var codeSpace [usualFields]uint32
	var slotSpace [usualFields]codetable.Slot
	codes := slices.Grow(codeSpace[:0], n)[:n]
	slots := slices.Grow(slotSpace[:0], n)[:n]
	tables, err := t.fieldTables()
	if err != nil || t.Records.Row(codes, row) != nil {
		return rows.Row{}, false
	}
	codetable.SlotOfEach(tables, codes, slots)
	return t.join(tables, codes, slots)
}

// fieldTables returns the code table of each field.
func (t *Table) fieldTables() ([]*codetable.Table, error) {
	if tables := t.tablesByField.Load(); tables != nil {
		return *tables, nil
	}
	var tables []*codetable.Table
	for _, c := range t.Columns {
		d, err := c.decoder()
		if err != nil {
			return nil, err
		}
		for position := range c.fields {
			tables = append(tables, d.(*phraseDecoder).table(position))
		}
	}
	t.tablesByField.Store(&tables)
	return tables, nil
}

// join makes a row of each field's phrase, which lies in its slot if that was found.
func (t *Table) join(tables []*codetable.Table, codes []uint32, slots []codetable.Slot) (_ rows.Row, ok bool) {
	var textSpace [usualRowBytes]byte
	var endSpace [usualFields]int
	text, ends := textSpace[:0], endSpace[:0]
	field := 0
	for _, c := range t.Columns {
		var err error
		for range c.fields {
			if slots[field].Found() {
				text = slots[field].AppendToScratch(text)
			} else {
				text, err = tables[field].Append(text, codes[field])
			}
			if err != nil || len(text) > batchBytes {
				return rows.Row{}, false
			}
			field++
		}
		ends = append(ends, len(text))
	}
	return t.cut(append(make([]byte, 0, len(text)), text...), ends)
}

// cut makes a row of stored values that lie end to end.
func (t *Table) cut(text []byte, ends []int) (_ rows.Row, ok bool) {
	cells := make([]rows.Value, len(t.Columns))
	start := 0
	for i, c := range t.Columns {
		var err error
		if cells[i], err = c.untag(text[start:ends[i]:ends[i]]); err != nil {
			return rows.Row{}, false
		}
		start = ends[i]
	}
	return t.rowOf(cells), true
}

// rowOf parts a row's values from its residue.
func (t *Table) rowOf(cells []rows.Value) rows.Row {
	n := len(t.Catalog.Schema.Columns)
	if len(cells) > n {
		return rows.Row{Values: cells[:n:n], Residue: cells[n].Data}
	}
	return rows.Row{Values: cells[:n:n]}
}
