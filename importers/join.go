package importers

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// join works out the table's schema from its members'.
func (t *Table) join(cellsOnly bool) error {
	first := t.members[0]
	// The options of this import count for more than those of an earlier one.
	fresh := slices.IndexFunc(t.members, func(m *member) bool { return !m.importer.ownSource })
	source, err := t.members[max(fresh, 0)].source()
	if err != nil {
		return err
	}
	t.schema = rows.Schema{Name: first.reader.Schema().Name, Columns: first.columns(), Source: source}
	for _, m := range t.members[1:] {
		columns := m.columns()
		difference := differentColumns(columns, t.schema.Columns)
		if difference != "" {
			return m.log.locate(rows.Errorf(rows.ErrData, "it cannot be joined to %s: %s", first.log.name(), difference).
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
	partial := first.pick != nil || t.log.Damaged && source.Format == formats.DBF
	t.verbatim = len(t.members) == 1 && !partial && !cellsOnly
	if !t.verbatim {
		t.schema.Source.Head = nil
		t.schema.Source.Tail = nil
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
		return fmt.Sprintf("it has %s, not %d", wording.Count(len(got), "column"), len(want))
	}
	return ""
}

// parts reads several parts of one input, such as sheets with the same columns, in turn.
type parts struct {
	readers []reader
	current int
}

func (p *parts) Schema() *rows.Schema { return p.readers[0].Schema() }

func (p *parts) Read() (rows.Row, error) {
	for ; p.current < len(p.readers); p.current++ {
		row, err := p.readers[p.current].Read()
		if err != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure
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
