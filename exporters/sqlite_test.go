package exporters

import (
	"bytes"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

// askSQLite runs a script, and returns the value that its last statement selects.
func askSQLite(t *testing.T, path, script string) (answer string) {
	t.Helper()
	db, err := sql.Open("sqlite", path)
	if err == nil {
		err = errors.Join(db.QueryRow(script).Scan(&answer), db.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func TestSQLiteComesBack(t *testing.T) {
	wantRoundTrips(t, "t.db", func(column int, name string) string {
		return strings.ReplaceAll(name, "\x00", "") + strings.Repeat("#", column)
	})
}

func TestSQLiteKeepsBig5BytesAndTypes(t *testing.T) {
	const dump = `SELECT (SELECT sql FROM sqlite_schema) || group_concat(' ' || typeof(名) || hex(名) || quote(n) || quote(x), '') FROM t`
	source, target := filepath.Join(t.TempDir(), "source.db"), filepath.Join(t.TempDir(), "target.db")
	want := askSQLite(t, source, `CREATE TABLE "t" ("名" VARCHAR(20), "n" NUMERIC, "x"); INSERT INTO t VALUES
		(CAST(x'BB4FA55FA5ABA4A4A5BFB0CFA451B8B9' AS TEXT), 1, '1'), (CAST(x'A2CCB8B9' AS TEXT), 1.5, 1), (CAST(x'A4FDA9' AS TEXT), 'n/a', x''), (NULL, NULL, 1.0);`+dump)
	convert := func(o Options) {
		table, err := importers.Open([]string{source}, importers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer table.Close()
		if _, err := saveAs(target, table, o); err != nil {
			t.Fatal(err)
		}
	}
	convert(Options{})
	if got := askSQLite(t, target, dump); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	convert(Options{Encoding: "utf-8", Unmappable: "replace"})
	if got := askSQLite(t, target, "SELECT group_concat(名) FROM t"); got != "臺北市中正區十號,十號,王?" {
		t.Errorf("in UTF-8, got %s", got)
	}
}

func TestSQLiteDefinition(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sqlite_x.db")
	schema := rows.NewSchema("", "", "id", "ID", `"); DROP TABLE x; --`)
	schema.Columns[2].Type = "INTEGER"
	report, err := saveAs(path, rows.NewReader(schema, rows.Strings("0800101", "", "007", "", "")), Options{})
	if err != nil || len(report.Warnings) != 3 {
		t.Fatal(err, report.Warnings)
	}
	const want = `CREATE TABLE "_sqlite_x" ("" TEXT, "column2" TEXT, "id", "ID_2" TEXT, """); DROP TABLE x; --" TEXT)0800101007`
	if got := askSQLite(t, path, `SELECT sql || "" || id FROM sqlite_schema, _sqlite_x`); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestSQLiteRefusesWhatItCannotHold(t *testing.T) {
	dir := t.TempDir()
	for cause, r := range map[string]rows.Reader{
		"2,000 columns":   rows.NewReader(rows.NewSchema(make([]string, 2001)...)),
		"NUL":             rows.NewReader(rows.NewSchema("a\x00")),
		"row 1, column a": rows.NewReader(rows.NewSchema("a"), rows.Row{Values: []rows.Value{{Kind: rows.Real, Data: []byte("NaN")}}}),
	} {
		if _, err := saveAs(filepath.Join(dir, "t.db"), r, Options{}); !errors.Is(err, rows.ErrData) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	if left, err := os.ReadDir(dir); len(left) > 0 || err != nil {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestSQLiteFileIsTheSameEachTime(t *testing.T) {
	schema, table := rows.NewSchema("a", "b"), slices.Repeat([]rows.Row{rows.Strings("王小明", "007")}, 1000)
	path := filepath.Join(t.TempDir(), "data.db")
	var piped bytes.Buffer
	for _, path := range []string{path, "-"} {
		if _, err := saveAs(path, rows.NewReader(schema, table...), Options{Format: "sqlite", Stdout: &piped}); err != nil {
			t.Fatal(err)
		}
	}
	if file, err := os.ReadFile(path); err != nil || !bytes.Equal(file, piped.Bytes()) {
		t.Errorf("the file and standard output differ (%v)", err)
	}
	wantSaved(t, path, rows.NewReader(schema, table...))
}
