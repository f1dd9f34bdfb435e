package sqlitedb

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"modernc.org/sqlite"
)

func duplicate(t *testing.T, to, from string) {
	t.Helper()
	content, err := os.ReadFile(from)
	check(t, err)
	check(t, os.WriteFile(to, content, 0o600))
}

func wantRefusal(t *testing.T, path, query, says string) {
	t.Helper()
	if _, table, err := fetch(path, query); err == nil || !strings.Contains(err.Error(), says) {
		t.Errorf("%s: got %q, %v; want an error that says %q", query, show(table), err, says)
	}
}

func TestExclusiveWriterLocksReadersOut(t *testing.T) {
	if runtime.GOOS != "linux" && runtime.GOOS != "windows" {
		t.Skip("locks do not part the files of one process here")
	}
	defer func(usual time.Duration) { patience = usual }(patience)
	patience = 0
	for _, mode := range []string{"wal", "delete"} {
		path, writer := build(t, "PRAGMA locking_mode = exclusive; PRAGMA journal_mode = "+mode+"; CREATE TABLE t (a); INSERT INTO t VALUES (1)")
		wantRefusal(t, path, "", "locked")
		check(t, writer.Close())
		wantRows(t, path, "", "integer:1")
	}
}

func TestOpenTransactionIsNotSeen(t *testing.T) {
	for _, mode := range []string{"wal", "delete", "persist"} {
		path, _ := build(t, "PRAGMA journal_mode = "+mode+"; CREATE TABLE t (a); INSERT INTO t VALUES (1); BEGIN; UPDATE t SET a = 2")
		wantRows(t, path, "", "integer:1")
	}
}

func TestHotJournalIsRefusedAndKept(t *testing.T) {
	path, _ := build(t, `PRAGMA cache_size = 1; CREATE TABLE t (a); INSERT INTO t VALUES (1);
		BEGIN; UPDATE t SET a = 2; INSERT INTO t VALUES (zeroblob(200000))`)
	for _, version := range []byte{1, 2} { // the change may have been the one to log mode
		crashed := filepath.Join(t.TempDir(), "crashed.db")
		content, err := os.ReadFile(path)
		check(t, err)
		content[18], content[19] = version, version
		check(t, os.WriteFile(crashed, content, 0o600))
		duplicate(t, crashed+"-journal", path+"-journal")
		before := snapshot(t, filepath.Dir(crashed))
		wantRefusal(t, crashed, "", "crashed.db-journal")
		if !maps.Equal(before, snapshot(t, filepath.Dir(crashed))) {
			t.Error("the directory changed")
		}
	}
}

func TestQueryStopsWithItsContext(t *testing.T) {
	path, _ := build(t, "CREATE TABLE t (a)")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := Open(ctx, path)
	check(t, err)
	defer s.Close()
	c, err := s.Query("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n WHERE i = 1")
	check(t, err)
	defer c.Close()
	_, err = c.Read()
	check(t, err)
	go cancel()
	if _, err := c.Read(); !errors.Is(err, context.Canceled) { // the search for a second row has no end
		t.Errorf("got %v", err)
	}
}

func TestCollationOfAnotherProgramIsNeededOnlyToCompare(t *testing.T) {
	d := new(sqlite.Driver)
	for _, name := range []string{"LOCALIZED", `back "wards`} {
		check(t, d.RegisterCollationUtf8(name, func(a, b string) int { return strings.Compare(b, a) }))
	}
	create := func(definition string) string {
		path := filepath.Join(t.TempDir(), "t.db")
		c, err := connectWith(d, path, "_pragma=synchronous(off)")
		check(t, err)
		check(t, errors.Join(exec(c, definition+"; INSERT INTO t VALUES ('a'), ('b')"), c.Close()))
		return path
	}
	path := create("CREATE TABLE t (name TEXT collate /* Android's */ localized)")
	wantRows(t, path, "", "text:a text:b")
	wantRows(t, path, "SELECT name FROM t ORDER BY name COLLATE BINARY DESC", "text:b text:a")
	wantRefusal(t, path, "SELECT name FROM t ORDER BY name", `collation "localized"`)
	wantRefusal(t, path, "SELECT name FROM t WHERE name > 'x'", `collation "localized"`)
	wantRefusal(t, path, "SELECT name COLLATE other FROM t", "no such collation")
	wantRows(t, create(`CREATE TABLE t (name TEXT COLLATE "back ""wards" PRIMARY KEY) WITHOUT ROWID`), "", "text:b text:a")
}

func TestTableWithoutRowidIsInTheOrderOfItsKey(t *testing.T) {
	for key, want := range map[string]string{"id": "1 z 2 y 3 a", "id DESC": "3 a 2 y 1 z"} {
		path, _ := build(t, `CREATE TABLE t (id TEXT, name UNIQUE, PRIMARY KEY (`+key+`)) WITHOUT ROWID;
			CREATE INDEX i ON t (name DESC); INSERT INTO t VALUES (2, 'y'), (3, 'a'), (1, 'z')`)
		wantRows(t, path, "", "text:"+strings.ReplaceAll(want, " ", " text:"))
	}
}

func TestQueryMayEndInComments(t *testing.T) {
	path, _ := build(t, "CREATE TABLE t (a)")
	for _, end := range []string{" -- it's", "; -- done", "; /* done */ ;\n", " /* open", ";;"} {
		wantRows(t, path, `/* first */ SELECT ';--''' AS "/*", 1 AS [;--]`+end, "text:;--' integer:1")
	}
	wantRefusal(t, path, "SELECT 1; -- and\nSELECT 2", "not one SELECT")
}

func TestHalfASurrogatePairIsKept(t *testing.T) {
	for encoding, half := range map[string]string{"UTF-16le": "3DD84100", "UTF-16be": "D83D0041"} {
		path, _ := build(t, fmt.Sprintf(`PRAGMA encoding = '%s'; CREATE TABLE t (a);
			INSERT INTO t VALUES (CAST(x'%s' AS TEXT)), ('王𠀀'), (''), (x'41'), (7), (NULL)`, encoding, half))
		wantRows(t, path, "", "text:\xED\xA0\xBDA text:王𠀀 text: blob:A integer:7 null:")
		wantRows(t, path, "SELECT rowid FROM t WHERE rowid < 3 ORDER BY -rowid", "integer:2 integer:1")
	}
}

func TestFullTextTablesAreReadWithoutTheirShadows(t *testing.T) {
	path, _ := build(t, `CREATE VIRTUAL TABLE five USING fts5(a); CREATE TABLE own_stat (a); CREATE VIEW v AS SELECT 1;
		CREATE TABLE t_content (docid INTEGER PRIMARY KEY, c0name, c11st, langid); INSERT INTO t_content VALUES (1, 'a', 'b', 0);
		CREATE TABLE t_segdir (a); CREATE TABLE outer_segments (a);
		PRAGMA writable_schema = ON;
		INSERT INTO sqlite_schema VALUES ('table', 't', 't', 0, 'CREATE VIRTUAL TABLE t USING FTS4(name, "1st")'),
			('table', 'outer', 'outer', 0, 'CREATE VIRTUAL TABLE "outer" USING fts4(content=own_stat)')`)
	s, err := Open(t.Context(), path)
	check(t, err)
	defer s.Close()
	c, err := s.Catalog()
	if got := fmt.Sprint(c.Tables, c.Views); err != nil || got != "[five own_stat t] [v]" {
		t.Errorf("got %s, %v", got, err)
	}
	schema, table, err := fetch(path, "")
	check(t, err)
	if got := fmt.Sprint(schema.Names(), show(table)); got != "[name 1st]text:a text:b" {
		t.Errorf("got %s", got)
	}
}

func FuzzTrimEnd(f *testing.F) {
	f.Add("SELECT ';' -- a\n; /* b")
	f.Fuzz(func(t *testing.T, query string) {
		if once := trimEnd(query); trimEnd(once) != once {
			t.Errorf("%q is trimmed to %q, and then further", query, once)
		}
		namesAfter("collate", query)
	})
}
