package importers

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

func databaseOf(t *testing.T, script string) []byte {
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
	return file
}

func TestSQLiteTableIsChosen(t *testing.T) {
	const one = `CREATE TABLE "a""b" (id INTEGER PRIMARY KEY AUTOINCREMENT, born DATE); INSERT INTO "a""b" (born) VALUES ('0113-01-01'), (NULL);
		CREATE VIEW v AS SELECT born FROM "a""b";`
	two := databaseOf(t, one+"CREATE TABLE c (x)")
	runPiped(t, []pipedCase{
		{name: "the only one", file: databaseOf(t, one), want: "id,born\n1(integer),0113-01-01\n2(integer),(null)", remark: `--table a"b`},
		{name: "several", file: two, class: rows.ErrData, remark: `Pass --table with one of "a\"b", "c", "v".`},
		{name: "a view", file: two, opt: Options{Table: "V"}, want: "born\n0113-01-01\n(null)"},
		{name: "unknown", file: two, opt: Options{Table: "d"}, class: rows.ErrOption, remark: `"c"`},
		{name: "query", file: two, opt: Options{Query: "SELECT 1.0 AS x, x'41' AS x"}, want: "x,x\n1.0(real),A(blob)"},
		{name: "misspelt", file: two, opt: Options{Query: `SELECT "bron" FROM v`}, class: rows.ErrOption, remark: "bron"},
		{name: "both", file: two, opt: Options{Table: "c", Query: "SELECT 1"}, class: rows.ErrOption},
		{name: "long cell", file: two, opt: Options{Query: "SELECT zeroblob(1048577)"}, class: rows.ErrData, remark: "1 MiB"},
		{name: "no database", file: []byte("a,b\n1,2\n"), opt: Options{Format: "sqlite"}, class: rows.ErrData, remark: "not a SQLite database"},
	})
}

func TestSQLiteTextIsDecoded(t *testing.T) {
	holding := func(hex string) []byte {
		return databaseOf(t, "CREATE TABLE t (名 TEXT); INSERT INTO t VALUES ('a'), (CAST(x'"+hex+"' AS TEXT))")
	}
	runPiped(t, []pipedCase{
		{name: "Big5", file: holding("BB4FA55FA5ABA4A4A5BFB0CF"), want: "名\na\n臺北市中正區", remark: "--encoding cp950"},
		{name: "Big5 that is also UTF-8", file: holding("C2B2"), opt: Options{Encoding: "big5"}, want: "名\na\n簡"},
		{name: "a stray byte", file: holding("E78E8BFF"), want: "名\na\n王\xED\xA3\xBF", remark: "row 2, column 名: holds bytes that are not text in utf-8: FF"},
		{name: "UTF-16", file: databaseOf(t, "PRAGMA encoding = 'UTF-16le'; CREATE TABLE t (名); INSERT INTO t VALUES ('𠀀')"), want: "名\n𠀀"},
	})
}
