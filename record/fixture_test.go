package record

import (
	"bytes"
	"encoding/csv"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

// fixtureTable is what the files in testdata/format1 hold. Neither may ever change:
// those files stand for all that users have stored. It is large enough for several
// pages and blocks, tokens, contexts, wide gaps, both share modes and learned cuts.
func fixtureTable() table {
	tb := table{schema: &rows.Schema{
		Name:    "車籍",
		Columns: []rows.Column{{Name: "name", Type: "TEXT"}, {Name: "address"}, {Name: "mixed"}, {Name: "constant"}},
		Source:  rows.Source{Format: "test", Encoding: "cp950", Options: []byte(`{"skip_rows":1}`), Head: []byte{1, 2}, Tail: []byte{0x1A}},
	}}
	state := uint32(1978)
	next := func(n int) int {
		state = state*1664525 + 1013904223
		return int(state>>8) % n
	}
	pick := func(words ...string) string { return words[next(len(words))] }
	mixed := []rows.Value{
		{Kind: rows.Integer, Data: []byte("-7")}, {Kind: rows.Null}, {}, {Data: []byte("-7")}, {Kind: rows.Real, Data: []byte("1.5")},
		{Kind: rows.Blob, Data: []byte{0xFF, 0, 0xE5}}, {Data: []byte("𠀀\xed\xa6\xa9")},
	}
	for i := range 900 {
		row := rows.Strings(
			fmt.Sprintf("%c%c%s", 0x4E00+next(12), 0x4E00+next(1+next(400)), pick("", "股份有限公司", "股份有限公司", "實業有限公司", "企業社")),
			fmt.Sprintf("%s%s%d號%s", pick("新竹市東區", "臺北市大安區", "花蓮縣秀林鄉富世村"), pick("中山路", "育賢街", "光復南路二段"), next(120), pick("", "", "3樓", "之1")),
			"", "台")
		if row.Values[2] = mixed[next(len(mixed))]; i%100 == 99 {
			row.Residue = []byte{0xA1, 0x40}
		}
		tb.rows = append(tb.rows, row)
	}
	return tb
}

// wideTable is what wide.zizu holds. It reaches what the other does not: more
// letters than contexts, shares and gaps with raw bits, and empty positions.
func wideTable() table {
	tb := table{schema: rows.NewSchema("long", "padded")}
	for i := range rune(300) {
		text := []rune(strings.Repeat("長", int(i%3)*70))
		for j := range rune(16) {
			text = append(text, 0x4E00+(i*16+j)*7919%4801)
		}
		tb.rows = append(tb.rows, rows.Strings(string(text), fmt.Sprint(i%7, "號")))
	}
	return tb
}

func TestFormat1WideFileOpensWhole(t *testing.T) {
	data := readFile(t, filepath.Join("testdata", "format1", "wide.zizu"))
	wantTable(t, openSound(t, data), wideTable())
}

func TestFormat1FilesOpenWhole(t *testing.T) {
	tb := fixtureTable()
	for name := range everyLayout() {
		t.Run(name, func(t *testing.T) {
			f := openSound(t, readFile(t, filepath.Join("testdata", "format1", name+".zizu")))
			wantTable(t, f, tb)
			if got, want := fmt.Sprint(*f.Schema()), fmt.Sprint(*tb.schema); got != want {
				t.Errorf("the schema is %s, want %s", got, want)
			}
			if info := f.Info(); info.FormatVersion != 1 || info.Columns[0].IndexBytes == 0 || info.Columns[1].IndexBytes != 0 {
				t.Errorf("want format 1 with an index on the first column, got %+v", info)
			}
			for col := range 2 {
				q := Query{Text: tb.rows[500].Values[col].String()[:6], Prefix: true}
				if got, want := findAll(t, f, col, q), filter(tb, col, q); !slices.Equal(got, want) {
					t.Errorf("find %+v: got %v, want %v", q, got, want)
				}
			}
		})
	}
}

// Each of these files needs one rule of the front layout to be read rightly. The
// CSV file beside it is its table.
func TestFormat1FrontRules(t *testing.T) {
	for _, name := range []string{
		"limit-kept",    // the context of a share stops at 63 letters kept
		"limit-dropped", // and, in the other mode, at 63 letters dropped
		"limit-letter",  // the context of a symbol stops at 4095
		"gap-context",   // the context of a gap is the bucket of the old letter
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join("testdata", "format1", name)
			wantTable(t, openSound(t, readFile(t, path+".zizu")), readCSV(t, path+".csv"))
		})
	}
}

func TestTheAnnotatedFileInTheDocs(t *testing.T) {
	_, dump, _ := strings.Cut(string(readFile(t, filepath.Join("..", "docs", "format.md"))), "```hex\n")
	dump, _, _ = strings.Cut(dump, "```")
	var digits string
	for line := range strings.Lines(dump) {
		line, _, _ = strings.Cut(line, "|")
		digits += strings.ReplaceAll(line, " ", "")
	}
	data, err := hex.DecodeString(digits)
	if err != nil {
		t.Fatal(err)
	}
	wantTable(t, openSound(t, data), column1("王明", "王小明", "王明"))
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func readCSV(t *testing.T, path string) table {
	t.Helper()
	lines, err := csv.NewReader(bytes.NewReader(readFile(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	tb := table{schema: rows.NewSchema(lines[0]...)}
	for _, line := range lines[1:] {
		tb.rows = append(tb.rows, rows.Strings(line...))
	}
	return tb
}
