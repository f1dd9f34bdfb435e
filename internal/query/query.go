// Package query runs one SELECT over .zizu files, as virtual tables of SQLite.
//
// Its answers are those that SQLite gives on the decoded tables. SQLite does all the work
// but one part: where a condition allows it, a table offers only the rows that could
// match. SQLite then tests those again, unless the table has promised that they all do.
package query

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// Table is a file, and its name in the query.
type Table struct {
	Name string
	File *record.File
}

// Result is the rows of a query. It is a [rows.Reader], which fails once its context ends.
type Result struct {
	session *session
	cursor  *sqlitedb.Cursor
}

// A session is what the tables of one query have in common.
type session struct {
	ctx       context.Context
	statement sqlitedb.Statement
	db        *sqlitedb.Source
	tables    []sqlitedb.VirtualTable

	offered int   // rows that the tables have handed to SQLite, by which a test tells a good plan
	failure error // a table's first, of which SQLite would pass on only the words
}

// Run begins a query. The files must stay open until the result has been closed.
func Run(ctx context.Context, sql string, tables []Table) (*Result, error) {
	s := &session{ctx: ctx, statement: sqlitedb.ReadStatement(sql)}
	if !s.statement.IsSelect {
		return nil, errNotSelect()
	}
	for _, t := range tables {
		if err := s.add(t); err != nil {
			return nil, err
		}
	}
	var err error
	if s.db, err = sqlitedb.OpenVirtual(ctx, s.tables); err != nil {
		return nil, err
	}
	cursor, err := s.db.Select(sql)
	if err != nil {
		return nil, errors.Join(s.explain(err), s.db.Close())
	}
	return &Result{session: s, cursor: cursor}, nil
}

func (s *session) add(given Table) error {
	name := given.Name
	if strings.HasPrefix(sqlitedb.Fold(name), "sqlite_") { // reserved
		name = "_" + name
	}
	for _, other := range s.tables {
		if sqlitedb.Fold(other.Name) == sqlitedb.Fold(name) {
			return rows.Errorf(rows.ErrOption, "two files would both be the table %s", inSQL(name)).
				WithHint("Rename one of them, or make a link to it under another name.")
		}
	}
	t, columns, err := newTable(s, given.File)
	if err != nil {
		return err
	}
	s.tables = append(s.tables, sqlitedb.VirtualTable{Name: name, Columns: columns, Rows: t})
	return nil
}

// fail remembers and returns an error that is on its way to SQLite.
func (s *session) fail(err error) error {
	s.failure = cmp.Or(s.failure, err)
	return err
}

// Schema gives the names of the result's columns, and the types of those that are a table's.
func (r *Result) Schema() *rows.Schema { return r.cursor.Schema() }

// Read returns the next row, or io.EOF.
func (r *Result) Read() (rows.Row, error) {
	row, err := r.cursor.Read()
	if err != nil && !errors.Is(err, io.EOF) {
		return rows.Row{}, r.session.explain(err)
	}
	return row, err
}

// Close ends the query.
func (r *Result) Close() error { return errors.Join(r.cursor.Close(), r.session.db.Close()) }
