package importers

import (
	"context"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/foreign"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// An importer is the code that reads one of the formats in package formats.
type importer struct {
	name string

	// sniff recognises the format by content, mostly by its head. It may be nil.
	sniff func(*content.Content) bool

	// The format's extensions count when no importer knows the content and it is
	// not text, or with claimsText set, even if it is. Then open says what is wrong.
	claimsText bool

	// ownSource is set if the reader's Schema.Source is complete and describes
	// an earlier import. Other readers set only Head and Tail.
	ownSource bool

	open func(context.Context, *input) (reader, error)
}

// allImporters lists them in the order in which content is tried.
func allImporters() []importer {
	return []importer{
		{name: formats.Zizu, sniff: sniffZizu, claimsText: true, ownSource: true, open: openZizu},
		{name: formats.SQLite, sniff: sniffSQLite, open: openSQLite},
		{name: formats.XLSX, sniff: sniffWorkbook(formats.XLSX), open: openWorkbook},
		{name: formats.XLS, sniff: sniffWorkbook(formats.XLS), open: openWorkbook},
		{name: formats.ODS, sniff: sniffWorkbook(formats.ODS), open: openWorkbook},
		{name: formats.DBF, sniff: sniffDBF, claimsText: true, open: openDBF},
		{name: formats.Fixed, sniff: sniffFixed, open: openFixed},
		{name: formats.CSV, open: openDelimited},
		{name: formats.TSV, open: openDelimited},
	}
}

// Formats returns the names that [Options.Format] accepts.
func Formats() []string {
	return slices.Sorted(slices.Values(formats.Names(formats.Imported)))
}

func findImporter(match func(importer) bool) (importer, bool) {
	all := allImporters()
	i := slices.IndexFunc(all, match)
	if i < 0 {
		return importer{}, false
	}
	return all[i], true
}

func importerNamed(name string) (importer, error) {
	named, ok := findImporter(func(im importer) bool { return strings.EqualFold(im.name, name) })
	if !ok {
		return importer{}, rows.Errorf(rows.ErrOption, "%q is not a format that can be read", name).
			WithHint("--from takes %s.", strings.Join(Formats(), ", "))
	}
	return named, nil
}

// chooseImporter goes by --from, then the content, then a layout, then the extension.
// Our own files are known by their content regardless, so that they can be joined to any other.
func chooseImporter(c *content.Content, given, stored settings) (importer, error) {
	sniffed, ok := findImporter(func(im importer) bool {
		return im.sniff != nil && (given.Format == "" || im.ownSource) && im.sniff(c)
	})
	switch {
	case ok:
		return sniffed, nil
	case given.Format != "":
		return importerNamed(given.Format)
	case given.Layout != nil:
		return importerNamed(formats.Fixed)
	}
	notText := foreign.Refuse(c.Head, given.Encoding)
	expected := formats.ByExtension(c.Ext())
	claimant, ok := findImporter(func(im importer) bool {
		return im.name == expected.Name && im.sniff != nil && im.name != formats.XLS
	})
	switch {
	case ok && (claimant.claimsText || notText != nil):
		return claimant, nil
	case stored.Layout != nil && !expected.Has(formats.Delimited):
		return importerNamed(formats.Fixed)
	case notText != nil:
		return importer{}, notText
	}
	return importerNamed(formats.CSV)
}

// sameOptions reports whether the options of one format apply to the other.
func sameOptions(a, b string) bool {
	return a == b || formats.Named(a).Has(formats.Delimited) && formats.Named(b).Has(formats.Delimited)
}
