package importers_test

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

func databaseOf(t *testing.T, script string) string {
	path := filepath.Join(t.TempDir(), "source.db")
	db, err := sql.Open("sqlite", path+"?_pragma=synchronous(off)")
	if err != nil {
		t.Fatal(err)
	}
	_, err = db.Exec(script)
	if err = errors.Join(err, db.Close()); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(file)
}

func TestSQLiteTableIsChosen(t *testing.T) {
	const one = `CREATE TABLE "a""b" (id INTEGER PRIMARY KEY AUTOINCREMENT, born DATE);
		INSERT INTO "a""b" (born) VALUES ('0113-01-01'), (NULL); CREATE VIEW v AS SELECT born FROM "a""b";`
	importText(databaseOf(t, one), importers.Options{}).is(t, "id¦born / 1¦0113-01-01 / 2¦∅").tells(t)
	two := databaseOf(t, one+"CREATE TABLE c (x)")
	importText(two, importers.Options{}).fails(t, rows.ErrData, `Pass --table with one of "a\"b", "c", "v".`)
	importText(two, importers.Options{Table: "V"}).is(t, "born / 0113-01-01 / ∅")
	importText(two, importers.Options{Table: "d"}).fails(t, rows.ErrOption, `"c"`)
	importText(two, importers.Options{Table: "c", Query: "SELECT 1"}).fails(t, rows.ErrOption, "--query")
	importText("a,b\n1,2\n", importers.Options{Format: "sqlite"}).fails(t, rows.ErrData, "not a SQLite database")
}

func TestSQLiteShadowTablesAreReadOnlyByName(t *testing.T) {
	db := databaseOf(t, "CREATE VIRTUAL TABLE f USING fts5(a); INSERT INTO f VALUES ('x')")
	importText(db, importers.Options{}).is(t, "a / x")
	importText(db, importers.Options{Table: "f_content"}).is(t, "id¦c0 / 1¦x")
}

func TestSQLiteQuery(t *testing.T) {
	db := databaseOf(t, "CREATE TABLE t (born)")
	query := func(text string) outcome { return importText(db, importers.Options{Query: text}) }
	query("SELECT 1.0 AS x, x'41' AS x").is(t, "x¦x / 1.0¦A")
	query(`SELECT "bron" FROM t`).fails(t, rows.ErrOption, "bron")
	query("SELECT zeroblob(1048577)").fails(t, rows.ErrData, "1 MiB")
}

func TestSQLiteTextIsDecoded(t *testing.T) {
	holding := func(hex string) string {
		return databaseOf(t, "CREATE TABLE t (名 TEXT); INSERT INTO t VALUES ('a'), (CAST(x'"+hex+"' AS TEXT))")
	}
	importText(holding("BB4FA55FA5ABA4A4A5BFB0CF"), importers.Options{}).is(t, "名 / a / 臺北市中正區").tells(t)
	importText(holding("BB4FA55FA5ABA4A4A5BFB0CF"), importers.Options{Encoding: "latin1"}).tells(t, "--encoding cp950")
	importText(holding("C2B2"), importers.Options{Encoding: "big5"}).is(t, "名 / a / 簡")
	importText(holding("E78E8BFF"), importers.Options{}).is(t, `名 / a / 王\xFF`).tells(t, "row 2, column 名", "not text in utf-8: FF")
	importText(databaseOf(t, "PRAGMA encoding = 'UTF-16le'; CREATE TABLE t (名); INSERT INTO t VALUES ('𠀀')"), importers.Options{}).is(t, "名 / 𠀀")
}
