package importers

import (
	"fmt"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// checkCells applies the limit on a cell, warns of stray bytes and counts private-use characters.
func checkCells(log *journal, values []rows.Value, columns []rows.Column) error {
	row := log.rows + 1
	for i := range values {
		v := &values[i]
		if len(v.Data) > rows.MaxCellBytes {
			return log.place(grid.LongCell()).At(row, columnLabel(columns, i))
		}
		if v.Kind != rows.Text || textio.IsPlain(v.Data) {
			continue
		}
		if err := checkText(log, v.Data, row, columns, i); err != nil {
			return err
		}
	}
	return nil
}

// checkNames is checkCells for the header.
func checkNames(log *journal, columns []rows.Column) error {
	for i, c := range columns {
		if len(c.Name) > rows.MaxCellBytes {
			return log.place(grid.LongCell())
		}
		if err := checkText(log, []byte(c.Name), 0, columns, i); err != nil {
			return err
		}
	}
	return nil
}

// checkText counts the private-use characters in one cell, and warns of its stray bytes.
func checkText(log *journal, text []byte, row int64, columns []rows.Column, column int) error {
	private := charset.PrivateUse(text)
	if private > 0 {
		log.table.PrivateUse += int64(private)
		log.userDefined.Add(text)
	}
	strays := charset.Strays(text)
	if strays == nil {
		return nil
	}
	const shown = 8
	list := fmt.Sprintf("% X", strays[:min(len(strays), shown)])
	if len(strays) > shown {
		list += " …"
	}
	encoding := ""
	if log.report.Encoding != "" {
		encoding = " in " + log.report.Encoding
	}
	e := log.errorf("holds bytes that are not text%s: %s", encoding, list)
	return log.warn("cells with bytes that are not text", e.At(row, columnLabel(columns, column)))
}

func columnLabel(columns []rows.Column, i int) string {
	if columns[i].Name == "" {
		return fmt.Sprintf("#%d", i+1)
	}
	return charset.Printable([]byte(columns[i].Name))
}
