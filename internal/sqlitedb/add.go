package sqlitedb

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"strings"
	"sync"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// Addition adds one table to a database that other programs may be using.
//
// A [Loader] first builds the table in a draft, which is a database of its own.
// [Addition.Copy] then moves it over in one ordinary transaction. So SQLite alone
// locks and logs, and the database is locked for the copy, not for the reading.
//
// On Unix a process loses its locks on a file when it closes any descriptor of it.
// So nothing else in this process may open the database between Copy and Commit.
type Addition struct {
	encoding string // of the database's text, as SQLite names it
	table    string
	replace  bool

	ctx    context.Context
	cancel func()
	forget func() // ends the watch for a signal

	mu   sync.Mutex // a signal rolls back from another goroutine
	conn conn       // nil once it is closed
	stop func()     // ends the watch on ctx
}

// Replaced is what went with a table.
type Replaced struct {
	Rows    int64
	Objects []Object // its indexes and triggers
	HadKeys bool     // primary, unique or foreign
}

// NewAddition opens the database at path, and checks that the table can be added.
// It may take the place of another only if replace is set. The caller must call Rollback.
func NewAddition(ctx context.Context, path, table string, replace bool) (*Addition, error) {
	c, err := connect(path, fmt.Sprintf("mode=rw&_pragma=busy_timeout(%d)", patience.Milliseconds()))
	if err != nil {
		return nil, explainAdding(err)
	}
	a := &Addition{table: table, replace: replace, conn: c}
	a.ctx, a.cancel = context.WithCancel(ctx)
	a.stop = interruptWhenDone(a.ctx, c)
	a.forget = temp.OnExit(a.disconnect)
	if err := a.step(a.inspect); err != nil {
		a.Rollback()
		return nil, err
	}
	return a, nil
}

func (a *Addition) inspect() error {
	if _, err := a.findOld(); err != nil {
		return err
	}
	found, err := a.ask("SELECT encoding FROM pragma_encoding")
	if err == nil {
		a.encoding = found[0][0]
	}
	return err
}

// findOld reports whether there is a table to replace, and refuses a name that must stay.
func (a *Addition) findOld() (bool, error) {
	found, err := a.ask(`SELECT s.name, coalesce(t.type, s.type)
		FROM main.sqlite_schema s LEFT JOIN pragma_table_list t ON t.schema = 'main' AND t.name = s.name
		WHERE s.name = ? COLLATE NOCASE AND s.type <> 'trigger'`, a.table)
	if err != nil || len(found) == 0 {
		return false, err
	}
	name := found[0][0]
	switch kind := found[0][1]; {
	case kind != "table":
		what := map[string]string{"view": "a view", "index": "an index", "virtual": "a virtual table", "shadow": "part of a virtual table"}[kind]
		return false, rows.Errorf(rows.ErrOption, "%q is %s there, which is never replaced", name, what).
			WithHint("Choose another name with --to-table.")
	case !a.replace:
		return false, rows.Errorf(rows.ErrOption, "the table %q exists", name).
			WithHint("Pass --force to replace it, or choose another name with --to-table.")
	}
	return true, nil
}

// Draft begins the table in an empty file, as [Create] does.
func (a *Addition) Draft(path string, columns []rows.Column) (*Loader, error) {
	return create(path, a.encoding, a.table, columns) // SQLite attaches only a database of the same encoding
}

// IsUTF16 reports whether the database converts its text to UTF-16, and so holds no other bytes as text.
func (a *Addition) IsUTF16() bool { return a.encoding != "UTF-8" }

// Copy begins the transaction, and brings the table over from the finished draft.
// It returns nil if no table had to make way.
func (a *Addition) Copy(draft string) (old *Replaced, err error) {
	source, err := fileURL(draft, "mode=ro&immutable=1")
	if err != nil {
		return nil, err
	}
	err = a.step(func() error {
		if _, err := a.ask("ATTACH ? AS draft", source); err != nil {
			return err
		}
		// With the exclusive lock from the start, no reader can make the commit fail.
		if _, err := a.ask("BEGIN EXCLUSIVE"); err != nil {
			return err
		}
		if old, err = a.dropOld(); err != nil {
			return err
		}
		return a.copyTable()
	})
	return old, err
}

func (a *Addition) dropOld() (*Replaced, error) {
	exists, err := a.findOld() // again, now under the lock
	if !exists {
		return nil, err
	}
	old := new(Replaced)
	name := "main." + quote(a.table)
	facts, err := a.ask(`SELECT (SELECT count(*) FROM `+name+` NOT INDEXED),
		EXISTS (SELECT 1 FROM pragma_table_info(?1, 'main') WHERE pk)
		OR EXISTS (SELECT 1 FROM pragma_index_list(?1, 'main') WHERE origin <> 'c')
		OR EXISTS (SELECT 1 FROM pragma_foreign_key_list(?1, 'main'))`, a.table)
	if err != nil {
		return nil, err
	}
	if _, err := fmt.Sscan(strings.Join(facts[0], " "), &old.Rows, &old.HadKeys); err != nil {
		return nil, err
	}
	objects, err := a.ask(`SELECT type, name FROM main.sqlite_schema
		WHERE tbl_name = ? COLLATE NOCASE AND type <> 'table' AND sql NOT NULL ORDER BY rowid`, a.table)
	if err != nil {
		return nil, err
	}
	old.Objects = objectsOf(objects)
	// Foreign keys are off on a new connection, so this deletes no row of another table.
	_, err = a.ask("DROP TABLE " + name)
	return old, err
}

// copyTable converts no value, since the Loader has declared only types that fit them all.
func (a *Addition) copyTable() error {
	definition, err := a.ask("SELECT sql FROM draft.sqlite_schema")
	if err != nil {
		return err
	}
	if _, err := a.ask(definition[0][0]); err != nil {
		return err
	}
	_, err = a.ask(fmt.Sprintf("INSERT INTO main.%[1]s SELECT * FROM draft.%[1]s", quote(a.table)))
	return err
}

// Commit ends the transaction that Copy began.
func (a *Addition) Commit() error {
	return a.step(func() error {
		_, err := a.ask("COMMIT")
		return err
	})
}

// Rollback undoes what has not been committed, and closes the database.
func (a *Addition) Rollback() {
	a.disconnect()
	a.forget()
}

func (a *Addition) disconnect() {
	a.cancel()
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.conn == nil {
		return
	}
	a.stop()
	// After a failed write, SQLite leaves its journal for the next statement to play back.
	// If that fails too, the next program to open the database does it.
	_ = exec(a.conn, "ROLLBACK")
	_ = exec(a.conn, "PRAGMA busy_timeout = 0; PRAGMA main.schema_version")
	_ = a.conn.Close()
	a.conn = nil
}

// step does work with the connection to itself.
func (a *Addition) step(work func() error) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	err := work()
	if err != nil && a.ctx.Err() != nil {
		return a.ctx.Err()
	}
	return explainAdding(err)
}

// ask runs one statement, and returns its rows as text.
func (a *Addition) ask(statement string, args ...string) ([][]string, error) {
	if err := a.ctx.Err(); err != nil {
		return nil, err
	}
	values := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		values[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return queryText(a.conn, statement, values...)
}

func explainAdding(err error) error {
	e, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return err
	}
	switch e.Code() & 0xFF {
	case sqlite3.SQLITE_BUSY:
		return rows.Errorf(rows.ErrData, "the database is locked").WithHint("Try again when the program that is using it has finished.")
	case sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN:
		return fmt.Errorf("the database and its directory must both be writable: %w", err)
	case sqlite3.SQLITE_NOTADB:
		return rows.Errorf(rows.ErrOption, "the file is not a SQLite database, or is encrypted").WithHint("Choose another name.")
	}
	return explain(err, rows.ErrData)
}
