// Package sqlitedb moves rows out of and into SQLite files, and converts no value
// on the way. Text passes as bytes: its encoding is the caller's matter.
package sqlitedb

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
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

func connectWith(d *sqlite.Driver, path, parameters string) (conn, error) {
	name, err := fileURL(path, parameters)
	if err != nil {
		return nil, err
	}
	c, err := d.Open(name)
	if err != nil {
		return nil, err
	}
	return c.(conn), nil
}

// fileURL names a file for SQLite, to which ?, # and % mean something in a plain name.
func fileURL(path, parameters string) (string, error) {
	path, err := filepath.Abs(path)
	name := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: parameters}
	return name.String(), err
}

func exec(c conn, statement string, args ...driver.NamedValue) error {
	_, err := c.ExecContext(context.Background(), statement, args)
	return err
}

// queryText returns all the rows of a small result.
func queryText(c conn, query string, args ...driver.NamedValue) ([][]string, error) {
	result, err := c.QueryContext(context.Background(), query, args)
	if err != nil {
		return nil, err
	}
	defer result.Close()
	var found [][]string
	row := make([]driver.Value, len(result.Columns()))
	for {
		if err := result.Next(row); errors.Is(err, io.EOF) {
			return found, nil
		} else if err != nil {
			return nil, err
		}
		cells := make([]string, len(row))
		for i, v := range row {
			cells[i] = fmt.Sprint(v)
		}
		found = append(found, cells)
	}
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
