package postgres

import (
	"context"
	"errors"
	"sync"

	"github.com/zizu-records/zizu/record/rows"
)

// Snapshot is one committed state of a database, in a transaction that can only
// read and is never committed. It gives one [Cursor].
type Snapshot struct{ *conn }

// snapshots has the server's process number of each that is open, by which a
// load knows that the table in its way is its own input.
var snapshots sync.Map

// OpenSnapshot connects to a database. The context lasts as long as the Snapshot.
func OpenSnapshot(ctx context.Context, url string) (*Snapshot, error) {
	c, err := open(ctx, url)
	if err != nil {
		return nil, err
	}
	begin := "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
	if c.holdsBytes() {
		begin += "; SET client_encoding = 'SQL_ASCII'"
	}
	if err := c.exec(begin); err != nil {
		c.close()
		return nil, err
	}
	snapshots.Store(c, c.pg.PID())
	return &Snapshot{c}, nil
}

// HoldsBytes reports whether text comes as it was stored, in an encoding that
// the server does not know. Otherwise it comes in UTF-8.
func (s *Snapshot) HoldsBytes() bool { return s.holdsBytes() }

// Table begins to read all of r.
func (s *Snapshot) Table(r Relation) (*Cursor, error) { return s.cursor("TABLE " + r.qualified()) }

// Query begins to read the result of a user's SELECT statement.
func (s *Snapshot) Query(sql string) (*Cursor, error) {
	// A transaction that only reads still allows such statements as COPY TO a file.
	// None can stand in a cursor, so the server is asked to parse one, but not to run it.
	parsed, err := s.pg.Prepare(s.ctx, "", "DECLARE zizu NO SCROLL CURSOR FOR "+sql, nil)
	if err != nil {
		return nil, blameQuery(s.explain(err))
	}
	if len(parsed.ParamOIDs) > 0 {
		return nil, rows.Errorf(rows.ErrOption, "the query has a parameter, such as $1, and nothing gives it a value")
	}
	c, err := s.cursor(sql)
	return c, blameQuery(err)
}

// blameQuery makes the server's objection to a statement an error in the options.
func blameQuery(err error) error {
	wrong := hasCode(err, codeBadStatement) && !hasCode(err, codeNoPrivilege)
	writes := hasCode(err, codeReadOnly)
	e, ok := errors.AsType[*rows.Error](err)
	if ok && (wrong || writes || hasCode(err, codeUnsupported)) {
		e.Class = rows.ErrOption
		if writes || hasCode(err, codeSyntax) || hasCode(err, codeUnsupported) {
			e.Hint = "--query takes one SELECT statement, which can change nothing."
		}
	}
	return err
}

// Close ends the transaction and the connection.
func (s *Snapshot) Close() {
	snapshots.Delete(s.conn)
	s.close()
}
