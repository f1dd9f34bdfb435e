package reader

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/rows"
)

// usualFields is how many fields a row may have before its scratch space needs the heap.
const usualFields = 64

// RuledRow reads one row of format 2, whose codes are best found together. It reports false
// for format 1, and at any damage. Then a [Batch] reads the row, or says what is wrong.
func (t *Table) RuledRow(row int) (_ rows.Row, ok bool) {
	n := len(t.Records.Fields)
	if n == 0 {
		return rows.Row{}, false
	}
	var codeSpace [usualFields]uint32
	var phraseSpace [usualFields][]byte
	codes := slices.Grow(codeSpace[:0], n)[:n]
	phrases := slices.Grow(phraseSpace[:0], n)[:n]
	tables, err := t.fieldTables()
	if err != nil || t.Records.Row(codes, row) != nil || codetable.PhraseOfEach(tables, codes, phrases) != nil {
		return rows.Row{}, false
	}
	return t.join(phrases)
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

// join makes a row of each field's phrase.
func (t *Table) join(phrases [][]byte) (_ rows.Row, ok bool) {
	size := 0
	for _, phrase := range phrases {
		size += len(phrase)
	}
	if size > batchBytes {
		return rows.Row{}, false
	}
	text := make([]byte, 0, size)
	cells := make([]rows.Value, len(t.Columns))
	for i, c := range t.Columns {
		start := len(text)
		for _, phrase := range phrases[:len(c.fields)] {
			text = append(text, phrase...)
		}
		phrases = phrases[len(c.fields):]
		var err error
		if cells[i], err = c.untag(slices.Clip(text[start:])); err != nil {
			return rows.Row{}, false
		}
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
