package exporters

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/zizu-records/zizu/internal/spreadsheet"
	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// sheetRows is how many rows a sheet holds, with its header. Tests lower it.
var sheetRows = excelize.TotalRows

type xlsxWriter struct {
	out    *output
	book   *excelize.File
	name   string // of the first sheet
	sheets int
	sheet  *excelize.StreamWriter
	line   int // the last row written to sheet

	header, cells []any
	text          []byte
}

func createXLSX(out *output) (writer, error) {
	if err := out.useUnicode(); err != nil {
		return nil, err
	}
	dir, err := temp.NewDir()
	if err != nil {
		return nil, err
	}
	w := &xlsxWriter{out: out, book: excelize.NewFile(excelize.Options{TmpDir: dir.Path}), name: sheetName(out.tableName(), "")}
	out.onRelease(func() { _, _ = w.book.Close(), dir.Remove() })
	if err := cmp.Or(
		out.checkTableName(w.name),
		w.book.SetAppProps(&excelize.AppProperties{Application: spreadsheet.Application}),
		w.book.SetDocProps(&excelize.DocProperties{Creator: spreadsheet.Application}),
		w.book.SetSheetName("Sheet1", w.name),
		w.makeHeader(),
	); err != nil {
		return nil, err
	}
	return w, w.beginSheet()
}

// sheetName fits name and suffix to Excel's rules.
func sheetName(name, suffix string) string {
	fitted, room := []rune{}, excelize.MaxSheetNameLength-len(suffix)
	for _, c := range strings.ToValidUTF8(name, "_") {
		if room -= utf16.RuneLen(c); room < 0 {
			break
		}
		if needsEscape(c) || c < ' ' || strings.ContainsRune(`:\/?*[]`, c) {
			c = '_'
		}
		fitted = append(fitted, c)
	}
	return cmp.Or(strings.Trim(string(fitted), "'"), "data") + suffix
}

func (w *xlsxWriter) makeHeader() error {
	bold, err := w.book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	for i, c := range w.out.schema.Columns {
		name, err := w.cellString([]byte(c.Name), i)
		if err != nil {
			return err
		}
		w.header = append(w.header, excelize.Cell{StyleID: bold, Value: name})
	}
	return nil
}

func (w *xlsxWriter) beginSheet() (err error) {
	name := w.name
	w.sheets++
	if w.sheets > 1 {
		name = sheetName(name, fmt.Sprintf(" (%d)", w.sheets))
		if name == w.name { // which was cut to fit, and ended so already
			name = sheetName(name, fmt.Sprintf(" (%d.)", w.sheets))
		}
		_, err = w.book.NewSheet(name)
		if err = cmp.Or(err, w.sheet.Flush()); err != nil {
			return err
		}
	}
	// The range of cells would come before them, when it is not known yet. A new sheet
	// claims A1 alone, and readers that believe that see one cell.
	if err := w.book.SetSheetDimension(name, ""); err != nil {
		return err
	}
	if w.sheet, err = w.book.NewStreamWriter(name); err != nil {
		return err
	}
	w.line = 1
	return cmp.Or(
		w.sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		w.sheet.SetRow("A1", w.header),
	)
}

func (w *xlsxWriter) Write(row rows.Row) error {
	if w.line == sheetRows {
		if err := w.beginSheet(); err != nil {
			return err
		}
	}
	w.cells = w.cells[:0]
	blank := true
	for i, v := range row.Values {
		cell, err := w.cell(v, i)
		if err != nil {
			return err
		}
		w.cells, blank = append(w.cells, cell), blank && cell == nil
	}
	if blank { // a row without cells would be no row at all
		w.cells[0] = ""
	}
	w.line++
	return w.sheet.SetRow("A"+strconv.Itoa(w.line), w.cells)
}

// cell returns what excelize should write: nothing, a number or a string.
func (w *xlsxWriter) cell(v rows.Value, column int) (any, error) {
	switch v.Kind {
	case rows.Null:
		w.out.warn("NULLs written as empty cells", column, "NULL is written as an empty cell")
	case rows.Integer, rows.Real:
		if n, ok := exactNumber(string(v.Data)); ok {
			return n, nil
		}
	}
	text := w.out.cellText(v, column)
	if len(text) == 0 {
		return nil, nil
	}
	return w.cellString(text, column)
}

// exactNumber reports whether Excel, which keeps 15 digits, would give text back as it is.
func exactNumber(text string) (float64, bool) {
	n, err := strconv.ParseFloat(text, 64)
	digits := len(text) - strings.Count(text, "-") - strings.Count(text, ".")
	return n, err == nil && strconv.FormatFloat(n, 'f', -1, 64) == text && digits <= 15 && !math.IsInf(n, 0) && !math.IsNaN(n)
}

func (w *xlsxWriter) cellString(text []byte, column int) (_ string, err error) {
	if w.text, err = w.out.unicode(w.text[:0], text, column); err != nil {
		return "", err
	}
	escaped := escapeCell(string(w.text))
	if len(escaped) > excelize.TotalCellChars { // which excelize would cut silently
		if units := len(utf16.Encode([]rune(escaped))); units > excelize.TotalCellChars {
			return "", w.out.cellErrorf(column, "the text takes %d UTF-16 units, and a cell of XLSX holds 32,767", units).
				WithHint("Write another format, such as csv or sqlite.")
		}
	}
	return escaped, nil
}

func (w *xlsxWriter) Close() error {
	if err := w.sheet.Flush(); err != nil {
		return err
	}
	var zipper sheetZipper
	w.book.SetZipWriter(zipper.start)
	size, err := w.book.WriteTo(w.out.w)
	if cells := w.out.report.Rows * int64(len(w.header)); zipper.bytes+cells > spreadsheet.ExpansionBase+spreadsheet.ExpansionRatio*size {
		w.out.warnings.Add("workbooks", w.out.errorf("the table is so repetitive that zizu may take the workbook for a zip bomb, and refuse to read it").Error)
	}
	return err
}
