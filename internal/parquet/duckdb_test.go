package parquet

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

const duckScript = `
const duckdb = require("@duckdb/node-api");
duckdb.DuckDBInstance.create().then(db => db.connect()).then(c => c.runAndReadAll(process.argv[1]))
	.then(result => console.log(result.getRowsJson().map(row => row.map(String).join("|")).join("\n")));`

// duckDB runs statements in dir, and returns the rows of the last, one to a line.
func duckDB(t *testing.T, dir, sql string) string {
	t.Helper()
	if exec.Command("node", "-e", `require.resolve("@duckdb/node-api")`).Run() != nil {
		t.Skip("DuckDB is not on NODE_PATH; .ci/install installs it")
	}
	node := exec.Command("node", "-e", duckScript, sql)
	node.Dir = dir
	out, err := node.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return strings.TrimSuffix(string(out), "\n")
}

func contentOf(t *testing.T, dir, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestDuckDBReadsOurs(t *testing.T) {
	var table [][]rows.Value
	var want []string
	for i := range 3000 { // each column suits another encoding
		noise := i * i * 7919 % 100_003
		row := []rows.Value{
			cell(rows.Text, fmt.Sprintf("臺北市中正區%06d號", i)),
			cell(rows.Text, []string{"", "007", "𠀀"}[noise%3]),
			cell(rows.Text, fmt.Sprintf("%x", noise*noise)),
			cell(rows.Integer, fmt.Sprint(i-5)),
			cell(rows.Real, fmt.Sprintf("%d.5", noise)),
			cell(rows.Blob, "\x00\xFF"),
			cell(rows.Null, ""),
		}
		texts := rows.Row{Values: row}.Strings()
		texts[5] = `\x00\xFF`
		texts[6] = "null"
		if i%11 == 0 {
			row[i%6] = cell(rows.Null, "")
			texts[i%6] = "null"
		}
		table = append(table, row)
		want = append(want, strings.Join(texts, "|"))
	}
	dir := t.TempDir()
	file := written(t, []string{"地址", "z", "a.b", "n", "x", "blob", "none"}, table)
	if err := os.WriteFile(filepath.Join(dir, "t.parquet"), file, 0o600); err != nil {
		t.Fatal(err)
	}
	got := duckDB(t, dir, `SELECT string_agg(column_name || ' ' || column_type, ', ') FROM (DESCRIBE FROM 't.parquet')`)
	if got != "地址 VARCHAR, z VARCHAR, a.b VARCHAR, n BIGINT, x DOUBLE, blob BLOB, none VARCHAR" {
		t.Errorf("the columns are %s", got)
	}
	if got := duckDB(t, dir, `FROM 't.parquet'`); got != strings.Join(want, "\n") {
		t.Errorf("DuckDB reads %.500s", got)
	}
}

var duckScalars = []struct {
	sql  string
	want rows.Value
}{
	{"true", cell(rows.Text, "true")},
	{"false", cell(rows.Text, "false")},
	{"(-128)::TINYINT", cell(rows.Integer, "-128")},
	{"(-32768)::SMALLINT", cell(rows.Integer, "-32768")},
	{"(-2147483648)::INTEGER", cell(rows.Integer, "-2147483648")},
	{"(-9223372036854775808)::BIGINT", cell(rows.Integer, "-9223372036854775808")},
	{"255::UTINYINT", cell(rows.Integer, "255")},
	{"65535::USMALLINT", cell(rows.Integer, "65535")},
	{"4294967295::UINTEGER", cell(rows.Integer, "4294967295")},
	{"18446744073709551615::UBIGINT", cell(rows.Text, "18446744073709551615")},
	{"12::HUGEINT", cell(rows.Real, "12.0")}, // DuckDB writes both as doubles
	{"12::UHUGEINT", cell(rows.Real, "12.0")},
	{"0.1::FLOAT", cell(rows.Real, "0.1")},
	{"0.30000000000000004::DOUBLE", cell(rows.Real, "0.30000000000000004")},
	{"'NaN'::DOUBLE", cell(rows.Text, "NaN")},
	{"(-0.05)::DECIMAL(4,2)", cell(rows.Text, "-0.05")},
	{"12.5::DECIMAL(18,3)", cell(rows.Text, "12.500")},
	{"'-1234567890123456789012345678.0123456789'::DECIMAL(38,10)", cell(rows.Text, "-1234567890123456789012345678.0123456789")},
	{"'007 王𠀀'", cell(rows.Text, "007 王𠀀")},
	{"''", cell(rows.Text, "")},
	{"'b'::ENUM('a', 'b')", cell(rows.Text, "b")},
	{`'{"a": 1.0}'::JSON`, cell(rows.Text, `{"a": 1.0}`)},
	{"'0101'::BIT", cell(rows.Text, "0101")},
	{"'123456789012345678901234567890123456789012'::BIGNUM", cell(rows.Text, "123456789012345678901234567890123456789012")},
	{`'\x00\xFF'::BLOB`, cell(rows.Blob, "\x00\xFF")},
	{"'f0e1d2c3-b4a5-4687-8869-5a4b3c2d1e0f'::UUID", cell(rows.Text, "f0e1d2c3-b4a5-4687-8869-5a4b3c2d1e0f")},
	{"DATE '1912-01-01'", cell(rows.Text, "1912-01-01")},
	{"'infinity'::DATE", cell(rows.Text, "infinity")},
	{"'-infinity'::TIMESTAMP", cell(rows.Text, "-infinity")},
	{"TIME '23:59:59.000001'", cell(rows.Text, "23:59:59.000001")},
	{"TIME '24:00:00'", cell(rows.Text, "24:00:00")},
	{"'01:02:03.000000004'::TIME_NS", cell(rows.Text, "01:02:03.000000004")},
	{"TIMETZ '08:30:00+00'", cell(rows.Text, "08:30:00+00:00")},
	{"TIMESTAMP '1969-12-31 23:59:59.5'", cell(rows.Text, "1969-12-31 23:59:59.5")},
	{"TIMESTAMP_S '2024-02-29 01:02:03'", cell(rows.Text, "2024-02-29 01:02:03")},
	{"TIMESTAMP_MS '2024-02-29 01:02:03.004'", cell(rows.Text, "2024-02-29 01:02:03.004")},
	{"TIMESTAMP_NS '2024-02-29 01:02:03.000000004'", cell(rows.Text, "2024-02-29 01:02:03.000000004")},
	{"TIMESTAMPTZ '2024-01-01 08:00:00+08'", cell(rows.Text, "2024-01-01 00:00:00+00:00")},
	{"INTERVAL '14 months 3 days 4.005 seconds'", cell(rows.Text, "P14M3DT4.005S")},
	{"NULL", cell(rows.Null, "")},
}

func TestWeReadDuckDBs(t *testing.T) {
	const rowCount = 2100 // two row groups
	var columns []string
	for i, scalar := range duckScalars {
		columns = append(columns, fmt.Sprintf("CASE WHEN i %% 3 > 0 THEN %s END AS c%d", scalar.sql, i))
	}
	columns = append(columns, "i * i", "i + 0.5::DOUBLE", "'路' || i") // too many values for a dictionary
	want := make([][]rows.Value, rowCount)
	for i := range want {
		for _, scalar := range duckScalars {
			if i%3 == 0 {
				scalar.want = cell(rows.Null, "")
			}
			want[i] = append(want[i], scalar.want)
		}
		want[i] = append(want[i], cell(rows.Integer, fmt.Sprint(i*i)), cell(rows.Real, fmt.Sprint(i, ".5")), cell(rows.Text, fmt.Sprint("路", i)))
	}

	sql := fmt.Sprintf("CREATE TABLE t AS SELECT %s FROM range(%d) r(i);", strings.Join(columns, ", "), rowCount)
	var files []string
	for _, version := range []string{"v1", "v2"} {
		for _, codec := range []string{"uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"} {
			files = append(files, version+codec)
			sql += fmt.Sprintf("COPY t TO '%s' (FORMAT parquet, PARQUET_VERSION %s, COMPRESSION %s, ROW_GROUP_SIZE 2048);", version+codec, version, codec)
		}
		files = append(files, version+"direct")
		sql += fmt.Sprintf("COPY t TO '%sdirect' (FORMAT parquet, PARQUET_VERSION %[1]s, DICTIONARY_SIZE_LIMIT 0);", version)
	}
	sql += "COPY (SELECT [1] AS l, {a: 1, b: 2} AS s, MAP {1: 2} AS m, 'flat' AS f) TO 'nested' (FORMAT parquet);"
	sql += "COPY (FROM t LIMIT 0) TO 'empty' (FORMAT parquet);"
	dir := t.TempDir()
	duckDB(t, dir, sql)

	for _, name := range files {
		t.Run(name, func(t *testing.T) { wantTable(t, contentOf(t, dir, name), want) })
	}
	t.Run("empty", func(t *testing.T) { wantTable(t, contentOf(t, dir, "empty"), nil) })
	t.Run("nested", func(t *testing.T) {
		columns, table, err := readAll(contentOf(t, dir, "nested"))
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for i, c := range columns {
			got = append(got, c.Unreadable+table[0][i].String())
		}
		if !slices.Equal(got, []string{"a list", "a nested structure", "a map", "flat"}) {
			t.Errorf("got %q", got)
		}
	})
}

// Version 2 stores the differences between numbers, which may need more bits than the numbers do.
func TestWideDifferences(t *testing.T) {
	dir := t.TempDir()
	duckDB(t, dir, `CREATE TABLE t AS SELECT i, i * i * 2654435761 % 4294967296 AS n FROM range(500) r(i);
		COPY (SELECT n::UINTEGER, (n - 2147483648)::INTEGER FROM t) TO 'wide' (FORMAT parquet, PARQUET_VERSION v2)`)
	var want [][]rows.Value
	for i := range int64(500) {
		n := i * i * 2654435761 % (1 << 32)
		want = append(want, []rows.Value{cell(rows.Integer, fmt.Sprint(n)), cell(rows.Integer, fmt.Sprint(n-1<<31))})
	}
	wantTable(t, contentOf(t, dir, "wide"), want)
}
