package importers

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// pickColumns checks the input's columns and applies --columns.
func (m *member) pickColumns() error {
	schema := m.reader.Schema()
	if n := len(schema.Columns); n > rows.MaxColumns {
		return errManyColumns()
	}
	for _, name := range m.opt.Columns {
		i, err := schema.Lookup(name)
		if err != nil {
			return err
		}
		m.pick = append(m.pick, i)
	}
	return m.checkNames(schema.Columns)
}

func errManyColumns() *rows.Error {
	return rows.Errorf(rows.ErrData, "the table has more than 4,096 columns, which is the limit")
}

func (m *member) columns() []rows.Column {
	all := m.reader.Schema().Columns
	kept := slices.Clone(all)
	if m.pick != nil {
		kept = kept[:0]
		for _, i := range m.pick {
			kept = append(kept, all[i])
		}
	}
	if m.charMap != nil {
		for i, c := range kept {
			kept[i].Name = string(appendMapped(nil, []byte(c.Name), m.charMap))
		}
	}
	return kept
}

// source says where the member's rows come from.
func (m *member) source() (rows.Source, error) {
	source := m.reader.Schema().Source
	if !m.format.ownSource {
		source.Format, source.Encoding, source.Options = m.report.Format, m.report.Encoding, m.opt.marshal()
		return source, nil
	}
	if m.pick == nil {
		return source, nil
	}
	// The earlier import, if repeated, must now yield only the picked columns.
	earlier, err := storedSettings(source)
	columns := slices.Clone(m.opt.Columns)
	if len(earlier.Columns) == len(m.reader.Schema().Columns) {
		for i, from := range m.pick {
			columns[i] = earlier.Columns[from]
		}
	}
	earlier.Columns = columns
	source.Options = earlier.marshal()
	return source, m.locate(err)
}

// join works out the table's schema from its members'.
func (t *Table) join() (err error) {
	first := t.members[0]
	t.schema = rows.Schema{Name: first.reader.Schema().Name, Columns: first.columns()}
	// The options of this import count for more than those of an earlier one.
	fresh := slices.IndexFunc(t.members, func(m *member) bool { return !m.format.ownSource })
	if t.schema.Source, err = t.members[max(fresh, 0)].source(); err != nil {
		return err
	}
	for _, m := range t.members[1:] {
		columns := m.columns()
		if difference := differentColumns(columns, t.schema.Columns); difference != "" {
			return m.locate(rows.Errorf(rows.ErrData, "it cannot be joined to %s: %s", first.name(), difference).
				WithHint("Pass --columns with the names that they share."))
		}
		for i, c := range columns {
			if c.Type != t.schema.Columns[i].Type {
				t.schema.Columns[i].Type = ""
			}
		}
	}
	// What restores one file byte for byte would misdescribe a part of it, or several.
	// A DBF's header also counts its rows, of which salvage may lose some.
	partial := t.cellsOnly || first.pick != nil || t.log.Damaged && t.schema.Source.Format == "dbf"
	if t.verbatim = len(t.members) == 1 && !partial; !t.verbatim {
		t.schema.Source.Head, t.schema.Source.Tail = nil, nil
	}
	return nil
}

// differentColumns says how the names of got differ from those of want, if they do.
func differentColumns(got, want []rows.Column) string {
	for i := range min(len(got), len(want)) {
		if got[i].Name != want[i].Name {
			return fmt.Sprintf("column %d is %q, not %q", i+1, got[i].Name, want[i].Name)
		}
	}
	if len(got) != len(want) {
		return fmt.Sprintf("it has %s, not %d", count(len(got), "column"), len(want))
	}
	return ""
}

// count returns "1 row" or "2 rows".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// parts reads several parts of one input, such as sheets with the same columns, in turn.
type parts struct {
	readers []reader
	current int
}

func (p *parts) Schema() *rows.Schema { return p.readers[0].Schema() }

func (p *parts) Read() (rows.Row, error) {
	for ; p.current < len(p.readers); p.current++ {
		if row, err := p.readers[p.current].Read(); err != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure
			return row, err
		}
	}
	return rows.Row{}, io.EOF
}

func (p *parts) Close() (err error) {
	for _, r := range p.readers {
		err = errors.Join(err, r.Close())
	}
	return err
}
