package importers

import (
	"io"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// readable lists what can be read, in the order in which content is tried.
func readable() []format {
	return []format{
		{name: "zizu", sniff: sniffZizu, extensions: []string{".zizu"}, claims: true, ownSource: true, open: openZizu},
		{name: "sqlite", sniff: sniffSQLite, extensions: []string{".sqlite", ".sqlite3", ".db", ".db3"}, open: openSQLite},
		workbookFormat("xlsx", ".xlsx", ".xlsm"),
		workbookFormat("xls"),
		workbookFormat("ods", ".ods"),
		{name: "dbf", sniff: sniffDBF, extensions: []string{".dbf"}, claims: true, open: openDBF},
		{name: "fixed", sniff: sniffFixed, open: openFixed},
		{name: "csv", open: openDelimited},
		{name: "tsv", open: openDelimited},
	}
}

// A format is one way to read an input.
type format struct {
	name string

	// sniff recognises the format by content, mostly by in.head. It may be nil.
	sniff func(in *input) bool

	// The extensions, such as ".xlsx", count when no format knows the content and
	// it is not text, or with claims set, even if it is. Then open says what is wrong.
	extensions []string
	claims     bool

	// ownSource is set if the reader's Schema.Source is complete and describes
	// an earlier import. Other readers set only Head and Tail.
	ownSource bool

	open func(in *input) (reader, error)
}

// A reader yields one input's rows, each with a value for every column.
// The Table checks limits and stray bytes, and names the file in errors.
type reader interface {
	rows.Reader
	io.Closer
}

// Formats returns the names that [Options.Format] accepts.
func Formats() []string {
	var names []string
	for _, f := range readable() {
		names = append(names, f.name)
	}
	slices.Sort(names)
	return names
}

func findFormat(match func(format) bool) (format, bool) {
	list := readable()
	if i := slices.IndexFunc(list, match); i >= 0 {
		return list[i], true
	}
	return format{}, false
}

func formatNamed(name string) (format, error) {
	f, ok := findFormat(func(f format) bool { return strings.EqualFold(f.name, name) })
	if !ok {
		return f, rows.Errorf(rows.ErrOption, "%q is not a format that can be read", name).
			WithHint("--from takes %s.", strings.Join(Formats(), ", "))
	}
	return f, nil
}

// chooseFormat goes by --from, then the content, then a layout, then the extension.
// Our own files are known by their content regardless, so that they can be joined to any other.
func chooseFormat(in *input, stored settings) (format, error) {
	if f, ok := findFormat(func(f format) bool {
		return f.sniff != nil && (in.opt.Format == "" || f.ownSource) && f.sniff(in)
	}); ok {
		return f, nil
	}
	switch {
	case in.opt.Format != "":
		return formatNamed(in.opt.Format)
	case in.opt.Layout != nil:
		return formatNamed("fixed")
	}
	notText := refuseOtherContent(in)
	if f, ok := findFormat(func(f format) bool {
		return slices.Contains(f.extensions, in.ext) && (f.claims || notText != nil)
	}); ok {
		return f, nil
	}
	if stored.Layout != nil && in.ext != ".csv" && in.ext != ".tsv" {
		return formatNamed("fixed")
	}
	if notText != nil {
		return format{}, notText
	}
	return formatNamed("csv")
}
