package sqlitedb

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"strings"

	"modernc.org/sqlite"
	"modernc.org/sqlite/vtab"

	"github.com/zizu-records/zizu/record/rows"
)

// VirtualTable is a table whose rows come from Go.
type VirtualTable struct {
	Name    string
	Columns []rows.Column // with names that are distinct under [Fold], and free of NUL
	Rows    vtab.Table
}

// OpenVirtual returns a database that has only the given tables. It has no file, sorts in
// memory, and refuses any statement but SELECT. Any reading fails once ctx ends.
func OpenVirtual(ctx context.Context, tables []VirtualTable) (*Source, error) {
	// The driver never lets go of a module, so ours gives up its table once that is made.
	m := new(module)
	defer func() { m.table = VirtualTable{} }()
	d := new(sqlite.Driver)
	if err := d.RegisterModule("zizu", m); err != nil {
		return nil, err
	}
	c, err := d.Open(":memory:?_dqs=0&_pragma=temp_store(memory)")
	if err != nil {
		return nil, err
	}
	s := &Source{ctx: ctx, access: new(access), conn: c.(conn), lacking: new(string)}
	s.stop = interruptWhenDone(ctx, s.conn)
	for _, m.table = range tables {
		if err := exec(s.conn, "CREATE VIRTUAL TABLE "+quote(m.table.Name)+" USING zizu"); err != nil {
			return nil, errors.Join(s.explain(err, rows.ErrData), s.Close())
		}
	}
	if err := c.(sqlite.AuthorizerRegisterer).RegisterAuthorizer(onlySelect); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func onlySelect(action sqlite.AuthorizerActionCode, _, function, _, _ string) sqlite.AuthorizerReturnCode {
	switch action {
	case sqlite.AuthSelect, sqlite.AuthRead, sqlite.AuthRecursive:
		return sqlite.AuthorizerOK
	case sqlite.AuthFunction:
		if function != "load_extension" {
			return sqlite.AuthorizerOK
		}
	}
	return sqlite.AuthorizerDeny
}

// A module hands SQLite the table that is being created.
type module struct{ table VirtualTable }

func (m *module) Create(ctx vtab.Context, _ []string) (vtab.Table, error) {
	if m.table.Rows == nil {
		return nil, errors.New("no such table: zizu") // SQLite takes a module's name for a table's too
	}
	columns := make([]rows.Column, len(m.table.Columns))
	for i, c := range m.table.Columns {
		columns[i] = c
		if folded := Fold(c.Type); strings.Contains(folded, "hidden") { // which would keep the column out of SELECT *
			columns[i].Type = strings.ReplaceAll(folded, "hidden", "hidden_")
		}
	}
	return m.table.Rows, ctx.Declare(definition("t", columns))
}

func (m *module) Connect(ctx vtab.Context, args []string) (vtab.Table, error) {
	return m.Create(ctx, args)
}

// Cast returns what SQLite makes of a value in CAST(v AS to). It may be called while a query runs.
func (s *Source) Cast(v driver.Value, to string) (driver.Value, error) {
	result, err := s.conn.QueryContext(context.Background(), fmt.Sprintf("SELECT CAST(? AS %s)", to), []driver.NamedValue{{Ordinal: 1, Value: v}})
	if err != nil {
		return nil, err
	}
	defer result.Close()
	row := make([]driver.Value, 1)
	err = result.Next(row)
	return row[0], err
}

// DriverValue returns v as the driver takes it.
func DriverValue(v rows.Value) (driver.Value, error) {
	if v.Kind == rows.Text {
		return string(v.Data), nil
	}
	stored, _, ok := store(v)
	if !ok {
		return nil, rows.Errorf(rows.ErrData, "SQLite cannot hold %.40q as %s", v.Data, v.Kind)
	}
	return stored, nil
}

// Converts reports whether a column of the declared type would store v as another kind.
func Converts(declared string) func(v rows.Value) bool {
	converted := convertedBy(declared)
	return func(v rows.Value) bool {
		_, class, _ := store(v)
		return class&converted != 0
	}
}
