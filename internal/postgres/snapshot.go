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

const beginReading = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; " + mayWait

// OpenSnapshot connects to a database. The context lasts as long as the Snapshot.
func OpenSnapshot(ctx context.Context, url string) (*Snapshot, error) {
	state, err := sharedState(ctx, url)
	if err != nil {
		return nil, err
	}
	c, err := open(ctx, url)
	if err != nil {
		return nil, err
	}
	begin := beginReading
	if state != "" {
		begin += "; SET TRANSACTION SNAPSHOT " + literal(state)
	}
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
func (s *Snapshot) Table(r Relation) (*Cursor, error) { return s.read("TABLE " + r.qualified()) }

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
	c, err := s.read(sql)
	return c, blameQuery(err)
}

func (s *Snapshot) read(sql string) (*Cursor, error) {
	c, err := s.cursor(sql)
	if err == nil {
		c.atEnd = s.checkState
	}
	return c, err
}

// checkState finds the one way in which a snapshot can lie. A table that another session
// has since truncated, rewritten or replaced looks empty in it, or has that session's rows.
// Such a table is among those that we have locked, and no longer in the file that we see for it.
func (s *Snapshot) checkState() error {
	changed, err := s.list(`
		SELECT l.relation::regclass FROM pg_locks l LEFT JOIN pg_class c ON c.oid = l.relation
		WHERE l.pid = pg_backend_pid() AND l.locktype = 'relation'
			AND (c.oid IS NULL OR c.relkind IN ('r', 'm') AND c.relfilenode NOT IN (0, pg_relation_filenode(c.oid)))
		ORDER BY l.relation`)
	if err != nil || len(changed) == 0 {
		return err
	}
	return rows.Errorf(errServer, "another session emptied, rewrote or replaced %s after the reading had begun", changed[0]).
		WithHint("Run the command again.")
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
