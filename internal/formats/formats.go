// Package formats is the one table of the file formats that zizu knows, and of
// their traits. Code asks for a trait, and keeps no list of names of its own.
package formats

import (
	"slices"
	"strings"
)

// The names of the formats, as --from and --to take them and .zizu files store them.
const (
	CSV     = "csv"
	TSV     = "tsv"
	JSONL   = "jsonl"
	JSON    = "json"
	XML     = "xml"
	HTML    = "html"
	XLSX    = "xlsx"
	XLS     = "xls"
	ODS     = "ods"
	SQLite  = "sqlite"
	Fixed   = "fixed"
	DBF     = "dbf"
	Parquet = "parquet"
	Zizu    = "zizu"

	Postgres = "postgres" // no file, but a table on a server: see package dburl
)

// Traits is a set of things that are true of a format.
type Traits uint

// The traits.
const (
	Imported     Traits = 1 << iota // package importers reads it
	Exported                        // package exporters writes it
	Delimited                       // a delimiter parts its fields
	Encoded                         // its text may be in any of several encodings
	Titled                          // title and header rows may lie above its rows
	Sheets                          // it is a workbook
	Queried                         // it is a database
	Typed                           // it tells NULL from empty text, and 7 from "7"
	RandomAccess                    // a row can be read without those before it
	ForExcel                        // it can be written to suit a spreadsheet program
	Unordered                       // its rows may come in any order
	Markup                          // it is text that may hold several tables, and may write a character as an escape
)

// Format is a row of the table. The zero Format has no traits.
type Format struct {
	Name   string
	Traits Traits

	// Extensions are in lower case, with the dot. A file with one of them is
	// expected to be in this format. Only input may have one of InputExtensions.
	Extensions      []string
	InputExtensions []string
}

var table = []Format{
	{Name: CSV, Traits: Imported | Exported | Delimited | Encoded | Titled | ForExcel, Extensions: []string{".csv"}},
	{Name: TSV, Traits: Imported | Exported | Delimited | Encoded | Titled | ForExcel, Extensions: []string{".tsv", ".tab"}},
	{Name: JSONL, Traits: Imported | Exported | Markup | Encoded | Typed, Extensions: []string{".jsonl", ".ndjson"}},
	{Name: JSON, Traits: Imported | Markup | Encoded | Typed, InputExtensions: []string{".json"}},
	{Name: XML, Traits: Imported | Markup | Encoded, InputExtensions: []string{".xml"}},
	{Name: HTML, Traits: Imported | Markup | Encoded | Titled, InputExtensions: []string{".html", ".htm", ".mht", ".mhtml"}},
	{Name: XLSX, Traits: Imported | Exported | Sheets | Titled | ForExcel, Extensions: []string{".xlsx"}, InputExtensions: []string{".xlsm"}},
	{Name: XLS, Traits: Imported | Sheets | Titled, Extensions: []string{".xls"}},
	{Name: ODS, Traits: Imported | Sheets | Titled, Extensions: []string{".ods"}},
	{Name: SQLite, Traits: Imported | Exported | Queried | Encoded | Typed | RandomAccess, Extensions: []string{".sqlite", ".sqlite3", ".db", ".db3"}},
	{Name: Fixed, Traits: Imported | Exported | Encoded | Titled | RandomAccess},
	{Name: DBF, Traits: Imported | Exported | Encoded | RandomAccess, Extensions: []string{".dbf"}},
	{Name: Parquet, Traits: Imported | Exported | Typed, Extensions: []string{".parquet"}},
	{Name: Zizu, Traits: Imported | Typed | RandomAccess, Extensions: []string{".zizu"}},
	{Name: Postgres, Traits: Queried | Typed | Unordered},
}

// Has reports whether f has all of the traits.
func (f Format) Has(traits Traits) bool { return f.Traits&traits == traits }

// Named returns the format called name, in any letter case, or the zero Format.
func Named(name string) Format {
	return find(func(f Format) bool { return strings.EqualFold(f.Name, name) })
}

// Names lists the formats that have all of the traits, in the table's order.
func Names(traits Traits) []string {
	var names []string
	for _, f := range table {
		if f.Has(traits) {
			names = append(names, f.Name)
		}
	}
	return names
}

// ByExtension returns the format that a file with the extension ext, in any
// letter case, is expected to be in. For one that promises nothing, such as
// ".txt", it returns the zero Format.
func ByExtension(ext string) Format {
	ext = strings.ToLower(ext)
	return find(func(f Format) bool {
		return slices.Contains(f.Extensions, ext) || slices.Contains(f.InputExtensions, ext)
	})
}

// ForOutput returns the format to export to a file with the extension ext, or
// the zero Format. Plain text, with ".txt" or no extension, is CSV.
func ForOutput(ext string) Format {
	ext = strings.ToLower(ext)
	if ext == "" || ext == ".txt" {
		return Named(CSV)
	}
	return find(func(f Format) bool { return f.Has(Exported) && slices.Contains(f.Extensions, ext) })
}

func find(match func(Format) bool) Format {
	i := slices.IndexFunc(table, match)
	if i < 0 {
		return Format{}
	}
	return table[i]
}
