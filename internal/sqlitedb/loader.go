package sqlitedb

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// MaxColumns is the most that SQLite allows in a table.
const MaxColumns = 2000

const (
	// The file is temporary until it is whole, so it needs no journal.
	unjournaled = "_pragma=journal_mode(off)&_pragma=synchronous(off)&_pragma=locking_mode(exclusive)"

	// Many rows go in one statement, up to this many values or bytes.
	batchValues = 256
	batchBytes  = 1 << 20
)

// Loader fills a new database with one table.
//
// A column's type makes SQLite convert what is put in it, such as 007 to 7. So
// the table has no types while it is filled, and Finish declares them.
type Loader struct {
	conn    conn
	table   string
	columns []rows.Column
	seen    []classes // in each column

	batch  []driver.NamedValue
	bytes  int // in batch
	insert driver.Stmt
	arity  int // of insert
}

// Create begins the database in an empty file. Names must be distinct under [Fold], and free of NUL.
func Create(path, table string, columns []rows.Column) (*Loader, error) {
	return create(path, "UTF-8", table, columns)
}

func create(path, encoding, table string, columns []rows.Column) (*Loader, error) {
	c, err := connect(path, unjournaled)
	if err != nil {
		return nil, err
	}
	l := &Loader{conn: c, table: table, columns: slices.Clone(columns), seen: make([]classes, len(columns))}
	untyped := slices.Clone(columns)
	for i := range untyped {
		untyped[i].Type = ""
	}
	if err := exec(c, "PRAGMA encoding = '"+encoding+"'; BEGIN;"+definition(table, untyped)); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return l, nil
}

// Add takes the next value, row by row and from left to right.
func (l *Loader) Add(v rows.Value) error {
	stored, class, ok := store(v)
	if !ok {
		return rows.Errorf(rows.ErrData, "SQLite cannot hold %.40q as %s", v.Data, v.Kind)
	}
	column := len(l.batch) % len(l.columns)
	l.seen[column] |= class
	l.batch = append(l.batch, driver.NamedValue{Ordinal: len(l.batch) + 1, Value: stored})
	l.bytes += len(v.Data)
	if column == len(l.columns)-1 && (len(l.batch) >= batchValues || l.bytes >= batchBytes) {
		return l.flush()
	}
	return nil
}

func store(v rows.Value) (_ driver.Value, _ classes, ok bool) {
	switch v.Kind {
	case rows.Text:
		if LooksNumeric(v.Data) {
			return string(v.Data), numericText, true
		}
		return string(v.Data), 0, true
	case rows.Integer:
		n, err := strconv.ParseInt(string(v.Data), 10, 64)
		return n, integer, err == nil
	case rows.Real:
		f, err := strconv.ParseFloat(string(v.Data), 64)
		if f == math.Trunc(f) && math.Abs(f) < 1<<63 {
			return f, wholeReal, err == nil
		}
		return f, otherReal, err == nil && !math.IsNaN(f)
	case rows.Blob:
		return append([]byte{}, v.Data...), 0, true // a nil slice would be NULL
	}
	return nil, 0, v.Kind == rows.Null
}

func (l *Loader) flush() (err error) {
	if len(l.batch) == 0 {
		return nil
	}
	if l.arity != len(l.batch) {
		l.dropInsert()
		row := "(?" + strings.Repeat(",?", len(l.columns)-1) + ")"
		values := row + strings.Repeat(","+row, len(l.batch)/len(l.columns)-1)
		if l.insert, err = l.conn.Prepare("INSERT INTO " + quote(l.table) + " VALUES" + values); err != nil {
			return err
		}
		l.arity = len(l.batch)
	}
	_, err = l.insert.(driver.StmtExecContext).ExecContext(context.Background(), l.batch)
	l.batch = l.batch[:0]
	l.bytes = 0
	return err
}

func (l *Loader) dropInsert() {
	if l.insert != nil {
		_ = l.insert.Close() // it can only repeat the last error
		l.insert = nil
		l.arity = 0
	}
}

// Finish completes the file. It returns the columns that it left without their
// type, because they hold a value that a column of that type cannot.
func (l *Loader) Finish() (untyped []int, _ error) {
	if err := l.flush(); err != nil {
		return nil, err
	}
	l.dropInsert()
	for i, c := range l.columns {
		if l.seen[i]&convertedBy(c.Type) != 0 {
			l.columns[i].Type = ""
			untyped = append(untyped, i)
		}
	}
	// SQLite's manual allows this for a change that leaves the stored rows valid.
	err := exec(l.conn, "PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = ?; COMMIT",
		driver.NamedValue{Ordinal: 1, Value: definition(l.table, l.columns)})
	return untyped, errors.Join(err, l.Close())
}

// Close releases the file, which is whole only after Finish. It may be called twice.
func (l *Loader) Close() error {
	l.dropInsert()
	return l.conn.Close()
}

func definition(table string, columns []rows.Column) string {
	parts := make([]string, len(columns))
	for i, c := range columns {
		parts[i] = quote(c.Name)
		if c.Type != "" {
			parts[i] += " " + typeName(c.Type)
		}
	}
	return fmt.Sprintf("CREATE TABLE %s (%s)", quote(table), strings.Join(parts, ", "))
}
