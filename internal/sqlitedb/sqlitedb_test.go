package sqlitedb

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build runs a script on a new database, and leaves it open.
func build(t *testing.T, script string) (string, conn) {
	name := "a #%41.db"
	if runtime.GOOS != "windows" {
		name = "a?b=#%41.db"
	}
	path := filepath.Join(t.TempDir(), name)
	c, err := connect(path, "_pragma=synchronous(off)")
	check(t, err)
	t.Cleanup(func() { c.Close() })
	check(t, exec(c, script))
	return path, c
}

// fetch reads table t, or a query.
func fetch(path, query string) (*rows.Schema, []rows.Row, error) {
	s, err := Open(context.Background(), path)
	if err != nil {
		return nil, nil, err
	}
	defer s.Close()
	var c *Cursor
	if query == "" {
		c, err = s.Table("t")
	} else {
		c, err = s.Query(query)
	}
	if err != nil {
		return nil, nil, err
	}
	defer c.Close()
	table, err := rows.ReadAll(c)
	return c.Schema(), table, err
}

func show(table []rows.Row) string {
	var cells []string
	for _, row := range table {
		for _, v := range row.Values {
			cells = append(cells, fmt.Sprintf("%s:%s", v.Kind, v.Data))
		}
	}
	return strings.Join(cells, " ")
}

func wantRows(t *testing.T, path, query, want string) {
	t.Helper()
	if _, table, err := fetch(path, query); err != nil || show(table) != want {
		t.Errorf("%s: got %q, %v\nwant %q", query, show(table), err, want)
	}
}

func load(t testing.TB, columns []rows.Column, table []rows.Row) (path string, untyped []int) {
	path = filepath.Join(t.TempDir(), "out.db")
	l, err := Create(path, "t", columns)
	check(t, err)
	defer l.Close()
	for _, row := range table {
		for _, v := range row.Values {
			if err := l.Add(v); err != nil {
				t.Fatal(err)
			}
		}
	}
	untyped, err = l.Finish()
	check(t, err)
	return path, untyped
}

func TestValuesAreReadAsStored(t *testing.T) {
	path, _ := build(t, `CREATE TABLE t (d DATE); INSERT INTO t VALUES ('0113-01-01'), (NULL), (''), (x''), (7), (0.1), ('a'||char(0)||'b')`)
	const want = "text:0113-01-01 null: text: blob: integer:7 real:0.1 text:a\x00b"
	wantRows(t, path, "", want)
	wantRows(t, path, "SELECT d FROM t;\n", want)
}

func TestRowsKeepTheirOrder(t *testing.T) {
	path, _ := build(t, `CREATE TABLE t (a); CREATE INDEX i ON t (a); INSERT INTO t VALUES (2), (3), (1)`)
	wantRows(t, path, "", "integer:2 integer:3 integer:1")
	wantRows(t, path, "WITH u AS (SELECT * FROM t) SELECT a FROM u ORDER BY -a -- down", "integer:3 integer:2 integer:1")
}

func snapshot(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	check(t, err)
	files := map[string]string{}
	for _, e := range entries {
		content, err := os.ReadFile(filepath.Join(dir, e.Name()))
		check(t, err)
		files[e.Name()] = string(content)
	}
	return files
}

func TestOnlyOneSelectIsRun(t *testing.T) {
	path, _ := build(t, `CREATE TABLE t (a); INSERT INTO t VALUES (1)`)
	before := snapshot(t, filepath.Dir(path))
	copyIt := "VACUUM INTO '" + filepath.Join(filepath.Dir(path), "copy") + "'"
	for _, query := range []string{`SELECT "misspelt" FROM t`, "SELECT ?", ";", "DELETE FROM t RETURNING a", copyIt, "SELECT 1; " + copyIt} {
		if _, table, err := fetch(path, query); !errors.Is(err, rows.ErrOption) {
			t.Errorf("%s: got %q, %v", query, show(table), err)
		}
	}
	if !maps.Equal(before, snapshot(t, filepath.Dir(path))) {
		t.Error("the directory changed")
	}
}

func TestLogIsReadAndNothingChanges(t *testing.T) {
	path, writer := build(t, `PRAGMA journal_mode = wal; CREATE TABLE t (a); INSERT INTO t VALUES ('logged')`)
	wantRows(t, path, "", "text:logged")
	readUntouched := func(path string) {
		t.Helper()
		before := snapshot(t, filepath.Dir(path))
		wantRows(t, path, "", "text:logged")
		if !maps.Equal(before, snapshot(t, filepath.Dir(path))) {
			t.Errorf("reading changed %q", slices.Sorted(maps.Keys(before)))
		}
	}
	for _, suffixes := range [][]string{{"", "-wal"}, {"", "-wal", "-shm"}} {
		copied := filepath.Join(t.TempDir(), "copy.db")
		for _, suffix := range suffixes {
			duplicate(t, copied+suffix, path+suffix)
		}
		readUntouched(copied)
	}
	check(t, writer.Close())
	readUntouched(path)
}

func TestWriteDuringAnUnlockedReadIsNoticed(t *testing.T) {
	path, writer := build(t, `PRAGMA journal_mode = wal; CREATE TABLE t (a)`)
	check(t, writer.Close())
	s, err := Open(t.Context(), path)
	check(t, err)
	defer s.Close()
	writer, err = connect(path, "")
	check(t, err)
	check(t, errors.Join(exec(writer, "INSERT INTO t VALUES (zeroblob(9999)); PRAGMA wal_checkpoint"), writer.Close()))
	if _, err := s.Catalog(); !errors.Is(err, rows.ErrData) {
		t.Errorf("got %v", err)
	}
}

func TestMissingOrDamagedFileIsAnError(t *testing.T) {
	path, writer := build(t, `CREATE TABLE t (a); INSERT INTO t VALUES (zeroblob(99999))`)
	check(t, errors.Join(writer.Close(), os.Truncate(path, 50_000)))
	if _, _, err := fetch(path, ""); !errors.Is(err, rows.ErrData) {
		t.Errorf("a cut file gives %v", err)
	}
	if _, err := Open(t.Context(), path+"x"); err == nil || len(snapshot(t, filepath.Dir(path))) != 1 {
		t.Errorf("a missing file gives %v, or was created", err)
	}
}

var (
	types    = []string{"", "TEXT", "INTEGER", "REAL", "BLOB", "varchar(10)", "DECIMAL(10, 2)", "DATE", "FLOATING POINT", "PRIMARY KEY", `x"); DROP TABLE t; --`}
	literals = []string{
		"NULL", "''", "'007'", "' 1e3 '", "'1e'", "'.'", "'0x10'", "'-.5'", "'1e999'", "'王'", "CAST(x'A4FD' AS TEXT)", "'a'||char(0)", "x''", "x'00FF'",
		"7", "-9223372036854775808", "7.0", "0.1", "1e300", "9e999", "5e-324",
	}
)

// typedTable has a column of each type, into which SQLite has put each literal.
func typedTable(t *testing.T) (*rows.Schema, []rows.Row) {
	var columns []rows.Column
	for i, declared := range types {
		columns = append(columns, rows.Column{Name: strings.Repeat(`"`, i), Type: declared})
	}
	script := definition("t", columns)
	for _, literal := range literals {
		script += "; INSERT INTO t VALUES (" + literal + strings.Repeat(","+literal, len(types)-1) + ")"
	}
	path, _ := build(t, script)
	schema, table, err := fetch(path, "")
	check(t, err)
	if !slices.Equal(schema.Columns, columns) {
		t.Fatalf("got columns %q, want %q", schema.Columns, columns)
	}
	return schema, table
}

func TestDatabaseComesBackExactly(t *testing.T) {
	schema, table := typedTable(t)
	path, untyped := load(t, schema.Columns, table)
	wantRows(t, path, "", show(table))
	wantRows(t, path, "SELECT * FROM pragma_integrity_check", "text:ok")
	if back, _, _ := fetch(path, ""); !reflect.DeepEqual(back, schema) || untyped != nil {
		t.Errorf("got %v, and %v without types", back, untyped)
	}
}

// TestTypeIsDroppedJustWhereItWouldConvert holds our rules of affinity to SQLite's behaviour.
func TestTypeIsDroppedJustWhereItWouldConvert(t *testing.T) {
	schema, table := typedTable(t)
	for _, row := range table {
		var want []int
		for i, v := range row.Values {
			if v.Kind != row.Values[0].Kind {
				want = append(want, i)
			}
		}
		same := []rows.Row{{Values: slices.Repeat(row.Values[:1], len(types))}}
		path, untyped := load(t, schema.Columns, same)
		wantRows(t, path, "", show(same))
		if !slices.Equal(untyped, want) {
			t.Errorf("%q: columns %v lost their types, want %v", row.Values[0], untyped, want)
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	table := make([]rows.Row, 100_000)
	for i := range table {
		table[i] = rows.Strings(fmt.Sprintf("%08d", i), "王小明", fmt.Sprintf("臺北市中正區重慶南路一段%d號", i))
	}
	for b.Loop() {
		load(b, rows.NewSchema("id", "name", "address").Columns, table)
	}
}
