package exporters

import (
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// A writer gets rows with a value for every column. Its Close completes the
// content, and the File commits it. What it must release even after a failure,
// it hands to output.onRelease.
type writer = rows.Writer

// newWriter has an entry for each format with the trait formats.Exported.
var newWriter = map[string]func(out *output) (writer, error){
	formats.CSV:     createCSV,
	formats.TSV:     createTSV,
	formats.JSONL:   createJSONL,
	formats.XLSX:    createXLSX,
	formats.SQLite:  createSQLite,
	formats.Fixed:   createFixed,
	formats.DBF:     createDBF,
	formats.Parquet: createParquet,
}

// Formats returns the names that [Options.Format] accepts.
func Formats() []string { return formats.Names(formats.Exported) }

// chooseFormat goes by the name of a format, or else by the extension of path.
func chooseFormat(name, path string) (formats.Format, error) {
	list := strings.Join(Formats(), ", ")
	if name != "" {
		f := formats.Named(name)
		if !f.Has(formats.Exported) {
			return f, rows.Errorf(rows.ErrOption, "%q is not a format that can be written", name).WithHint("--to takes %s.", list)
		}
		return f, nil
	}
	ext := strings.ToLower(filepath.Ext(path))
	f := formats.ForOutput(ext)
	if !f.Has(formats.Exported) {
		return f, rows.Errorf(rows.ErrOption, "no format that can be written has the extension %s", ext).
			WithHint("Choose another name, or pass --to with one of %s.", list)
	}
	return f, nil
}
