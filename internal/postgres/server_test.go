package postgres_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/pgtest"
	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/record/rows"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// These tests share a server, and go through the packages that word this one's errors.
func TestWithAServer(t *testing.T) {
	server := pgtest.Start(t)
	for name, test := range map[string]func(database){
		"any table comes back":               anyTableComesBack,
		"psql sees the same cells":           psqlSeesTheSameCells,
		"types carry over if all values fit": typesCarryOver,
		"limits are reported":                limitsAreReported,
		"encodings of the server":            encodingsOfTheServer,
		"a failed load changes nothing":      failedLoadChangesNothing,
		"a changed table is not committed":   changedTableIsNotCommitted,
		"replacing a table":                  replacingATable,
		"a snapshot holds still":             snapshotHoldsStill,
		"a query can only read":              queryCanOnlyRead,
		"tables are found by name":           tablesAreFoundByName,
	} {
		t.Run(name, func(t *testing.T) { test(newDatabase(t, server, "UTF8")) })
	}
}

// database is an empty one for a single test.
type database struct {
	*testing.T
	server *pgtest.Server
	name   string
	url    string
}

func newDatabase(t *testing.T, server *pgtest.Server, encoding string) database {
	name := server.NewDatabase(t, encoding)
	return database{T: t, server: server, name: name, url: server.URL(name)}
}

func (d database) psql(commands ...string) string {
	d.Helper()
	return d.server.PSQL(d, d.name, commands...)
}

func (d database) wantRows(query, want string) {
	d.Helper()
	if got := d.psql(query); got != want {
		d.Errorf("%s gives\n%s\nwant\n%s", query, got, want)
	}
}

func (d database) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

// wantError takes a nil class for an error of the server or the connection.
func (d database) wantError(err, class error, words string) {
	d.Helper()
	hasClass := errors.Is(err, class)
	if class == nil {
		hasClass = err != nil && !errors.Is(err, rows.ErrData) && !errors.Is(err, rows.ErrOption)
	}
	if !hasClass || !strings.Contains(err.Error(), words) {
		d.Errorf("got %v, want an error of class %v with %q", err, class, words)
	}
}

// load makes the table t, unless the options name another.
func (d database) load(o exporters.Options, s *rows.Schema, table ...rows.Row) (exporters.Report, error) {
	named := *s
	named.Name = "t"
	f, err := exporters.Create(d.url, &named, o)
	if err != nil {
		return exporters.Report{}, err
	}
	_, _ = rows.Copy(f, rows.NewReader(s, table...)) // Close repeats the error
	err = f.Close()
	return f.Report(), err
}

// read returns the column names and the rows, as show words them.
func (d database) read(ctx context.Context, o importers.Options) (string, error) {
	t, err := importers.OpenContext(ctx, []string{d.url}, o)
	if err != nil {
		return "", err
	}
	defer t.Close()
	var table []rows.Row
	for row, err := range rows.All(t) {
		if err != nil {
			return "", err
		}
		table = append(table, row.Clone())
	}
	return show(t.Schema(), table...), nil
}

func (d database) wantTable(ctx context.Context, o importers.Options, s *rows.Schema, table ...rows.Row) {
	d.Helper()
	got, err := d.read(ctx, o)
	if want := show(s, table...); err != nil || got != want {
		d.Errorf("got %v\n%s\nwant\n%s", err, got, want)
	}
}

// show words a table so that two are the same only if their names, kinds and bytes are.
func show(s *rows.Schema, table ...rows.Row) string {
	var lines []string
	for _, row := range table {
		var line string
		for _, v := range row.Values {
			line += fmt.Sprintf("%s %q  ", v.Kind, v.Data)
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return fmt.Sprintf("%q\n%s", s.Names(), strings.Join(lines, "\n"))
}

var null = rows.Value{Kind: rows.Null}

func text(s string) rows.Value    { return rows.Value{Data: []byte(s)} }
func integer(s string) rows.Value { return rows.Value{Kind: rows.Integer, Data: []byte(s)} }
func float(s string) rows.Value   { return rows.Value{Kind: rows.Real, Data: []byte(s)} }
func blob(s string) rows.Value    { return rows.Value{Kind: rows.Blob, Data: []byte(s)} }

// column returns a row for each value.
func column(values ...rows.Value) (table []rows.Row) {
	for _, v := range values {
		table = append(table, rows.Row{Values: []rows.Value{v}})
	}
	return table
}
