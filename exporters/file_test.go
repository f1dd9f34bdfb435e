package exporters_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// product is all that came of writing a table.
type product struct {
	exporters.Report
	text string // on standard output
	err  error
}

func exportTo(path string, o exporters.Options, s *rows.Schema, table ...rows.Row) product {
	var stdout bytes.Buffer
	o.Stdout = &stdout
	f, err := exporters.Create(path, s, o)
	if err != nil {
		return product{err: err}
	}
	_, _ = rows.Copy(f, rows.NewReader(s, table...)) // Close must repeat the error
	err = f.Close()
	return product{f.Report(), stdout.String(), err}
}

// exportColumn writes a table of one column, called 名.
func exportColumn(o exporters.Options, cells ...string) product {
	var table []rows.Row
	for _, cell := range cells {
		table = append(table, rows.Strings(cell))
	}
	return exportTo("-", o, rows.NewSchema("名"), table...)
}

func (p product) is(t *testing.T, want string, warning string) product {
	t.Helper()
	warnings := strings.Join(p.Warnings, "\n")
	if p.err != nil || p.text != want || !strings.Contains(warnings, warning) || warning == "" && warnings != "" {
		t.Errorf("got %q, %v, warning %q\nwant %q, warning %q", p.text, p.err, warnings, want, warning)
	}
	return p
}

func (p product) fails(t *testing.T, class error, words string) {
	t.Helper()
	if !errors.Is(p.err, class) || !strings.Contains(p.err.Error(), words) {
		t.Errorf("got %v, want an error of class %q with %q", p.err, class, words)
	}
}

func everyKind() (*rows.Schema, rows.Row) {
	return rows.NewSchema("t", "n", "i", "r", "b"), rows.Row{Values: []rows.Value{
		{Data: []byte("007")},
		{Kind: rows.Null},
		{Kind: rows.Integer, Data: []byte("-9007199254740993")},
		{Kind: rows.Real, Data: []byte("2")},
		{Kind: rows.Blob, Data: []byte{0, 0xFF}},
	}}
}

func TestDelimitedOutput(t *testing.T) {
	schema, row := rows.NewSchema("a", "", "c;d"), rows.Strings(" x,y ", "1\t2", "\"\r")
	exportTo("", exporters.Options{}, schema, row).is(t, "a,\"\",\"c;d\"\n\" x,y \",1\t2,\"\"\"\r\"\n", "")
	exportTo("", exporters.Options{Format: "tsv"}, schema, row).is(t, "a\t\"\"\t\"c;d\"\n x,y \t\"1\t2\"\t\"\"\"\r\"\n", "")
	exportColumn(exporters.Options{}, "", "a|b").is(t, "名\n\"\"\n\"a|b\"\n", "")
	schema, row = everyKind()
	exportTo("", exporters.Options{}, schema, row).is(t, "t,n,i,r,b\n007,,-9007199254740993,2,\\x00ff\n", "row 1, column b: a BLOB")
}

func TestFormulas(t *testing.T) {
	cells := []string{"-1.5", "=1+1", "a\rb"}
	exportColumn(exporters.Options{}, cells...).is(t, "名\n-1.5\n=1+1\n\"a\rb\"\n", "row 2, column 名: a spreadsheet would run")
	exportColumn(exporters.Options{ForExcel: true}, cells...).is(t, "\uFEFF名\r\n-1.5\r\n'=1+1\r\n\"a\rb\"\r\n", "row 2")
	exportColumn(exporters.Options{ForExcel: true, Encoding: "big5"}).is(t, "\xA6\x57\r\n", "")
	exportTo("", exporters.Options{ForExcel: true}, rows.NewSchema("@a")).is(t, "\uFEFF'@a\r\n", "apostrophe")
}

func TestTargetEncodings(t *testing.T) {
	exportColumn(exporters.Options{Encoding: "big5"}, "婷瑜包港", "\uE000").is(t, "\xA6\x57\n\xB4\x40\xB7\xEC\xA5\x5D\xB4\xE4\n\xFA\x40\n", "")
	exportColumn(exporters.Options{Encoding: "utf-16le"}, ",").is(t, "\xFF\xFE\x0D\x54\n\x00\"\x00,\x00\"\x00\n\x00", "")

	o := exporters.Options{Encoding: "cp950"}
	exportColumn(o, "x", "a堃b").fails(t, rows.ErrData, `row 2, column 名: "堃" (U+5803) has no code in cp950`)
	exportTo("", o, rows.NewSchema("喆")).fails(t, rows.ErrData, "column 喆")
	for mode, want := range map[string]string{"replace": "a?b?", "ncr": "a&#22531;b&#131072;"} {
		o.Unmappable = mode
		if got := exportColumn(o, "a堃b𠀀").is(t, "\xA6\x57\n"+want+"\n", "U+5803"); got.Replaced != 2 {
			t.Errorf("%s counts %d characters, want 2", mode, got.Replaced)
		}
	}

	o = exporters.Options{Encoding: "cp950", CharMap: filepath.Join(t.TempDir(), "map.txt")}
	exportColumn(o).fails(t, rows.ErrOption, "--char-map")
	if err := os.WriteFile(o.CharMap, []byte("FA41,堃\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	exportColumn(o, "堃").is(t, "\xA6\x57\n\xFA\x41\n", "")
	o.Encoding = ""
	exportColumn(o, "\uE001").is(t, "名\n堃\n", "")
}

func TestStrayBytesGoBack(t *testing.T) {
	fromBig5, fromUTF8 := string(charset.CP950.Decode(nil, []byte("x\xA9"))), string(charset.UTF8.Decode(nil, []byte("x\xA9")))
	exportColumn(exporters.Options{Encoding: "big5"}, fromBig5).is(t, "\xA6\x57\nx\xA9\n", "")
	exportColumn(exporters.Options{}, fromUTF8, "y\xFF", "힣").is(t, "名\nx\xA9\ny\xFF\n힣\n", "")
	exportColumn(exporters.Options{}, fromBig5).fails(t, rows.ErrData, "row 1, column 名: byte A9")
	for _, cell := range []string{fromBig5, fromUTF8, "x\xA9"} {
		exportColumn(exporters.Options{Format: "jsonl"}, cell).fails(t, rows.ErrData, "row 1, column 名: byte A9")
		exportColumn(exporters.Options{Format: "jsonl", Unmappable: "replace"}, cell+"王").is(t, `{"名":"x?王"}`+"\n", "A9")
	}
}

func TestJSONLines(t *testing.T) {
	o := exporters.Options{Format: "jsonl"}
	schema, row := everyKind()
	exportTo("", o, schema, row).is(t, `{"t":"007","n":null,"i":-9007199254740993,"r":2.0,"b":{"base64":"AP8="}}`+"\n", "")
	exportTo("", o, rows.NewSchema("a", "a", "", "a_2"), rows.Strings("1", "2", "3", "4")).
		is(t, `{"a":"1","a_3":"2","column3":"3","a_2":"4"}`+"\n", `is written as "a_3"`)
	exportTo("", o, rows.NewSchema("r"), rows.Row{Values: []rows.Value{{Kind: rows.Real, Data: []byte("-Inf")}}}).is(t, `{"r":-9e999}`+"\n", "")
	exportTo("", o, rows.NewSchema("r"), rows.Row{Values: []rows.Value{{Kind: rows.Real, Data: []byte("NaN")}}}).fails(t, rows.ErrData, "NaN")

	text := "台\u2028𠀀"
	for b := range rune(0x80) {
		text += string(b)
	}
	var object map[string]string
	if err := json.Unmarshal([]byte(exportColumn(o, text).text), &object); err != nil || object["名"] != text {
		t.Errorf("got %q, %v", object, err)
	}
}

func TestNameChoosesFormat(t *testing.T) {
	for name, start := range map[string]string{
		"a.CSV": "a,b", "a": "a,b", "a.tsv": "a\tb", "a.jsonl": `{"a"`, "a.tsv.gz": "\x1F\x8B", "a.csv.zst": "\x28\xB5\x2F\xFD",
	} {
		path := filepath.Join(t.TempDir(), name)
		got := exportTo(path, exporters.Options{}, rows.NewSchema("a", "b"), rows.Strings("1", "2")).is(t, "", "")
		if content, err := os.ReadFile(path); err != nil || !bytes.HasPrefix(content, []byte(start)) {
			t.Errorf("%s holds %q, %v", name, content, err)
		}
		if got.Format == "jsonl" {
			continue
		}
		table, err := importers.Open([]string{path}, importers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if all, err := rows.ReadAll(table); errors.Join(err, table.Close()) != nil || len(all) != 1 || table.Schema().Source.Format != got.Format {
			t.Errorf("%s reads as %v in %s, %v", name, all, table.Schema().Source.Format, err)
		}
	}
}

func TestFailureLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	schema, path := rows.NewSchema("a"), filepath.Join(dir, "old.csv")
	exportTo(path, exporters.Options{}, schema).is(t, "", "")
	exportTo(path, exporters.Options{}, schema).fails(t, rows.ErrOption, "--force")
	exportTo(path, exporters.Options{Force: true, Encoding: "big5"}, schema, rows.Strings("x"), rows.Strings("堃")).fails(t, rows.ErrData, "old.csv: row 2")
	exportTo(path, exporters.Options{Force: true}, schema, rows.Strings("1", "2")).fails(t, rows.ErrData, "2 values")
	exportTo(path, exporters.Options{Force: true}, rows.NewSchema()).fails(t, rows.ErrData, "columns")
	for words, c := range map[string]struct {
		name string
		exporters.Options
	}{
		".doc":          {"a.doc", exporters.Options{}},
		".gz or .zst":   {"a.csv.xz", exporters.Options{Format: "csv"}},
		"--to takes":    {"a.csv", exporters.Options{Format: "doc"}},
		"--unmappable":  {"a.csv", exporters.Options{Unmappable: "drop"}},
		"cp950":         {"a.csv", exporters.Options{Encoding: "ebcdic"}},
		"--to-encoding": {"a.jsonl", exporters.Options{Encoding: "big5"}},
		"--for-excel":   {"a.jsonl", exporters.Options{ForExcel: true}},
	} {
		exportTo(filepath.Join(dir, c.name), c.Options, schema).fails(t, rows.ErrOption, words)
	}
	left, _ := os.ReadDir(dir)
	if content, err := os.ReadFile(path); err != nil || string(content) != "a\n" || len(left) != 1 {
		t.Errorf("the old file holds %q (%v), among %v", content, err, left)
	}
}

func discarding(t testing.TB, o exporters.Options) (*exporters.File, rows.Row) {
	t.Helper()
	o.Stdout = io.Discard
	f, err := exporters.Create("-", rows.NewSchema("address"), o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(f.Discard)
	return f, rows.Strings("新北市鶯歌區永吉里20鄰鶯桃路206巷54號")
}

func textTargets() map[string]exporters.Options {
	return map[string]exporters.Options{"utf-8": {}, "cp950": {Encoding: "cp950"}, "jsonl": {Format: "jsonl"}}
}

func TestWriteDoesNotAllocate(t *testing.T) {
	for name, o := range textTargets() {
		f, row := discarding(t, o)
		if n := testing.AllocsPerRun(10000, func() { _ = f.Write(row) }); n > 0 || f.Close() != nil {
			t.Errorf("%s: %v allocations a row", name, n)
		}
	}
}

func BenchmarkWriteText(b *testing.B) {
	for name, o := range textTargets() {
		b.Run(name, func(b *testing.B) {
			f, row := discarding(b, o)
			b.SetBytes(int64(len(row.Values[0].Data)))
			for b.Loop() {
				if err := f.Write(row); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
