package importers_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// outcome is all that came of reading some inputs.
type outcome struct {
	importers.Report
	schema *rows.Schema
	table  []rows.Row
	err    error
}

func importPaths(o importers.Options, paths ...string) outcome {
	table, err := importers.Open(paths, o)
	if err != nil {
		return outcome{err: err}
	}
	all, err := rows.ReadAll(table)
	return outcome{table.Report(), table.Schema(), all, errors.Join(err, table.Close())}
}

func importText(text string, o importers.Options) outcome {
	o.Stdin = strings.NewReader(text)
	return importPaths(o, "-")
}

// String shows the header and the rows, with / between rows and ¦ between cells.
func (o outcome) String() string {
	if o.err != nil {
		return o.err.Error()
	}
	lines := []string{strings.Join(o.schema.Names(), "¦")}
	for _, row := range o.table {
		var cells []string
		for _, v := range row.Values {
			cells = append(cells, v.String())
			if v.Kind == rows.Null {
				cells[len(cells)-1] = "∅"
			}
		}
		lines = append(lines, strings.Join(cells, "¦"))
	}
	return charset.Printable([]byte(strings.Join(lines, " / ")))
}

func (o outcome) is(t *testing.T, want string) outcome {
	t.Helper()
	if got := o.String(); got != want {
		t.Errorf("got  %.300s\nwant %.300s", got, want)
	}
	return o
}

func (o outcome) fails(t *testing.T, class error, words ...string) {
	t.Helper()
	if !errors.Is(o.err, class) || !hasWords(o.String(), words) {
		t.Errorf("got %.300s\nwant an error of class %q with %q", o, class, words)
	}
}

// tells checks that the notes and warnings have the words, or with none, that there are none.
func (o outcome) tells(t *testing.T, words ...string) outcome {
	t.Helper()
	told := strings.Join(slices.Concat(o.Notes, o.Warnings), "\n")
	if !hasWords(told, words) || len(words) == 0 && told != "" {
		t.Errorf("the report says %q, want %q", told, words)
	}
	return o
}

func hasWords(text string, words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

func saveText(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestJoin(t *testing.T) {
	a, b := saveText(t, "a.csv", "id,name\n1,甲\n"), saveText(t, "b.txt", "id\tname\r\n2\t乙\r\n")
	got := importPaths(importers.Options{Stdin: strings.NewReader("id;name\n")}, a, "-", b).is(t, "id¦name / 1¦甲 / 2¦乙")
	if len(got.Inputs) != 3 || got.Rows != 2 || got.Inputs[1].Bytes != 8 || got.Inputs[2].Format != "tsv" {
		t.Errorf("the report is %+v", got.Report)
	}
	other := saveText(t, "other.csv", "name,id,note\n丙,3,\n")
	importPaths(importers.Options{}, a, other).fails(t, rows.ErrData, "other.csv", `column 1 is "name", not "id"`, "--columns")
	importPaths(importers.Options{Columns: []string{"name", "id"}}, a, other).is(t, "name¦id / 甲¦1 / 丙¦3")
}

func TestColumns(t *testing.T) {
	const text = "a,b,a\n1,2,3\n"
	importText(text, importers.Options{Columns: []string{"#3", "b", "b"}}).is(t, "a¦b¦b / 3¦2¦2")
	importText(text, importers.Options{Columns: []string{"c"}}).fails(t, rows.ErrOption, `"a", "b", "a"`)
}

func TestOnlyAWholeFileKeepsItsResidue(t *testing.T) {
	path := saveText(t, "a.txt", "1ab\n2cd\n3ef\r\n4gh\n\x1A")
	o := importers.Options{Layout: saveText(t, "layout.csv", "column,start,length\nn,1,1\ns,2,2\n")}
	kept := func(got outcome) (size int) {
		t.Helper()
		if got.err != nil {
			t.Fatal(got.err)
		}
		for _, row := range got.table {
			size += len(row.Residue)
		}
		return size + len(got.schema.Source.Head) + len(got.schema.Source.Tail)
	}
	whole, joined := kept(importPaths(o, path)), kept(importPaths(o, path, path))
	o.Columns = []string{"s"}
	if picked := kept(importPaths(o, path)); whole == 0 || joined > 0 || picked > 0 {
		t.Errorf("bytes kept: %d of a whole file, %d of two, %d of one column", whole, joined, picked)
	}
}

func TestStoredOptions(t *testing.T) {
	const text = "junk\n\xFA\x40:x\n1:2:3\n"
	charMap := saveText(t, "map.txt", "FA40,堃\n")
	given := importers.Options{
		Encoding: "big5", Delimiter: ":", SkipRows: new(1), CharMap: charMap,
		Columns: []string{"#1"}, Rejects: filepath.Join(t.TempDir(), "rejects.csv"),
	}
	source := importText(text, given).is(t, "堃").schema.Source
	if err := os.Remove(charMap); err != nil || bytes.Contains(source.Options, []byte(".csv")) {
		t.Fatalf("%v; the stored options are %s", err, source.Options)
	}
	if got := importText(text, importers.Options{Stored: source}).is(t, "堃"); got.Rejected != 1 {
		t.Errorf("%d rows are rejected, want 1", got.Rejected)
	}
	importText(text, importers.Options{Stored: source, Columns: []string{"x"}}).is(t, "x")

	source.Format = "xlsx"
	importText("a,b\n", importers.Options{Stored: source}).is(t, "a¦b")
	source.Options = []byte(`{"header_rows":-1}`)
	importText("a,b\n", importers.Options{Stored: source}).fails(t, rows.ErrDamaged)
}

func TestWrongOptions(t *testing.T) {
	path := saveText(t, "a.csv", "a\n")
	for word, o := range map[string]importers.Options{
		"--from":        {Format: "doc"},
		"cp950":         {Encoding: "ebcdic"},
		"--delimiter":   {Delimiter: `","`},
		"--quote":       {Quote: "ab"},
		"--escape":      {Escape: "N"},
		"--skip-rows":   {SkipRows: new(-1)},
		"--header-rows": {HeaderRows: new(99)},
		"--layout-unit": {LayoutUnit: "words"},
		"--char-map":    {CharMap: path + ".missing"},
		"--query":       {Query: "SELECT 1"},
		"--rejects":     {Rejects: path, Force: true},
		"--force":       {Rejects: saveText(t, "old.csv", "")},
	} {
		importPaths(o, path).fails(t, rows.ErrOption, word)
	}
	importPaths(importers.Options{}).fails(t, rows.ErrOption, "no input")
	importPaths(importers.Options{}, "-", "-").fails(t, rows.ErrOption, "twice")
	importPaths(importers.Options{}, path+".missing").fails(t, rows.ErrData, "a.csv.missing")
	importPaths(importers.Options{}, t.TempDir()).fails(t, rows.ErrData, "directory")
}

func TestEveryListedFormatHasAnImporter(t *testing.T) {
	for _, format := range importers.Formats() {
		got := importText("a\n1\n", importers.Options{Format: format})
		if strings.Contains(got.String(), "not a format") {
			t.Errorf("%s: %s", format, got)
		}
	}
}

func TestCompanions(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"a.dbf", "a.CPG", "a.fpt", "b.db", "b.db-wal", "c.txt", "c.csv", "c.layout.csv"} {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{"a.dbf": "a.CPG a.fpt", "b.db": "b.db-wal", "c.txt": "c.layout.csv", "c.csv": ""} {
		var got []string
		for _, path := range importers.Companions(filepath.Join(dir, name)) {
			got = append(got, filepath.Base(path))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s has the companions %q, want %q", name, got, want)
		}
	}
}

func TestBrokenRows(t *testing.T) {
	const long, unclosed = "a,b\n\"1\n1\",2\n=3,4,5\n6,7\n", "a,b\n1,\"2\n3,4\n5,\"6\"\n"
	importText(long, importers.Options{}).fails(t, rows.ErrData, "standard input: line 4", "3 fields", "--rejects")
	importText(unclosed, importers.Options{}).fails(t, rows.ErrData, "line 2", "not closed")
	importText("a,\"b\n1,2\n", importers.Options{}).fails(t, rows.ErrData, "line 1", "header")

	o := importers.Options{Rejects: filepath.Join(t.TempDir(), "rejects.csv")}
	got := importText(long+"8,\"9\t\n", o).is(t, `a¦b / 1\n1¦2 / 6¦7`)
	if got.Rows != 2 || got.Rejected != 2 {
		t.Errorf("the report is %+v", got.Report)
	}
	importPaths(importers.Options{}, o.Rejects).is(t, "file¦line¦reason¦text"+
		" / standard input¦4¦the row has 3 fields, and the header has 2¦'=3,4,5"+
		` / standard input¦6¦a quote is not closed¦8,"9\t`)
	o.Force = true
	importText(unclosed, o).is(t, "a¦b / 3¦4 / 5¦6")
}

func TestRejectsAppearOnlyAtTheEnd(t *testing.T) {
	dir := t.TempDir()
	o := importers.Options{Rejects: filepath.Join(dir, "rejects.csv"), Strict: true}
	importText("a,b\n1,2,3\nshort\n", o).fails(t, rows.ErrData, "line 3", "--strict")
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestWarningsAreCapped(t *testing.T) {
	got := importText("a,b\n"+strings.Repeat("1\n", 1000), importers.Options{}).tells(t, "line 2", "995 more")
	if len(got.Warnings) != 6 || got.Rows != 1000 {
		t.Errorf("%d warnings for %d rows", len(got.Warnings), got.Rows)
	}
}

func TestSizeLimits(t *testing.T) {
	for _, cell := range []string{strings.Repeat("x", rows.MaxCellBytes), `"` + strings.Repeat(`""`, rows.MaxCellBytes) + `"`} {
		if got := importText("a,b\n1,"+cell+"\n", importers.Options{}); got.err != nil || len(got.table[0].Values[1].Data) != rows.MaxCellBytes {
			t.Errorf("the largest cell: %.100s", got)
		}
	}
	importText("a,b\n1,"+strings.Repeat("x", rows.MaxCellBytes+1), importers.Options{}).fails(t, rows.ErrData, "line 2", "column b", "1 MiB")
	importText("a,b\n1,"+strings.Repeat("x", 3<<20), importers.Options{}).fails(t, rows.ErrData, "line 2", "1 MiB")
	importText("a,b\n1,\""+strings.Repeat("x\n", 2<<20), importers.Options{}).fails(t, rows.ErrData, "line 2", "1 MiB")

	if got := importText(strings.Repeat("c,", rows.MaxColumns-1)+"c\n", importers.Options{}); got.err != nil {
		t.Error(got.err)
	}
	for _, n := range []int{rows.MaxColumns, 100_000} {
		importText(strings.Repeat("c,", n)+"c\n", importers.Options{}).fails(t, rows.ErrData, "4,096 columns")
	}
	pad := strings.Repeat(",", 16383)
	importText("a"+pad+"\n1"+pad+"\n", importers.Options{}).is(t, "a / 1")
}

func addresses(n int) string {
	var text strings.Builder
	text.WriteString("address\n")
	for i := range n {
		fmt.Fprintf(&text, "新北市鶯歌區永吉里%d鄰鶯桃路%d巷%d號\n", i%30, i%500, i%97)
	}
	return text.String()
}

func TestProgress(t *testing.T) {
	text := addresses(20000)
	var calls []int64
	importText(text, importers.Options{Progress: func(done, total int64) {
		if calls = append(calls, done); total != int64(len(text)) {
			t.Errorf("the total is %d, want %d", total, len(text))
		}
	}})
	if len(calls) < 3 || !slices.IsSorted(calls) || calls[0] >= calls[1] || calls[len(calls)-1] != int64(len(text)) {
		t.Errorf("progress went %v", calls)
	}
}

func TestReadDoesNotAllocate(t *testing.T) {
	for _, e := range []*charset.Encoding{charset.UTF8, charset.CP950} {
		table, err := importers.Open([]string{saveText(t, "a.csv", inEncoding(t, e, addresses(20000)))}, importers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if n := testing.AllocsPerRun(10000, func() { _, err = table.Read() }); n > 0 || errors.Join(err, table.Close()) != nil {
			t.Errorf("%s: %v allocations a row, and %v", e.Name(), n, err)
		}
	}
}

func BenchmarkReadCSV(b *testing.B) {
	for _, e := range []*charset.Encoding{charset.UTF8, charset.CP950} {
		text := inEncoding(b, e, addresses(200_000))
		path := saveText(b, "a.csv", text)
		b.Run(e.Name(), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				table, err := importers.Open([]string{path}, importers.Options{})
				for err == nil {
					_, err = table.Read()
				}
				if !errors.Is(err, io.EOF) || table.Close() != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestOptionWithoutEffect(t *testing.T) {
	text, book := saveText(t, "a.csv", "id\n1\n"), saveText(t, "b.xlsx", xlsxOf(t, "s", "id\n2"))
	importPaths(importers.Options{Sheet: "s"}, text).is(t, "id / 1").tells(t, "--sheet has no effect")
	importPaths(importers.Options{Sheet: "s", Strict: true}, text).fails(t, rows.ErrOption, "--sheet has no effect")
	importPaths(importers.Options{Encoding: "big5", Delimiter: ";"}, book).tells(t, "--to-encoding", "--delimiter has no effect")
	importPaths(importers.Options{Sheet: "s", Encoding: "big5", SkipRows: new(0)}, text, book).is(t, "id / 1 / 2").tells(t)
	importPaths(importers.Options{Table: "of the output"}, text).tells(t)
	stored := importPaths(importers.Options{Sheet: "s"}, text).schema.Source
	importPaths(importers.Options{Stored: stored}, text).tells(t)
}
