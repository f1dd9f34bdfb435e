package query

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
	"github.com/zizu-records/zizu/samples"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

type source struct {
	schema  *rows.Schema
	rows    []rows.Row
	options record.Options
}

func sample(t failer, n int) source {
	r := samples.New(n, 1)
	all, err := rows.ReadAll(r)
	must(t, err)
	return source{schema: r.Schema(), rows: all}
}

func (s source) encode(t failer) []byte {
	var data bytes.Buffer
	_, err := record.Write(context.Background(), &data, rows.NewReader(s.schema, s.rows...), s.options)
	must(t, err)
	return data.Bytes()
}

func (s source) open(t failer) *record.File {
	f, err := record.OpenBytes(s.encode(t))
	must(t, err)
	return f
}

// A pair is some files, and the database to which they decode.
type pair struct {
	tables []Table
	native *sqlitedb.Source
}

func newPair(t failer, dir string, sources map[string]source) (p pair) {
	dir, err := os.MkdirTemp(dir, "")
	must(t, err)
	path := filepath.Join(dir, "decoded.db")
	for name, s := range sources {
		f := s.open(t)
		p.tables = append(p.tables, Table{name, f})
		out, err := exporters.Create(path, f.Schema(), exporters.Options{Table: name, Add: true})
		must(t, err)
		_, err = rows.Copy(out, f.Reader())
		must(t, errors.Join(err, out.Close()))
	}
	p.native, err = sqlitedb.Open(context.Background(), path)
	must(t, err)
	return p
}

// sortedLines spells out a result's names, and the kind and the bytes of each value.
func sortedLines(r rows.Reader) ([]string, error) {
	lines := []string{fmt.Sprintf("%q", r.Schema().Names())}
	for row, err := range rows.All(r) {
		if err != nil {
			return nil, err
		}
		line := ""
		for _, v := range row.Values {
			line += fmt.Sprintf("%s %q ", v.Kind, v.Data)
		}
		lines = append(lines, line)
	}
	slices.Sort(lines[1:])
	return lines, nil
}

func answer(ctx context.Context, sql string, tables ...Table) ([]string, error) {
	result, err := Run(ctx, sql, tables)
	if err != nil {
		return nil, err
	}
	defer result.Close()
	return sortedLines(result)
}

func (p pair) wantSame(t failer, sql string) {
	t.Helper()
	cursor, err := p.native.Query(sql)
	must(t, err)
	defer cursor.Close()
	want, err := sortedLines(cursor)
	must(t, err)
	got, err := answer(context.Background(), sql, p.tables...)
	if err == nil && slices.Equal(got, want) {
		return
	}
	var contents strings.Builder
	for _, table := range p.tables {
		lines, _ := sortedLines(table.File.Reader())
		fmt.Fprintf(&contents, "\n%s %q %.600s", table.Name, table.File.Schema().Columns, strings.Join(slices.Compact(lines), "\n"))
	}
	t.Fatalf("%s: %v\n got %.300s\nwant %.300s%s", sql, err, fmt.Sprint(got), fmt.Sprint(want), &contents)
}

func TestOtherFormsOfSelectAgreeWithTheDecodedTables(t *testing.T) {
	odd := source{schema: rows.NewSchema("", "", "x", "X", "rowid", `a"b`), rows: []rows.Row{rows.Strings("1", "2", "3", "4", "05", "6")}}
	p := newPair(t, t.TempDir(), map[string]source{"t": sample(t, 9000), "odd name": odd})
	defer p.native.Close()
	for _, sql := range []string{
		`SELECT * FROM "odd name" WHERE rowid = '05' AND _rowid_ = 1; -- done`,
		`WITH n(i) AS (VALUES (5)) SELECT rowid IN n, rowid IN (SELECT i FROM n) FROM "odd name" WHERE rowid IN n`,
		`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT 2 * i FROM n WHERE i < 9999) SELECT t.* FROM n JOIN t ON t.rowid = i`,
		`SELECT t.* FROM json_each('[7, 4097]') j JOIN t ON t.rowid = j.value`,
		`SELECT rowid FROM t WHERE 地址 LIKE '%中山路%' AND rowid > 4000`,
		`SELECT 車主, row_number() OVER (ORDER BY 地址, rowid) FROM t WHERE 地址 GLOB '臺*[1-3]號'`,
		`SELECT count(*) FROM t a JOIN t b USING (車主, 地址)`,
	} {
		p.wantSame(t, sql)
	}
}

func TestNothingButOneSelectRuns(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	table := Table{"t", sample(t, 3).open(t)}
	for _, sql := range []string{
		"", "DELETE FROM t", "DROP TABLE t", "CREATE TABLE x(a)", "PRAGMA temp_store = file", "ATTACH 'new.db' AS n", "VACUUM INTO 'new.db'",
		"SELECT 1; ATTACH 'new.db' AS n", "SELECT 1; SELECT 2", "WITH x AS (SELECT 1) DELETE FROM t RETURNING *", "EXPLAIN SELECT 1",
		"SELECT load_extension('new')", "SELECT * FROM pragma_database_list",
	} {
		if _, err := answer(t.Context(), sql, table); !errors.Is(err, rows.ErrOption) || !strings.Contains(err.Error(), "not one SELECT") {
			t.Errorf("%s: %v", sql, err)
		}
	}
	if made, _ := os.ReadDir(dir); len(made) > 0 {
		t.Errorf("the queries made %v", made)
	}
}

func TestTheContextStopsAQuery(t *testing.T) {
	table := Table{"t", sample(t, 1000).open(t)}
	for _, sql := range []string{
		"SELECT count(*) FROM t a, t b, t c, t d",
		"SELECT 1 UNION ALL SELECT count(*) FROM t a, t b, t c, t d WHERE a.車主 LIKE b.車主 || '%'",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		if _, err := answer(ctx, sql, table); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", sql, err)
		}
		cancel()
	}
}

func TestDamageGivesAnErrorOrTheRightAnswer(t *testing.T) {
	s := sample(t, 5000)
	s.options.Index = []string{"車主"}
	data := s.encode(t)
	sound, err := record.OpenBytes(data)
	must(t, err)
	for _, sql := range []string{
		"SELECT count(*) FROM t WHERE 地址 LIKE '%路%'",
		"SELECT 地址 FROM t WHERE 車主 = " + textLiteral(s.rows[9].Values[slices.Index(s.schema.Names(), "車主")].String()),
		"SELECT count(*) FROM (SELECT 地址 FROM t LIMIT 20) CROSS JOIN t USING (地址)",
	} {
		want, err := answer(t.Context(), sql, Table{"t", sound})
		must(t, err)
		failures := 0
		for _, section := range sound.Info().Sections {
			damaged := bytes.Clone(data)
			damaged[section.Offset+section.Bytes/2] ^= 0x10
			f, err := record.OpenBytes(damaged)
			if err != nil {
				continue
			}
			got, err := answer(t.Context(), sql, Table{"t", f})
			if errors.Is(err, rows.ErrDamaged) {
				failures++
			} else if !slices.Equal(got, want) {
				t.Errorf("%s, with damage in %s: got %v, %v; want %v", sql, section.Name, got, err, want)
			}
		}
		if failures == 0 {
			t.Errorf("%s met no damage", sql)
		}
	}
}

// A join that scanned one table for each row of the other would need 10,000 scans here.
func TestAJoinReadsEachTableAFewTimes(t *testing.T) {
	const n = 10_000
	s := source{schema: rows.NewSchema("id", "few", "high", "low")}
	for i := range n {
		s.rows = append(s.rows, rows.Strings(strconv.Itoa(i+1), strconv.Itoa(i%2), strconv.Itoa(i/100), strconv.Itoa(i%100)))
	}
	f := s.open(t)
	for _, on := range []string{
		"a.id = b.id", "a.id IS b.id", "a.id = b.id COLLATE NOCASE", "a.rowid = b.id", "a.rowid + 0 = b.id",
		"a.high = b.high AND a.low = b.low", "a.few = b.few AND a.id = b.id AND a.id LIKE '%'",
	} {
		for _, join := range []string{"JOIN", "LEFT JOIN"} {
			result, err := Run(t.Context(), "SELECT count(*) FROM a "+join+" b ON "+on, []Table{{"a", f}, {"b", f}})
			must(t, err)
			row, err := result.Read()
			must(t, err)
			if got, offered := row.Values[0].String(), result.session.offered; got != strconv.Itoa(n) || offered > 5*n {
				t.Errorf("%s ON %s: %s rows, of %d that the tables offered", join, on, got, offered)
			}
			must(t, result.Close())
		}
	}
}
