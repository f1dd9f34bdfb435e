package importers

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/zizu-records/zizu/record/rows"
)

// xlsxOf takes pairs of a sheet's name and its text, in which commas part the
// cells and a cell that begins with = is a formula.
func xlsxOf(t *testing.T, sheets ...string) []byte {
	f := excelize.NewFile()
	defer f.Close()
	var err error
	for sheet := range slices.Chunk(sheets, 2) {
		_, failed := f.NewSheet(sheet[0])
		err = errors.Join(err, failed)
		for y, line := range strings.Split(sheet[1], "\n") {
			for x, text := range strings.Split(line, ",") {
				if cell := fmt.Sprintf("%c%d", 'A'+x, y+1); strings.HasPrefix(text, "=") {
					err = errors.Join(err, f.SetCellFormula(sheet[0], cell, text))
				} else if text != "" {
					err = errors.Join(err, f.SetCellStr(sheet[0], cell, text))
				}
			}
		}
	}
	var file bytes.Buffer
	if err = errors.Join(err, f.Write(&file)); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// piped reads file from standard input, so that only its content can tell its format.
// It returns the table as lines of cells, with any kind but text in brackets.
func piped(file []byte, o Options) (string, Report, error) {
	o.Stdin = bytes.NewReader(file)
	table, err := Open([]string{"-"}, o)
	if err != nil {
		return "", Report{}, err
	}
	defer table.Close()
	lines := []string{strings.Join(table.Schema().Names(), ",")}
	for row, err := range rows.All(table) {
		if err != nil {
			return "", table.Report(), err
		}
		cells := make([]string, len(row.Values))
		for i, v := range row.Values {
			if cells[i] = v.String(); v.Kind != rows.Text {
				cells[i] += "(" + v.Kind.String() + ")"
			}
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return strings.Join(lines, "\n"), table.Report(), nil
}

// A pipedCase expects a table and a remark in its report, or an error of a class that says so.
type pipedCase struct {
	name   string
	file   []byte
	opt    Options
	want   string
	class  error
	remark string // if empty, there must be no warning
}

func runPiped(t *testing.T, cases []pipedCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			got, report, err := piped(c.file, c.opt)
			said := fmt.Sprintf("%+v %v", report, err)
			if got != c.want || !errors.Is(err, c.class) || !strings.Contains(said, c.remark) || c.remark == "" && report.Warnings != nil {
				t.Errorf("got %q, %s\nwant %q, %s", got, said, c.want, c.remark)
			}
		})
	}
}

func TestSheetIsChosen(t *testing.T) {
	book := xlsxOf(t, "notes", "read me", "一月", "id,name\n1,甲", "二月", "二月份異動名冊\n\nid,name\n2,乙\n3,丙")
	runPiped(t, []pipedCase{
		{name: "the only one with data", file: xlsxOf(t, "s", "a\n1"), want: "a\n1", remark: "--from xlsx --sheet s"},
		{name: "several", file: book, class: rows.ErrData, remark: `Pass --sheet with one of "notes", "一月", "二月".`},
		{name: "by name", file: book, opt: Options{Sheet: "一月"}, want: "id,name\n1,甲"},
		{name: "unknown", file: book, opt: Options{Sheet: "三月"}, class: rows.ErrOption, remark: `"一月"`},
		{name: "all", file: book, opt: Options{Sheet: "*"}, want: "id,name\n1,甲\n2,乙\n3,丙", remark: `sheet "notes" is left out`},
		{name: "all, strictly", file: book, opt: Options{Sheet: "*", Strict: true}, class: rows.ErrData, remark: `sheet "notes"`},
		{name: "none", file: xlsxOf(t), class: rows.ErrData, remark: "empty"},
	})
}

func TestTableIsFoundInASheet(t *testing.T) {
	long := strings.Repeat("\n1,2", sampleRows)
	sheet := func(text string) []byte { return xlsxOf(t, "s", text) }
	runPiped(t, []pipedCase{
		{name: "trailing empty cells", file: sheet("a,b,c\n1\n,2"), want: "a,b,c\n1,,\n,2,"},
		{name: "blank rows", file: sheet("a,b\n1,2\n\n\n3,4"), want: "a,b\n1,2\n3,4", remark: "BlankLines:2"},
		{name: "title", file: sheet("一一三年商號名冊\n\nid,name\n1,甲"), want: "id,name\n1,甲", remark: "一一三年商號名冊"},
		{name: "margin", file: sheet("一一三年商號名冊\n\n,,id,name\n,,1,甲"), want: "id,name\n1,甲", remark: "2 columns at the left"},
		{name: "no name at the left", file: sheet(",a,b\n,1,2\nx,3,4"), want: ",a,b\n,1,2\nx,3,4"},
		{name: "no name at the right", file: sheet("a,b" + long + ",x"), want: "a,b," + strings.ReplaceAll(long, "2", "2,") + "x"},
		{name: "formula without result", file: sheet("a,b\n1,=A2"), want: "a,b\n1,", remark: "1 formula saved without a result"},
	})
}

func TestWorkbookFormatsAreToldByContent(t *testing.T) {
	for _, format := range []string{"xlsx", "xls", "ods"} {
		file, err := os.ReadFile("internal/workbook/testdata/values." + format)
		if err != nil {
			t.Fatal(err)
		}
		runPiped(t, []pipedCase{{name: format, file: file, opt: Options{Sheet: "second"}, want: "x", remark: "Format:" + format + " "}})
	}
}
