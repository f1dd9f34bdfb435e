package importers

import (
	"cmp"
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
		{name: formats.Parquet, sniff: sniffParquet, open: openParquet},
		{name: formats.XLSX, sniff: sniffWorkbook(formats.XLSX), open: openWorkbook},
		{name: formats.XLS, sniff: sniffWorkbook(formats.XLS), open: openWorkbook},
		{name: formats.ODS, sniff: sniffWorkbook(formats.ODS), open: openWorkbook},
		{name: formats.DBF, sniff: sniffDBF, claimsText: true, open: openDBF},
		{name: formats.Fixed, sniff: sniffFixed, open: openFixed},
		{name: formats.JSON, open: openJSON},
		{name: formats.JSONL, open: openJSON},
		{name: formats.XML, open: openXML},
		{name: formats.HTML, open: openHTML},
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
	sniffed, known := findImporter(func(im importer) bool { return im.sniff != nil && im.sniff(c) })
	switch {
	case known && (given.Format == "" || sniffed.ownSource):
		return sniffed, nil
	case known && isText(given.Format) && formats.Named(sniffed.name).Traits&(formats.Sheets|formats.Queried) != 0:
		return importer{}, rows.Errorf(rows.ErrData, "--from says %s, but the content is %s", given.Format, sniffed.name).
			WithHint("Leave out --from.")
	case given.Format != "":
		return importerNamed(given.Format)
	case given.Layout != nil || given.RecordLength > 0 && formats.ByExtension(c.Ext()).Name == "":
		return importerNamed(formats.Fixed)
	}
	return guessImporter(c, given, stored)
}

func isText(format string) bool {
	return format == formats.Fixed || formats.Named(format).Traits&(formats.Delimited|formats.Markup) != 0
}

// guessImporter chooses for content that no importer has recognised.
func guessImporter(c *content.Content, given, stored settings) (importer, error) {
	expected := formats.ByExtension(c.Ext())
	refusal := foreign.NotText(c.Head, given.Encoding, cmp.Or(given.Delimiter, stored.Delimiter))
	kind, named := foreign.Identify(c.Head)
	if kind.Format != "" {
		return importerNamed(kind.Format)
	}
	if named {
		refusal = kind.Err()
	}
	// A damaged file is best explained by the importer that its name calls for.
	claimant, claimed := findImporter(func(im importer) bool { return im.name == expected.Name && im.sniff != nil })
	mayBeDamaged := !named || kind == foreign.ZIP && expected.Has(formats.Sheets)
	looksLikeText := refusal == nil
	switch {
	case claimed && mayBeDamaged && (claimant.claimsText || !looksLikeText):
		return claimant, nil
	case stored.Layout != nil && !expected.Has(formats.Delimited) && !isExport(c, stored):
		return importerNamed(formats.Fixed)
	case !looksLikeText:
		return importer{}, refusal
	}
	return importerNamed(formats.CSV)
}

// isExport reports whether c holds the cells of an earlier import of fixed-width
// text, and not that text. A pipe has no extension to tell by, but it has a header.
func isExport(c *content.Content, stored settings) bool {
	layout, err := stored.parseLayout()
	if err != nil {
		return false
	}
	names := layout.Names()
	if len(stored.Columns) > 0 {
		all := rows.NewSchema(names...)
		names = nil
		for _, name := range stored.Columns {
			if i, err := all.Lookup(name); err == nil {
				names = append(names, all.Columns[i].Name)
			}
		}
	}
	hasTitle := stored.SkipRows != nil || stored.HeaderRows != nil
	return hasHeader(c, names) && (len(names) > 1 || !hasTitle)
}

// sameOptions reports whether the options of one format apply to the other.
func sameOptions(a, b string) bool {
	isJSON := func(name string) bool { return name == formats.JSON || name == formats.JSONL }
	return a == b || isJSON(a) && isJSON(b) || formats.Named(a).Has(formats.Delimited) && formats.Named(b).Has(formats.Delimited)
}
