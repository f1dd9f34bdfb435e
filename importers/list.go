package importers

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/workbook"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/internal/postgres"
	"github.com/zizu-records/zizu/internal/spreadsheet"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record/rows"
)

// allSheets is the value of [Options.Sheet] that joins them.
const allSheets = "*"

// Listing says which tables an input holds.
type Listing struct {
	Input Input // its path, its format, and whether it is compressed

	Parts  []Part   // at least one
	Views  []string // of a database; they are no parts, since one may have no end
	Others []string // the members of an archive that are no tables, as in `"readme.txt", a document`
	Unused []string // the flags of the options that were given, and that its format cannot use
}

// Part is one table of an input.
type Part struct {
	Name    string  // of the sheet, the table or the archive's member; empty if the input is one table
	Options Options // with which [Open] reads just this part
}

// List finds the tables of the input at path, which must allow being read again.
//
// The options may be meant for many inputs of mixed formats, so each part gets
// only those that its format can use. If they choose a member, a sheet, a
// table or a query, that is the only part.
func List(ctx context.Context, path string, o Options) (Listing, error) {
	l := Listing{Input: Input{Path: path}}
	if err := l.fill(ctx, o); err != nil {
		return Listing{}, rows.InFile(displayName(path), err)
	}
	return l, nil
}

func (l *Listing) fill(ctx context.Context, o Options) error {
	path := l.Input.Path
	if dburl.Is(path) {
		l.Input.Path = dburl.Safe(path)
		return l.addPostgresTables(ctx, path, o)
	}
	expected := formats.ByExtension(content.Ext(path))
	// As with a layout that lies beside it, a file under the name of another format is not meant.
	if o.Layout != "" && o.Format == "" && expected.Name != "" {
		o.Layout = ""
		l.Unused = append(l.Unused, "--layout")
	}
	given, err := o.settings()
	if err != nil {
		return err
	}
	// Text is one table, and it would be slow to expand it only to see that.
	if content.Ext(path) != strings.ToLower(filepath.Ext(path)) && expected.Has(formats.Delimited) && o.Format == "" {
		l.Input.Compressed = true
		drop(l, "--member", &o.Member, false)
		l.Parts = []Part{{Options: l.narrow(expected.Name, o)}}
		return nil
	}
	c, err := content.Open(ctx, path, nil)
	if err != nil {
		return err
	}
	defer c.Close()
	a, err := openArchive(c)
	if err != nil {
		return err
	}
	if a != nil {
		return l.addMembers(ctx, a, given, o)
	}
	drop(l, "--member", &o.Member, false)
	return l.addContent(ctx, c, given, o)
}

// addContent adds the tables of c, which is no archive.
func (l *Listing) addContent(ctx context.Context, c *content.Content, given settings, o Options) error {
	im, err := chooseImporter(c, given, settings{})
	if err != nil {
		return err
	}
	l.Input.Compressed = c.Compressed
	o = l.narrow(im.name, o)
	switch {
	case formats.Named(im.name).Has(formats.Sheets) && o.Sheet == "":
		return l.addSheets(c, o)
	case formats.Named(im.name).Has(formats.Markup) && o.Table == "":
		return l.addMarkupTables(c, given, o)
	case im.name == formats.SQLite && o.Table == "" && o.Query == "":
		return l.addSQLiteTables(ctx, c, o)
	}
	name := cmp.Or(o.Table, o.Sheet)
	if name == allSheets {
		name = ""
	}
	l.Parts = []Part{{Name: name, Options: o}}
	return nil
}

// narrow notes the input's format, and returns o without what that cannot use.
func (l *Listing) narrow(format string, o Options) Options {
	l.Input.Format = format
	has := formats.Named(format).Has
	drop(l, "--sheet", &o.Sheet, has(formats.Sheets))
	drop(l, "--table", &o.Table, has(formats.Queried) || has(formats.Markup))
	drop(l, "--query", &o.Query, has(formats.Queried))
	drop(l, "--delimiter", &o.Delimiter, has(formats.Delimited))
	drop(l, "--quote", &o.Quote, has(formats.Delimited))
	drop(l, "--escape", &o.Escape, has(formats.Delimited))
	drop(l, "--encoding", &o.Encoding, has(formats.Encoded))
	drop(l, "--skip-rows", &o.SkipRows, has(formats.Titled))
	drop(l, "--header-rows", &o.HeaderRows, has(formats.Titled))
	drop(l, "--layout", &o.Layout, format == formats.Fixed)
	drop(l, "--record-length", &o.RecordLength, format == formats.Fixed)
	if len(o.Only) > 0 && format != formats.Fixed {
		o.Only = nil
		l.Unused = append(l.Unused, "--only")
	}
	return o
}

// drop unsets an option that is not usable.
func drop[T comparable](l *Listing, flag string, option *T, usable bool) {
	var unset T
	if !usable && *option != unset {
		*option = unset
		l.Unused = append(l.Unused, flag)
	}
}

func (l *Listing) addSheets(c *content.Content, o Options) error {
	book, err := workbook.Open(c, c.Size, c.StoredSize)
	if err != nil {
		return err
	}
	// The further sheets of a workbook that package exporters wrote continue its one table.
	if len(book.Sheets) <= 1 || book.Application == spreadsheet.Application {
		l.Parts = []Part{{Options: o}}
		return nil
	}
	for _, sheet := range book.Sheets {
		sameName := func(p Part) bool { return p.Name == sheet.Name }
		if sheet.Name == allSheets || slices.ContainsFunc(l.Parts, sameName) {
			return rows.Errorf(rows.ErrData, "the name %q does not tell one sheet from the others", sheet.Name).WithHint("Rename that sheet.")
		}
		o.Sheet = sheet.Name
		l.Parts = append(l.Parts, Part{Name: sheet.Name, Options: o})
	}
	return nil
}

func (l *Listing) addSQLiteTables(ctx context.Context, c *content.Content, o Options) error {
	path, err := c.File()
	if err != nil {
		return err
	}
	db, err := sqlitedb.Open(ctx, path)
	if err != nil {
		return err
	}
	defer db.Close()
	catalog, err := db.Catalog()
	if err != nil {
		return err
	}
	l.Views = catalog.Views
	if len(catalog.Tables) == 1 {
		l.Parts = []Part{{Options: o}}
		return nil
	}
	return l.addTables(catalog.Tables, o)
}

func (l *Listing) addPostgresTables(ctx context.Context, url string, o Options) error {
	encoding := o.Encoding
	o.Encoding = "" // only the server can say whether it is of use
	o = l.narrow(formats.Postgres, o)
	o.Encoding = encoding
	if o.Table != "" || o.Query != "" {
		l.Parts = []Part{{Name: o.Table, Options: o}}
		return nil
	}
	tables, views, err := postgres.Tables(ctx, url)
	if err != nil {
		return err
	}
	l.Views = views
	return l.addTables(tables, o)
}

func (l *Listing) addTables(names []string, o Options) error {
	if len(names) == 0 {
		return rows.Errorf(rows.ErrData, "%w", grid.ErrEmpty)
	}
	for _, name := range names {
		o.Table = name
		l.Parts = append(l.Parts, Part{Name: name, Options: o})
	}
	return nil
}
