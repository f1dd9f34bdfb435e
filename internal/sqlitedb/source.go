package sqlitedb

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Source is a database that is open for reading.
type Source struct {
	ctx    context.Context
	access *access
	conn   conn
	stop   func() // ends the watch on ctx

	utf16 binary.ByteOrder // of its text; nil for UTF-8

	// lacking is the name of a collation that was needed to compare values, and that
	// only the database's own program has.
	lacking *string
}

// Open reads a database with all that has been committed to it. It changes
// neither the file nor its directory. Any reading fails once ctx ends.
func Open(ctx context.Context, path string) (*Source, error) {
	a, err := newAccess(ctx, path)
	if err != nil {
		return nil, err
	}
	s := &Source{ctx: ctx, access: a, lacking: new(string)}
	if err := s.start(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Source) start() error {
	if err := s.connect(new(sqlite.Driver)); err != nil {
		return err
	}
	encoding, err := s.fetch("SELECT encoding FROM pragma_encoding")
	if err != nil {
		return err
	}
	switch encoding[0].Values[0].String() {
	case "UTF-16le":
		s.utf16 = binary.LittleEndian
	case "UTF-16be":
		s.utf16 = binary.BigEndian
	}
	return s.standInForCollations()
}

func (s *Source) connect(d *sqlite.Driver) error {
	// With _dqs=0 a misspelt name in double quotes is an error, and not a string.
	parameters := fmt.Sprintf("mode=ro&_dqs=0&_pragma=busy_timeout(%d)", patience.Milliseconds())
	c, err := connectWith(d, s.access.path, parameters+s.access.parameters)
	if err != nil {
		return s.explain(err, rows.ErrData)
	}
	s.conn = c
	s.stop = interruptWhenDone(s.ctx, c)
	return nil
}

// standInForCollations lets SQLite read the columns whose collation belongs to another
// program, as Android's LOCALIZED does. It wants one even where it compares nothing.
// A stand-in cannot know the true order, so the reading fails if one is ever asked.
func (s *Source) standInForCollations() error {
	definitions, err := s.fetch("SELECT sql FROM sqlite_schema WHERE sql LIKE '%collate%'")
	if err != nil {
		return err
	}
	d := new(sqlite.Driver)
	known := []string{"binary", "nocase", "rtrim"}
	builtIn := len(known)
	lacking := s.lacking // the driver never lets go of a stand-in, so that must not hold s
	for _, row := range definitions {
		for _, name := range namesAfter("collate", row.Values[0].String()) {
			if slices.Contains(known, Fold(name)) {
				continue
			}
			known = append(known, Fold(name))
			standIn := func(a, b string) int {
				*lacking = name
				return cmp.Compare(a, b)
			}
			if err := d.RegisterCollationUtf8(name, standIn); err != nil {
				return err
			}
		}
	}
	if len(known) == builtIn {
		return nil
	}
	if err := s.disconnect(); err != nil {
		return err
	}
	return s.connect(d)
}

// Query reads the result of one SELECT statement. It runs no other kind.
func (s *Source) Query(query string) (*Cursor, error) { return s.open(trimEnd(query), rows.ErrOption) }

// fetch returns all the rows of a query of our own.
func (s *Source) fetch(query string) ([]rows.Row, error) {
	c, err := s.open(query, rows.ErrData)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	return rows.ReadAll(c)
}

func (s *Source) disconnect() error {
	if s.conn == nil {
		return nil
	}
	s.stop()
	err := s.conn.Close()
	s.conn = nil
	return err
}

// Close releases the database, whose cursors must be closed first.
func (s *Source) Close() error { return errors.Join(s.disconnect(), s.access.close()) }

// explain classes an error of SQLite. One in a statement's own text gets the class blame.
func (s *Source) explain(err, blame error) error {
	if cause := cmp.Or(s.ctx.Err(), s.access.checkUnchanged()); cause != nil {
		return cause
	}
	if e, ok := errors.AsType[*sqlite.Error](err); ok && e.Code() == sqlite3.SQLITE_READONLY_ROLLBACK {
		journal := charset.Printable([]byte(filepath.Base(s.access.path))) + "-journal"
		return rows.Errorf(rows.ErrData, "a program left the database in the middle of a change, which %s can undo", journal).
			WithHint("Copy both files, and recover the copy by running a query on it with sqlite3. Do not delete the journal.")
	}
	return explain(err, blame)
}

// explain is [Source.explain] for what any connection may meet.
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
		return errLocked()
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
