// Package postgres reads tables from a PostgreSQL server, and loads tables into one.
//
// Values travel as text in both directions, under settings that the package fixes,
// so that a cell depends on the data alone. It uses only the lowest layer of pgx,
// which adds next to nothing to the time that the command takes to start.
//
// No error of this package holds a password, and none names the URL: the caller does.
package postgres

import (
	"context"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// patience bounds a wait that the caller's context must not cut short.
const patience = 10 * time.Second

// exactText makes the server write every value in one way, and in full. It leaves
// lc_monetary, which says what an amount of the type money is worth.
const exactText = `
	SET client_encoding = 'UTF8';
	SET standard_conforming_strings = on;
	SET DateStyle = 'ISO';
	SET IntervalStyle = 'postgres';
	SET TimeZone = 'UTC';
	SET extra_float_digits = 3;
	SET bytea_output = 'hex';
	SET synchronize_seqscans = off`

// mayWait lets a transaction wait while a slow input is read, or another table.
const mayWait = "SET LOCAL idle_in_transaction_session_timeout = 0"

// conn is a session with a server. Its context lasts as long as it does.
type conn struct {
	ctx    context.Context
	pg     *pgconn.PgConn
	config *pgconn.Config
}

func open(ctx context.Context, url string) (*conn, error) {
	config, err := parseURL(url)
	if err != nil {
		return nil, err
	}
	return connect(ctx, config)
}

func connect(ctx context.Context, config *pgconn.Config) (*conn, error) {
	pg, err := pgconn.ConnectConfig(ctx, config.Copy())
	if err != nil {
		return nil, cannotConnect(ctx, err)
	}
	c := &conn{ctx: ctx, pg: pg, config: config}
	// With this a server ends the query of a client that was killed. Not every one has it.
	_ = c.exec("SET client_connection_check_interval = '1s'")
	if err := c.exec(exactText); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

// encoding returns the server's name for that of the database.
func (c *conn) encoding() string { return c.pg.ParameterStatus("server_encoding") }

// holdsBytes reports whether the database takes text for bytes in no known encoding.
func (c *conn) holdsBytes() bool { return c.encoding() == "SQL_ASCII" }

// exec runs statements of our own.
func (c *conn) exec(sql string) error { return c.explain(c.pg.Exec(c.ctx, sql).Close()) }

// query returns all the rows of a statement, with NULL as empty text.
func (c *conn) query(sql string, args ...string) ([][]string, error) {
	params := make([][]byte, len(args))
	for i, arg := range args {
		params[i] = []byte(arg)
	}
	result := c.pg.ExecParams(c.ctx, sql, params, nil, nil, nil).Read()
	found := make([][]string, len(result.Rows))
	for i, row := range result.Rows {
		for _, value := range row {
			found[i] = append(found[i], string(value))
		}
	}
	return found, c.explain(result.Err)
}

// list is query for a statement with one column.
func (c *conn) list(sql string, args ...string) ([]string, error) {
	found, err := c.query(sql, args...)
	var values []string
	for _, row := range found {
		values = append(values, row[0])
	}
	return values, err
}

// value is query for a statement with one column and at most one row.
func (c *conn) value(sql string, args ...string) (string, error) {
	values, err := c.list(sql, args...)
	return strings.Join(values, ""), err
}

// close ends the session, at which the server rolls back what is not committed.
// After a cancelled context, it waits until the server has been told to stop.
func (c *conn) close() {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(c.ctx), patience)
	defer cancel()
	_ = c.pg.Close(ctx) // a broken connection is closed too
	select {
	case <-c.pg.CleanupDone():
	case <-ctx.Done():
	}
}

// quote returns a name in the form in which SQL takes it letter for letter.
func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// literal is quote for a string.
func literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
