package job

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/internal/sqlitedb"
	"github.com/zizu-records/zizu/record"
)

// Loss is something that a replaced file held, and the new one does not.
type Loss struct {
	Path string
	What string // as in `the table "owners"`
	Hint string // how to keep it another time, as a sentence

	// Expected is set for an earlier version of the same table, which is what --force is for.
	Expected bool
}

// contents is what a file holds that a user may have forgotten.
type contents struct {
	kind     string       // as in "a SQLite database"
	parts    []part       // of a database or a workbook
	table    *record.Info // of a .zizu file
	restores bool         // the .zizu file can give back a fixed-width or DBF source
}

type part struct{ kind, name string }

// contentsOf returns nil for a missing file, and for one that is only what it seems, like CSV.
func contentsOf(path string) *contents {
	if sqlitedb.IsDatabase(path) {
		c := &contents{kind: "a SQLite database"}
		objects, _ := sqlitedb.Objects(path) // a damaged one is a database still
		for _, o := range objects {
			c.parts = append(c.parts, part{o.Kind, o.Name})
		}
		return c
	}
	if sheets := sheetsOf(path); sheets != nil {
		return &contents{kind: "a workbook", parts: sheets}
	}
	f, err := record.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	return &contents{kind: "a .zizu file", table: f.Info(), restores: len(f.Schema().Source.Head) > 0}
}

// sheetsOf lists the sheets of an XLSX workbook, and reads no cell.
func sheetsOf(path string) []part {
	const maxListBytes = 16 << 20
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil
	}
	defer archive.Close()
	list, err := archive.Open("xl/workbook.xml")
	if err != nil {
		return nil
	}
	defer list.Close()
	var workbook struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
		} `xml:"sheets>sheet"`
	}
	if xml.NewDecoder(io.LimitReader(list, maxListBytes)).Decode(&workbook) != nil {
		return nil
	}
	var sheets []part
	for _, sheet := range workbook.Sheets {
		sheets = append(sheets, part{"sheet", sheet.Name})
	}
	return sheets
}

func (c *contents) String() string {
	switch {
	case c.table != nil:
		return c.kind + " with " + describeTable(c.table)
	case len(c.parts) > 0:
		return c.kind + " with " + describeParts(c.parts)
	}
	return c.kind
}

// losses compares the file in o's place with the one that is about to replace it.
func (o output) losses() []Loss {
	if o.realPath == "" {
		return nil
	}
	old := contentsOf(o.realPath)
	if old == nil {
		return nil
	}
	next := contentsOf(o.file.Path())
	switch {
	case next == nil || next.kind != old.kind:
		return []Loss{{Path: o.Path, What: old.String()}}
	case old.table != nil:
		return append(o.tableLosses(old, next), o.indexLosses(old.table, next.table)...)
	}
	lost := slices.DeleteFunc(old.parts, func(p part) bool {
		return slices.ContainsFunc(next.parts, func(q part) bool { return p.kind == q.kind && strings.EqualFold(p.name, q.name) })
	})
	if len(lost) == 0 {
		return nil
	}
	return []Loss{{Path: o.Path, What: describeParts(lost)}}
}

func (o output) tableLosses(old, next *contents) []Loss {
	sameColumns := slices.EqualFunc(old.table.Columns, next.table.Columns, func(a, b record.ColumnInfo) bool { return a.Name == b.Name })
	switch {
	case !sameColumns || !o.updates && old.table.Digest != next.table.Digest:
		return []Loss{{Path: o.Path, What: "the table that it held: " + describeTable(old.table), Expected: sameColumns}}
	case old.restores && !next.restores:
		return []Loss{{Path: o.Path, What: "the means to give its source back byte for byte"}}
	}
	return nil
}

func (o output) indexLosses(old, next *record.Info) (losses []Loss) {
	for _, was := range old.Columns {
		sameName := func(c record.ColumnInfo) bool { return c.Name == was.Name }
		indexed := func(c record.ColumnInfo) bool { return sameName(c) && c.IndexBytes > 0 }
		if indexed(was) && slices.ContainsFunc(next.Columns, sameName) && !slices.ContainsFunc(next.Columns, indexed) {
			losses = append(losses, Loss{
				Path: o.Path,
				What: fmt.Sprintf("the index on %q", was.Name),
				Hint: fmt.Sprintf("Options are not remembered: to have the index back, encode the file again with --index %q.", was.Name),
			})
		}
	}
	return losses
}

func describeTable(info *record.Info) string {
	var names []string
	for _, c := range info.Columns {
		names = append(names, c.Name)
	}
	return DescribeRows(int64(info.Rows), names)
}

// DescribeRows words a table for a [Loss], as in `2 rows of "name" and "town"`.
func DescribeRows(count int64, columns []string) string {
	var names []string
	for _, name := range columns {
		names = append(names, fmt.Sprintf("%q", name))
	}
	noun := " rows of "
	if count == 1 {
		noun = " row of "
	}
	return figures.Grouped(count) + noun + enumerate(names)
}

func describeParts(parts []part) string {
	var names []string
	for _, p := range parts {
		names = append(names, fmt.Sprintf("the %s %q", p.kind, p.name))
	}
	return enumerate(names)
}

// enumerate returns "a, b and c", or the first few and a count of the rest.
func enumerate(items []string) string {
	const shown = 10
	if len(items) > shown+1 {
		items = append(items[:shown:shown], fmt.Sprintf("%d more", len(items)-shown))
	}
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
