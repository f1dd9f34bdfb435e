// Package sqlitedb moves rows out of and into SQLite files, and converts no value
// on the way. Text passes as bytes: its encoding is the caller's matter.
package sqlitedb

import (
	"context"
	"database/sql/driver"
	"net/url"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
)

// Magic is how a database file begins.
const Magic = "SQLite format 3\x00"

// conn is what we use of the driver. Package database/sql would add a copy of
// each value and a pool of connections, and hide ColumnInfo.
type conn interface {
	driver.Conn
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	ColumnInfo(query string) ([]sqlite.ColumnInfo, error)
}

func connect(path, parameters string) (conn, error) {
	return connectWith(new(sqlite.Driver), path, parameters)
}

// connectWith names the file by a URL, because ?, # and % mean something in a plain name.
func connectWith(d *sqlite.Driver, path, parameters string) (conn, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	dsn := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: parameters}
	c, err := d.Open(dsn.String())
	if err != nil {
		return nil, err
	}
	return c.(conn), nil
}

func exec(c conn, statement string, args ...driver.NamedValue) error {
	_, err := c.ExecContext(context.Background(), statement, args)
	return err
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// Fold returns the form in which SQLite compares names: only ASCII has letter case.
func Fold(name string) string {
	folded := []byte(name)
	for i, c := range folded {
		if 'A' <= c && c <= 'Z' {
			folded[i] += 'a' - 'A'
		}
	}
	return string(folded)
}
