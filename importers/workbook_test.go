package importers_test

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

// xlsxOf takes pairs of a sheet's name and its text, in which commas part the
// cells and a cell that begins with = is a formula.
func xlsxOf(t *testing.T, sheets ...string) string {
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
	var file strings.Builder
	if err = errors.Join(err, f.Write(&file)); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestSheetIsChosen(t *testing.T) {
	book := xlsxOf(t, "notes", "read me", "一月", "id,name\n1,甲", "二月", "二月份異動名冊\n\nid,name\n2,乙\n3,丙")
	importText(book, importers.Options{}).fails(t, rows.ErrData, `Pass --sheet with one of "notes", "一月", "二月".`)
	importText(book, importers.Options{Sheet: "一月"}).is(t, "id¦name / 1¦甲").tells(t)
	importText(book, importers.Options{Sheet: "三月"}).fails(t, rows.ErrOption, `"一月"`)
	importText(book, importers.Options{Sheet: "*"}).is(t, "id¦name / 1¦甲 / 2¦乙 / 3¦丙").tells(t, `sheet "notes" is left out`)
	importText(book, importers.Options{Sheet: "*", Strict: true}).fails(t, rows.ErrData, `sheet "notes"`)
	importText(xlsxOf(t), importers.Options{}).fails(t, rows.ErrData, "empty")
}

func TestTableIsFoundInASheet(t *testing.T) {
	sheet := func(text string) outcome { return importText(xlsxOf(t, "s", text), importers.Options{}) }
	sheet("a,b,c\n1\n,2").is(t, "a¦b¦c / 1¦¦ / ¦2¦").tells(t)
	sheet("一一三年商號名冊\n\n,,id,name\n,,1,甲").is(t, "id¦name / 1¦甲").tells(t, "一一三年商號名冊", "2 columns at the left")
	sheet(",a,b\n,1,2\nx,3,4").is(t, "¦a¦b / ¦1¦2 / x¦3¦4")
	sheet("a,b"+strings.Repeat("\n1,2", 200)+",x").is(t, "a¦b¦"+strings.Repeat(" / 1¦2¦", 200)+"x")
	sheet("a,b\n1,=A2").is(t, "a¦b / 1¦").tells(t, "line 2", "1 formula saved without a result")
	if got := sheet("a,b\n1,2\n\n\n3,4").is(t, "a¦b / 1¦2 / 3¦4"); got.BlankLines != 2 {
		t.Errorf("%d blank rows are counted, want 2", got.BlankLines)
	}
}

func TestWorkbookFormatsAreToldByContent(t *testing.T) {
	for _, format := range []string{"xlsx", "xls", "ods"} {
		file, err := os.ReadFile("internal/workbook/testdata/values." + format)
		if err != nil {
			t.Fatal(err)
		}
		got := importPaths(importers.Options{Sheet: "second"}, saveText(t, "misnamed.csv", string(file))).is(t, "x")
		if want := []string{"--from", format, "--sheet", "second"}; got.err == nil && !slices.Equal(got.Inputs[0].Flags, want) {
			t.Errorf("the flags are %q, want %q", got.Inputs[0].Flags, want)
		}
	}
}
