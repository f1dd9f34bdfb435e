package sqlitedb

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// With _dqs=0 a misspelt name in double quotes is an error, and not a string.
const readOnly = "mode=ro&_dqs=0&_pragma=busy_timeout(2000)"

// Source is a database that is open for reading.
type Source struct {
	conn conn
	dir  temp.Dir // holds a copy, if one was needed

	path     string
	unlocked os.FileInfo // how the file was, if no lock keeps it so
}

// Open reads a database with all that has been committed to it. It changes
// neither the file nor its directory.
func Open(path string) (*Source, error) {
	path, err := filepath.EvalSymlinks(path) // the log lies beside the real file
	if err != nil {
		return nil, err
	}
	s := &Source{path: path}
	parameters, err := s.spareDirectory()
	if err == nil {
		s.conn, err = connect(s.path, readOnly+parameters)
		err = explain(err, rows.ErrData)
	}
	if err != nil {
		return nil, errors.Join(err, s.dir.Remove())
	}
	return s, nil
}

// spareDirectory returns the parameters that keep SQLite from creating the -wal
// and -shm files, which it does even for a reader, and then leaves behind.
func (s *Source) spareDirectory() (parameters string, err error) {
	exists := func(suffix string) bool {
		_, err := os.Stat(s.path + suffix)
		return err == nil
	}
	switch {
	case exists("-wal") && exists("-shm"):
		return "&readonly_shm=1", nil
	case exists("-wal"):
		return "", s.moveToCopy()
	case usesLog(s.path): // and has none, so the file is whole and nobody has it open
		s.unlocked, err = os.Stat(s.path)
		return "&immutable=1", err
	}
	return "", nil
}

func usesLog(path string) bool {
	const readVersion, wal = 19, 2
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	var version [1]byte
	_, err = f.ReadAt(version[:], readVersion)
	return err == nil && version[0] == wal
}

func (s *Source) moveToCopy() (err error) {
	if s.dir, err = temp.NewDir(); err != nil {
		return err
	}
	original := s.path
	s.path = filepath.Join(s.dir.Path, "copy")
	return errors.Join(copyFile(s.path, original), copyFile(s.path+"-wal", original+"-wal"))
}

func copyFile(to, from string) error {
	r, err := os.Open(from)
	if err != nil {
		return err
	}
	defer r.Close()
	w, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, r)
	return errors.Join(err, w.Close())
}

// checkUnchanged fails if a program wrote to the file while no lock was held.
func (s *Source) checkUnchanged() error {
	if s.unlocked == nil {
		return nil
	}
	if now, err := os.Stat(s.path); err != nil || now.Size() != s.unlocked.Size() || !now.ModTime().Equal(s.unlocked.ModTime()) {
		return rows.Errorf(rows.ErrData, "the database changed while it was read").WithHint("Try again.")
	}
	return nil
}

// Tables returns the names of the user's tables and views, in order.
func (s *Source) Tables() (tables, views []string, err error) {
	c, err := s.open(`SELECT name, type FROM pragma_table_list
		WHERE schema = 'main' AND type <> 'shadow' AND name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY name`, rows.ErrData)
	if err != nil {
		return nil, nil, err
	}
	defer c.Close()
	for row, err := range rows.All(c) {
		if err != nil {
			return nil, nil, err
		}
		if name := row.Values[0].String(); row.Values[1].String() == "view" {
			views = append(views, name)
		} else {
			tables = append(tables, name)
		}
	}
	return tables, views, nil
}

// Table reads a table in its own order, and not in that of an index.
func (s *Source) Table(name string) (*Cursor, error) {
	return s.open("SELECT * FROM main."+quote(name)+" NOT INDEXED", rows.ErrData)
}

// Query reads the result of one SELECT statement. It runs no other kind.
func (s *Source) Query(query string) (*Cursor, error) {
	return s.open(strings.TrimRight(query, "; \t\r\n"), rows.ErrOption)
}

// Close releases the database, whose cursors must be closed first.
func (s *Source) Close() error { return errors.Join(s.conn.Close(), s.dir.Remove()) }

// explain classes an error of SQLite. One in a statement's own text gets the class blame.
func explain(err, blame error) error {
	e, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return err
	}
	text := charset.Printable([]byte(e.Error())) // it may quote the file
	switch e.Code() & 0xFF {
	case sqlite3.SQLITE_IOERR, sqlite3.SQLITE_FULL, sqlite3.SQLITE_NOMEM:
		return err
	case sqlite3.SQLITE_BUSY:
		return rows.Errorf(rows.ErrData, "the database is locked").WithHint("Try again when the program that is writing to it has finished.")
	case sqlite3.SQLITE_READONLY:
		return rows.Errorf(rows.ErrData, "a program left the database in the middle of a change").
			WithHint("Copy it with the files beside it, and open the copy once with sqlite3 to recover it.")
	case sqlite3.SQLITE_NOTADB:
		return rows.Errorf(rows.ErrData, "the file is not a SQLite database, or is encrypted")
	case sqlite3.SQLITE_ERROR:
		return rows.Errorf(blame, "%s", text)
	}
	return rows.Errorf(rows.ErrData, "%s", text)
}
