package importers_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

func TestCSVAsPeopleSaveIt(t *testing.T) {
	const want = "編號¦姓名 / 007¦王小明 / 010¦李,四"
	for name, text := range map[string]string{
		"clean":             "編號,姓名\n007,王小明\n010,\"李,四\"\n",
		"CRLF, no last end": "編號,姓名\r\n007,王小明\r\n010,\"李,四\"",
		"CR":                "編號,姓名\r007,王小明\r010,\"李,四\"\r",
		"CR CR LF":          "編號,姓名\r\r\n007,王小明\r\r\n010,\"李,四\"\r\r\n",
		"final 1A":          "編號,姓名\r\n007,王小明\r\n010,\"李,四\"\r\n\x1A",
		"BOM and quotes":    "\uFEFF\"編號\",\"姓名\"\n\"007\",\"王小明\"\n\"010\",\"李,四\"\n",
		"tab":               "編號\t姓名\n007\t王小明\n010\t李,四\n",
		"semicolon":         "編號;姓名\n007;王小明\n010;李,四\n",
		"bar":               "編號|姓名\n007|王小明\n010|李,四\n",
		"sep line":          "\uFEFFsep=^\r\n編號^姓名\r\n007^王小明\r\n010^李,四\r\n",
		"kept zeros":        "編號,姓名\n=\"007\",王小明\n=\"010\",\"李,四\"\n",
		"blank lines":       "\n\n編號,姓名\n\n007,王小明\n  \n010,\"李,四\"\n\n",
		"empty columns":     "編號,姓名,,\n007,王小明,,\n010,\"李,四\",,\n",
		"all quoted, empty": "\"編號\",\"姓名\",\"\"\n\"007\",\"王小明\",\"\"\n\"010\",\"李,四\",\"\"\n",
		"rows end in comma": "編號,姓名\n007,王小明,\n010,\"李,四\",\n",
		"title":             "車主\n編號,姓名\n007,王小明\n010,\"李,四\"\n",
		"padded title":      ",\n車主名冊,\n製表：監理所,\n,\n編號,姓名\n007,王小明\n010,\"李,四\"\n",
		"quoted title":      "\"車主名冊\",\"\"\n\"編號\",\"姓名\"\n\"007\",\"王小明\"\n\"010\",\"李,四\"\n",
		"title with comma":  "Owners, by number\n\n編號;姓名\n007;王小明\n010;李,四\n",
		"comment":           "# exported 2024-01-02\n編號\t姓名\n007\t王小明\n010\t李,四\n",
	} {
		t.Run(name, func(t *testing.T) {
			importPaths(importers.Options{Strict: true}, saveText(t, "a.csv", text)).is(t, want)
		})
	}
}

func TestNoRowIsTakenForATitle(t *testing.T) {
	for text, want := range map[string]string{
		"name\n王\n\"\"\n \n李\n":                   "name / 王 /  /   / 李",
		"a,b\n":                                   "a¦b",
		"營利事業統一編號一覽表\n":                           "營利事業統一編號一覽表",
		"營利事業統一編號一覽表\nname\nx\n":                  "營利事業統一編號一覽表 / name / x",
		"name,,\nx,y,z\nu,v,w\n":                  "name¦¦ / x¦y¦z / u¦v¦w",
		"Full legal name,,\n王,1,2\n李,3,4\n":       "Full legal name¦¦ / 王¦1¦2 / 李¦3¦4",
		"Full legal name,\n王,中山路1號\n李,中正路2號\n":    "Full legal name¦ / 王¦中山路1號 / 李¦中正路2號",
		",name\n0,王\n1,李\n":                       "¦name / 0¦王 / 1¦李",
		",\n1,2\n":                                "¦ / 1¦2",
		"a,,a\n1,2,3\n":                           "a¦¦a / 1¦2¦3",
		"a,b,,\n1,2,,\n3,4,5,\n":                  "a¦b¦ / 1¦2¦ / 3¦4¦5",
		"a,b\n,\n1,2\n,\n":                        "a¦b / ¦ / 1¦2 / ¦",
		"tags\nred;blue\ngreen;black\nwhite;grey": "tags / red;blue / green;black / white;grey",
		"name|alias\n王\n李\n":                      "name|alias / 王 / 李",
		"a,b\n1;2;3,x\n4;5;6,y\n":                 "a¦b / 1;2;3¦x / 4;5;6¦y",
		"a,b\n 1 ,\"x\r\ny\"\n5\" disk,ｅ\u0301\n": "a¦b /  1 ¦x\\r\\ny / 5\" disk¦ｅ\u0301",
	} {
		importText(text, importers.Options{}).is(t, want)
	}
	for _, text := range []string{"地址\n台北市,中正區,一段\n新北市,板橋區,二段\n", "tags\na,b\nc,d\n", "a,b\nx,y,z\nu,v,w\n"} {
		importText(text, importers.Options{}).fails(t, rows.ErrData, "line 2", "--skip-rows")
	}
}

func TestTitlesAreReported(t *testing.T) {
	got := importText("車籍資料 \x1b[2J2024\n製表日期:,113/1/1\n\nid;x,name,town\n1,王,台北\n\n2,李,台南\n", importers.Options{}).
		is(t, "id;x¦name¦town / 1¦王¦台北 / 2¦李¦台南").tells(t, `line 1, above the header: 車籍資料 \x1b[2J2024`, "113/1/1")
	flags := []string{"--from", "csv", "--encoding", "utf-8", "--delimiter", ",", "--skip-rows", "3"}
	if got.TitleRows != 2 || got.BlankLines != 2 || !slices.Equal(got.Inputs[0].Flags, flags) {
		t.Errorf("the report is %+v", got.Report)
	}
	importText("Owners\n\n姓名\n王\n", importers.Options{}).is(t, "姓名 / 王").tells(t, "Owners")
}

func TestDoubtsAreReported(t *testing.T) {
	for text, words := range map[string]string{
		"Owners,,\nx,y,z\nu,v,w\n":              "--skip-rows 1",
		"Owners\n姓名\n王\n":                       "--skip-rows 1",
		"007,王\n010,李\n":                        "--header-rows 0",
		"CODE,COUNT\n代碼,戶數\nA1,5\nA2,6\nA3,7\n": "--header-rows 2",
		"a,b\n1,2\n,\n":                         "1 row in which every cell is empty",
		"a,b,,\n1,2,,\n":                        "2 columns at the right",
		"a,b\n\"say \"hi\" now\",2\n":           "line 2: a quoted field",
		strings.Repeat("0040037 Bank of Taiwan      Taipei   \r\n", 20): "--layout",
	} {
		importText(text, importers.Options{}).tells(t, words)
	}
	importText("name,2023,2024\n王,1,2\n李,3,4\n", importers.Options{}).tells(t)
}

func TestHeaderOptions(t *testing.T) {
	const text = "CODE,NAME,\n代碼,NAME,備註\n1,王,x\n"
	importText(text, importers.Options{HeaderRows: new(2)}).is(t, "CODE 代碼¦NAME¦備註 / 1¦王¦x")
	importText(text, importers.Options{SkipRows: new(1)}).is(t, "代碼¦NAME¦備註 / 1¦王¦x").tells(t, "CODE  NAME")
	importText(text, importers.Options{SkipRows: new(2), HeaderRows: new(0)}).is(t, "column1¦column2¦column3 / 1¦王¦x")
	importText("Owner,\nid,name\n1,王\n", importers.Options{HeaderRows: new(2)}).is(t, "Owner id¦name / 1¦王")
	importText("車主名冊\n"+text, importers.Options{HeaderRows: new(2)}).is(t, "CODE 代碼¦NAME¦備註 / 1¦王¦x")
	importText("車主名冊,\nid,name\n", importers.Options{SkipRows: new(0)}).is(t, "車主名冊¦ / id¦name")
	importText("1,2\n3,4,5\n", importers.Options{HeaderRows: new(0)}).is(t, "column1¦column2¦column3 / 1¦2¦∅ / 3¦4¦5")
	importText(text, importers.Options{SkipRows: new(3)}).fails(t, rows.ErrData, "--skip-rows")
	importText(text, importers.Options{HeaderRows: new(4)}).fails(t, rows.ErrData, "--header-rows")
	for _, empty := range []string{"", "\uFEFF", "\r\n\r\n"} {
		importText(empty, importers.Options{}).fails(t, rows.ErrData, "empty")
	}
}

func TestShortAndSectionRows(t *testing.T) {
	const text = "id,name,town\n北區\n1,王,台北\n南區,,\n2,李\n"
	importText(text, importers.Options{}).is(t, "id¦name¦town / 北區¦∅¦∅ / 1¦王¦台北 / 南區¦¦ / 2¦李¦∅").tells(t, "line 2", "line 5")
	importText(text, importers.Options{Strict: true}).fails(t, rows.ErrData, "line 2")
}

func TestDelimiterOptions(t *testing.T) {
	const both = "a;b|c\n1;2|3\n"
	importText(both, importers.Options{}).fails(t, rows.ErrData, "in doubt", "--delimiter '|'")
	importText(both, importers.Options{Delimiter: "|"}).is(t, "a;b¦c / 1;2¦3")
	importText("a，b\n1，2\n", importers.Options{Delimiter: "，"}).is(t, "a¦b / 1¦2")
	for _, o := range []importers.Options{{Format: "tsv"}, {Delimiter: "tab"}, {Delimiter: `\t`}} {
		importText("a,b\n", o).is(t, "a,b")
	}
}

// checkComesBack writes cells, a header and its rows, and reads them with no options.
func checkComesBack(t *testing.T, cells []string, width int, o exporters.Options) {
	t.Helper()
	var text bytes.Buffer
	o.Stdout = &text
	want := outcome{schema: rows.NewSchema(cells[:width]...)}
	for row := range slices.Chunk(cells[width:len(cells)/width*width], width) {
		want.table = append(want.table, rows.Strings(row...))
	}
	f, err := exporters.Create("-", want.schema, o)
	if err != nil {
		t.Fatal(err)
	}
	if _, err = rows.Copy(f, rows.NewReader(want.schema, want.table...)); errors.Join(err, f.Close()) != nil {
		t.Fatal(err)
	}
	// A few odd characters are too little to tell an encoding by.
	var given importers.Options
	if !strings.Contains(text.String(), "台北市中山") {
		given.Encoding = o.Encoding
	}
	if got := importText(text.String(), given); got.String() != want.String() {
		t.Fatalf("%q\nreads as %s\nnot as   %s", text.String(), got, want)
	}
}

func TestWhatWeWriteComesBack(t *testing.T) {
	pieces := []string{
		"", "", " ", "\u3000", ",", ";", "|", "\t", `"`, "\n", "\r", "\x00", "\x1A", "\uFEFF", "sep=", "=", `="007"`, "[{", "<html", "@!", "::", "\x01",
		"name", "地址", "車主名冊", "Report of 2024:", "台北市中山路1號", "12", "x", "é",
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		width := 1 + random.IntN(3)
		cells := make([]string, width*(1+random.IntN(5)))
		for i := range cells {
			for range random.IntN(4) {
				cells[i] += pieces[random.IntN(len(pieces))]
			}
		}
		checkComesBack(t, cells, width, exporters.Options{Encoding: "utf-8", Format: []string{"csv", "tsv"}[random.IntN(2)]})
	}
}

func FuzzComesBack(f *testing.F) {
	f.Add("車主名冊~~~id~name~地址~1~王~台北市中山路", uint8(2))
	f.Add("tags~a;b~~c|d", uint8(0))
	f.Add("\x00\x10\x000", uint8(0))
	f.Fuzz(func(t *testing.T, text string, n uint8) {
		if cells, width := strings.Split(text, "~"), 1+int(n%4); len(cells) >= width && utf8.ValidString(text) {
			checkComesBack(t, cells, width, exporters.Options{Encoding: "utf-8"})
		}
	})
}

// Any bytes give either a table of even rows or an error that has a class.
func FuzzOpenText(f *testing.F) {
	for _, seed := range []string{"t\n\na;b\n1;\"2\n", "sep=|\n\xB3\x5C|\xA5\x7C\r", "\xFF\xFEa\x00\t\x00\n", "\x1F\x8B\x08", "a||b\n\\N||'x'\n", "<a>{\n"} {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, n uint8) {
		o := importers.Options{Stored: rows.Source{Format: "csv", Options: []byte(`{"drop_broken":true}`)}}
		if n%4 > 0 {
			o.HeaderRows = new(int(n%4) - 1)
		}
		o.Quote = []string{"", "'", `"`, "none"}[n/4%4]
		o.Escape = []string{"", `\`}[n/16%2]
		got := importText(text, o)
		if _, ok := errors.AsType[*rows.Error](got.err); got.err != nil && !ok {
			t.Fatal(got.err)
		}
		for _, row := range got.table {
			if len(row.Values) != len(got.schema.Columns) {
				t.Fatalf("a row has %d values for %d columns", len(row.Values), len(got.schema.Columns))
			}
		}
	})
}
