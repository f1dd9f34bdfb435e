package exporters

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// formats lists what can be written.
func formats() []format {
	return []format{
		{name: "csv", extensions: []string{".csv", ".txt"}, create: createCSV},
		{name: "tsv", extensions: []string{".tsv", ".tab"}, create: createTSV},
		{name: "jsonl", extensions: []string{".jsonl", ".ndjson"}, create: createJSONL},
		{name: "xlsx", extensions: []string{".xlsx"}, create: createXLSX},
		{name: "sqlite", extensions: []string{".sqlite", ".sqlite3", ".db", ".db3"}, create: createSQLite},
		{name: "fixed", create: createFixed},
		{name: "dbf", extensions: []string{".dbf"}, create: createDBF},
	}
}

// A format is one way to write a table.
type format struct {
	name       string
	extensions []string
	create     func(out *output) (writer, error)
}

// A writer gets rows with a value for every column. Its Close completes the
// content, and the File commits it. What it must release even after a failure,
// it hands to output.onRelease.
type writer = rows.Writer

// Formats returns the names that [Options.Format] accepts.
func Formats() []string {
	var names []string
	for _, f := range formats() {
		names = append(names, f.name)
	}
	return names
}

// chooseFormat goes by the name of a format, or else by the extension of path.
func chooseFormat(name, path string) (format, error) {
	ext := strings.ToLower(filepath.Ext(path))
	if name == "" && ext == "" {
		name = "csv"
	}
	for _, f := range formats() {
		if strings.EqualFold(name, f.name) || name == "" && slices.Contains(f.extensions, ext) {
			return f, nil
		}
	}
	list := strings.Join(Formats(), ", ")
	if name != "" {
		return format{}, rows.Errorf(rows.ErrOption, "%q is not a format that can be written", name).WithHint("--to takes %s.", list)
	}
	return format{}, rows.Errorf(rows.ErrOption, "no format that can be written has the extension %s", ext).
		WithHint("Choose another name, or pass --to with one of %s.", list)
}
