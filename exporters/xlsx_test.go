package exporters

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

func saveAs(path string, r rows.Reader, o Options) (Report, error) {
	o.Force = true
	f, err := Create(path, r.Schema(), o)
	if err != nil {
		return Report{}, err
	}
	defer f.Discard()
	if _, err = rows.Copy(f, r); err == nil {
		err = f.Close()
	}
	return f.Report(), err
}

// listing shows a table's names, kinds and values.
func listing(r rows.Reader) (string, error) {
	table, err := rows.ReadAll(r)
	text := fmt.Sprintf("%q", r.Schema().Names())
	for _, row := range table {
		text += "\n"
		for _, v := range row.Values {
			text += fmt.Sprintf("%s%q ", v.Kind, v.Data)
		}
	}
	return text, err
}

// wantSaved reads path with no options.
func wantSaved(t *testing.T, path string, want rows.Reader) {
	t.Helper()
	table, err := importers.Open([]string{path}, importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	got, err := listing(table)
	if want, _ := listing(want); got != want || err != nil {
		t.Fatalf("got %.2000s, %v\nwant %.2000s", got, err, want)
	}
}

func TestXLSXClaimsNoFalseRange(t *testing.T) {
	defer func(usual int) { sheetRows = usual }(sheetRows)
	sheetRows = 2
	path := filepath.Join(t.TempDir(), "t.xlsx")
	if _, err := saveAs(path, rows.NewReader(rows.NewSchema("a", "b"), rows.Strings("1", "2"), rows.Strings("3", "4")), Options{}); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	for _, sheet := range []string{"t", "t (2)"} {
		if claimed, err := book.GetSheetDimension(sheet); err != nil || claimed != "" {
			t.Errorf("sheet %s claims the range %q (%v)", sheet, claimed, err)
		}
	}
}

// awkwardTexts are made of what formats and title detection trip over.
func awkwardTexts(r *rand.Rand, n int) []string {
	pieces := []string{
		" ", "\t", "\r", "\n", "\x00", "\x1B", "\x7F", "\uFFFE", "\uFFFD", "_", "x000D", "_x000D_", "_x005F", "=1+1", "007", "1e5",
		"<&\">'", "王", "𠀀", "\uE000", "一一三年商號名冊：", "name",
	}
	texts := make([]string, n)
	for i := range texts {
		for range r.IntN(4) {
			texts[i] += pieces[r.IntN(len(pieces))]
		}
	}
	return texts
}

// wantRoundTrips saves seeded tables under the names that fit gives, and reads them again.
func wantRoundTrips(t *testing.T, file string, fit func(column int, name string) string) {
	path, r := filepath.Join(t.TempDir(), file), rand.New(rand.NewPCG(1, 2))
	for range 60 {
		schema := &rows.Schema{Name: strings.Repeat(awkwardTexts(r, 1)[0], 5)}
		for i, name := range awkwardTexts(r, 1+r.IntN(4)) {
			schema.Columns = append(schema.Columns, rows.Column{Name: fit(i, name)})
		}
		table := make([]rows.Row, r.IntN(7))
		for i := range table {
			table[i] = rows.Strings(awkwardTexts(r, len(schema.Columns))...)
		}
		if report, err := saveAs(path, rows.NewReader(schema, table...), Options{}); err != nil || report.Warnings != nil {
			t.Fatal(err, report.Warnings)
		}
		wantSaved(t, path, rows.NewReader(schema, table...))
	}
}

func TestXLSXComesBack(t *testing.T) {
	defer func(was int) { sheetRows = was }(sheetRows)
	sheetRows = 5
	wantRoundTrips(t, "t.xlsx", func(_ int, name string) string { return name })
}

func TestXLSXAsOtherProgramsSeeIt(t *testing.T) {
	defer func(was int) { sheetRows = was }(sheetRows)
	sheetRows = 2
	path := filepath.Join(t.TempDir(), "t.xlsx")
	typed := rows.Row{Values: []rows.Value{{Kind: rows.Integer, Data: []byte("42")}, {Kind: rows.Integer, Data: []byte("1234567890123456")}, {Kind: rows.Null}}}
	report, err := saveAs(path, rows.NewReader(rows.NewSchema("a", "b", "c"), typed, rows.Strings("=1+1", "007", "\x1B_x000D_")), Options{Table: "名冊"})
	if err != nil || len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "row 1, column c: NULL") {
		t.Fatal(err, report.Warnings)
	}
	f, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	for sheet, want := range map[string][]string{"名冊": {"42", "1234567890123456"}, "名冊 (2)": {"=1+1", "007", "\x1B_x000D_"}} {
		if got, err := f.GetRows(sheet); err != nil || !slices.EqualFunc(got, [][]string{{"a", "b", "c"}, want}, slices.Equal) {
			t.Errorf("sheet %s: got %q, %v", sheet, got, err)
		}
	}
	if kind, _ := f.GetCellType("名冊", "A2"); kind == excelize.CellTypeInlineString {
		t.Error("an integer is written as text")
	}
}

func TestXLSXRefusesWhatItCannotHold(t *testing.T) {
	scratch, dir := t.TempDir(), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	path, longest := filepath.Join(dir, "t.xlsx"), strings.Repeat("𠀀", 16383)+"&"
	for _, text := range []string{longest + "x", "a\xFF"} {
		_, err := saveAs(path, rows.NewReader(rows.NewSchema("a"), rows.Strings(text)), Options{})
		if !errors.Is(err, rows.ErrData) || !strings.Contains(err.Error(), "row 1, column a") {
			t.Errorf("%.10q: got %v", text, err)
		}
	}
	if _, err := saveAs(path, rows.NewReader(rows.NewSchema("a")), Options{Table: "a/b"}); !errors.Is(err, rows.ErrOption) {
		t.Errorf("a bad name for the sheet gives %v", err)
	}
	for _, dir := range []string{dir, scratch} {
		if left, err := os.ReadDir(dir); len(left) > 0 || err != nil {
			t.Errorf("left behind: %v, %v", left, err)
		}
	}
	if _, err := saveAs(path, rows.NewReader(rows.NewSchema("a"), rows.Strings(longest)), Options{}); err != nil {
		t.Fatal(err)
	}
	wantSaved(t, path, rows.NewReader(rows.NewSchema("a"), rows.Strings(longest)))
}

func TestXLSXWarnsOfAWorkbookLikeABomb(t *testing.T) {
	names := make([]string, rows.MaxColumns)
	table := slices.Repeat([]rows.Row{rows.Strings(names...)}, 15_000)
	report, err := saveAs(filepath.Join(t.TempDir(), "t.xlsx"), rows.NewReader(rows.NewSchema(names...), table...), Options{})
	if err != nil || len(report.Warnings) != 1 {
		t.Errorf("got %q, %v", report.Warnings, err)
	}
}
