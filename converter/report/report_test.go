package report

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/importers"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func audit(t *testing.T, content string) *converter.Audited {
	src := converter.Source{Paths: []string{"-"}, Options: importers.Options{Stdin: strings.NewReader(content), Encoding: "utf-8"}}
	return must(converter.Audit(t.Context(), src, converter.AuditOptions{Price: 0.5}))
}

// registry returns a table that gains from phrase coding, and has a long tail of lengths.
func registry() string {
	var b strings.Builder
	b.WriteString("車主,備註,空欄\n")
	for i := range 400 {
		fmt.Fprintf(&b, "機密%d號股份有限公司,%s,\n", i%37, strings.Repeat("註", i%50+i/399*200))
	}
	return b.String()
}

func render(a *converter.Audited, o Options, write func(io.Writer, *document) error) []byte {
	var b bytes.Buffer
	w := writer{Audited: a, words: must(wordsOf(o.Lang))}
	must(0, write(&b, w.document(o)))
	return b.Bytes()
}

// parts returns the files inside a workbook.
func parts(book []byte) map[string]string {
	files := map[string]string{}
	for _, f := range must(zip.NewReader(bytes.NewReader(book), int64(len(book)))).File {
		files[f.Name] = string(must(io.ReadAll(must(f.Open()))))
	}
	return files
}

func TestHostileNamesStayText(t *testing.T) {
	names := []string{`<script>alert(1)</script>`, `"><img src=x onerror=y>`, `=HYPERLINK("http://x")`, `{2}{{.}}]]>'!A1`, "a\x1b\u202e"}
	var table bytes.Buffer
	must(0, csv.NewWriter(&table).WriteAll([][]string{names, {"1", "2", "3", "4", "5"}}))
	a := audit(t, table.String())
	a.Inputs[0].Path = `=cmd|<img src=x>.csv`
	o := Options{Lang: "en", Command: "=zizu <script>"}
	shown := slices.Concat(names[:4], []string{`a\x1b\u202e`, a.Inputs[0].Path, o.Command})

	page := string(render(a, o, writePage))
	if found := regexp.MustCompile(`<script|<img|\x1b|\x{202e}`).FindString(page); found != "" {
		t.Errorf("the page holds %q", found)
	}
	book := must(excelize.OpenReader(bytes.NewReader(render(a, o, writeWorkbook))))
	var cells strings.Builder
	for _, sheet := range book.GetSheetList() {
		for y, row := range must(book.GetRows(sheet)) {
			for x, text := range row {
				cells.WriteString(text + "\n")
				if f := must(book.GetCellFormula(sheet, cellName(x, y))); f != "" && !strings.HasSuffix(f, "*Price*12") {
					t.Errorf("sheet %s has the formula %s", sheet, f)
				}
			}
		}
	}
	for _, name := range shown {
		if !strings.Contains(html.UnescapeString(page), name) || !strings.Contains(cells.String(), name) {
			t.Errorf("%s is missing from the page or the workbook", name)
		}
	}
}

func TestReportsHoldNoCellValues(t *testing.T) {
	a := audit(t, "機密名冊\n\n"+registry()+"機密\xff,,\n")
	if quoted := fmt.Sprint(a.Import.Notes, a.Import.Warnings); !strings.Contains(quoted, "機密") {
		t.Fatalf("the importer quoted nothing that could leak: %s", quoted)
	}
	for _, lang := range []string{"en", "zh-TW"} {
		files := parts(render(a, Options{Lang: lang}, writeWorkbook))
		files["page"], files["JSON"] = string(render(a, Options{Lang: lang}, writePage)), string(must(json.Marshal(a)))
		for name, content := range files {
			if strings.Contains(content, "機密") || strings.Contains(content, "註註") {
				t.Errorf("%s in %s holds a cell value", name, lang)
			}
		}
	}
}

func TestPageFetchesNothing(t *testing.T) {
	page := render(audit(t, registry()), Options{Lang: "en"}, writePage)
	if found := regexp.MustCompile(`(src|href)="[^#]|url\(|@import|<script|<link`).Find(page); found != nil {
		t.Errorf("the page holds %s", found)
	}
	if n := bytes.Count(page, []byte(`<svg role="img"`)); n != 1+2*4 {
		t.Errorf("the page has %d charts, want one of the layouts and four for each column that is not empty", n)
	}
}

func TestCostsFollowThePrice(t *testing.T) {
	a := audit(t, registry())
	file := render(a, Options{Lang: "en"}, writeWorkbook)
	book := must(excelize.OpenReader(bytes.NewReader(file), excelize.Options{RawCellValue: true}))
	sheet, priceCell, _ := strings.Cut(strings.NewReplacer("'", "", "$", "").Replace(book.GetDefinedName()[0].RefersTo), "!")
	must(0, book.SetCellValue(sheet, priceCell, 10*a.Price))
	sheet = book.GetSheetName(1)
	lines := must(book.GetRows(sheet))
	for _, l := range a.Layouts {
		y := slices.IndexFunc(lines, func(line []string) bool { return len(line) > 0 && line[0] == l.Name })
		near := func(what, text string, want float64) {
			if got := must(strconv.ParseFloat(text, 64)); math.Abs(got-want) > 1e-9*want {
				t.Errorf("%s: %s is %v, want %v", l.Name, what, got, want)
			}
		}
		near("the size", lines[y][1], float64(l.Bytes))
		near("the cached cost", lines[y][4], l.CostPerTerabyteYear)
		near("the cost at ten times the price", must(book.CalcCellValue(sheet, cellName(4, y), excelize.Options{RawCellValue: true})), 10*l.CostPerTerabyteYear)
		for x := 1; x <= 4; x++ {
			if kind := must(book.GetCellType(sheet, cellName(x, y))); kind != excelize.CellTypeUnset {
				t.Errorf("%s is of type %d, and not a number", cellName(x, y), kind)
			}
		}
	}
	files := parts(file)
	if !strings.Contains(files["xl/worksheets/sheet1.xml"], `<cols><col min="1" `) {
		t.Error("the widths of the columns are not in ascending order")
	}
	if files["xl/charts/chart9.xml"] == "" || files["xl/charts/chart10.xml"] != "" {
		t.Errorf("want nine charts among %v", slices.Sorted(maps.Keys(files)))
	}
}

// resized returns a copy of an audit in which some layouts have other sizes.
func resized(a *converter.Audited, sizes map[string]int64) *converter.Audited {
	changed := *a
	changed.Layouts = slices.Clone(a.Layouts)
	for i, l := range changed.Layouts {
		changed.Layouts[i].Bytes = cmp.Or(sizes[l.Name], l.Bytes)
	}
	return &changed
}

func TestAdviceSaysWhenZizuIsNotTheBest(t *testing.T) {
	a := audit(t, registry())
	for want, sizes := range map[string]map[string]int64{
		"A zizu file is the smallest choice: 10 B":   {"learned": 10},
		"Next is “Parquet”, at 11 B":                 {"learned": 10, "parquet": 11},
		"choose gzip and not zizu":                   {"learned": 10, "gzip": 10},
		"zizu is not the best choice here. “Parquet": {"learned": 10, "gzip": 5, "parquet": 9},
		"zizu saves nothing":                         {"learned": 10, "source": 9},
	} {
		w := writer{Audited: resized(a, sizes), words: must(wordsOf("en"))}
		if got := w.advice(); !strings.Contains(got, want) {
			t.Errorf("with %v the advice is %q, want %q", sizes, got, want)
		}
	}
}

// variants returns writers, with no words yet, that between them call for every message.
func variants(t *testing.T) (writers []writer) {
	troubled := audit(t, "a,b\n堃\ue000\xff,\n")
	troubled.Rejected = 1
	troubled.SelectionFormat = "csv"
	troubled.CompressedAsCSV = true
	troubled.LeftOut = []string{"sqlite"}
	troubled.Missing = []string{"xz"}
	troubled.Currency = "NT$"
	usual := audit(t, registry())
	for _, name := range []string{"bzip2", "xz"} { // which this machine may lack
		if usual.Layout(name).Name == "" {
			usual.Layouts = append(usual.Layouts, converter.Layout{Name: name, Bytes: 1000})
		}
	}
	packed := resized(usual, map[string]int64{"learned": 9, "gzip": 8})
	packed.Smallest = "bwt"
	for _, a := range []*converter.Audited{
		audit(t, "a,b\n"), audit(t, "a,b\n,\n"), audit(t, "a\n"+strings.Repeat("長", 5000)+"\n"), troubled, packed,
		resized(usual, map[string]int64{"learned": 9}), resized(usual, map[string]int64{"parquet": 9}),
	} {
		writers = append(writers, writer{Audited: a})
	}
	batch := converter.Batch{Outcomes: []converter.Outcome{{Input: "a.db", Part: "t", Audit: usual}, {Input: "broken.csv"}}}
	total := batch.AuditTotal()
	total.Selection = true
	return append(writers, writer{Audited: total, tables: batch.Outcomes})
}

func TestOddTablesRender(t *testing.T) {
	wrong := regexp.MustCompile(`NaN|Inf\b|Zgotmpl|\{[\w.-]+\}`)
	for i, w := range variants(t) {
		w.words = must(wordsOf("zh-TW"))
		d := w.document(Options{})
		var page, book bytes.Buffer
		must(0, writePage(&page, d))
		must(0, writeWorkbook(&book, d))
		if found := wrong.Find(page.Bytes()); found != nil {
			t.Errorf("page %d holds %s", i, found)
		}
		if sheets := must(excelize.OpenReader(&book)).GetSheetList(); len(sheets) != len(d.Sections)+len(d.Appendix) {
			t.Errorf("workbook %d has only the sheets %v", i, sheets)
		}
	}
}

func TestEveryMessageIsTranslatedAndUsed(t *testing.T) {
	english, chinese, keys := must(wordsOf("en")), must(wordsOf("zh-TW")), words{"en", map[string]string{}}
	places := func(message string) []string {
		return slices.Sorted(slices.Values(regexp.MustCompile(`\{\d\}`).FindAllString(message, -1)))
	}
	for key, message := range english.messages {
		other := chinese.messages[key]
		if message == "" || other == "" && key != "space" || !slices.Equal(places(message), places(other)) {
			t.Errorf("%s: %q does not match %q", key, message, other)
		}
		keys.messages[key] = "«" + key + "»{1}{2}"
	}
	var said bytes.Buffer
	for _, w := range variants(t) {
		w.words = keys
		must(0, writePage(&said, w.document(Options{Command: "zizu"})))
		for _, s := range w.document(Options{}).Appendix { // only a workbook shows these
			said.WriteString(s.Sheet + s.Blocks[0].Plots[1].data.Title)
		}
	}
	for key := range english.messages {
		if !bytes.Contains(said.Bytes(), []byte("«"+key+"»")) {
			t.Errorf("no report says %s", key)
		}
	}
}

func TestFailedAuditLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	src := converter.Source{Paths: []string{filepath.Join(dir, "missing.csv")}}
	if _, err := Audit(t.Context(), src, Options{Output: filepath.Join(dir, "report.html")}); err == nil {
		t.Error("a missing input was audited")
	}
	if left := must(os.ReadDir(dir)); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestNumbersReadWell(t *testing.T) {
	for got, want := range map[string]string{
		decimal(1234567.891, 2): "1,234,567.89", decimal(-0.04, 1): "0.0", decimal(-0.5, 1): "-0.5", decimal(0.023, -1): "0.023",
		byteSize(999): "999 B", byteSize(1500): "1.5 kB", byteSize(2_340_000_000): "2.3 GB", short(2500): "2.5k",
		roundTime(0.001): "0.01 ms", roundTime(4.44): "4.4 ms", roundTime(106.4): "106 ms", roundTime(2500): "2.5 s",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
