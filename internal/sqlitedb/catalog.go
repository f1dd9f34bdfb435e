package sqlitedb

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// Catalog names what a database holds, in the order of the names.
type Catalog struct {
	Tables  []string // the user's
	Views   []string
	Shadows []string // in which virtual tables, such as full-text indexes, keep their data
}

// entry is a table or a view.
type entry struct {
	name       string
	kind       string // table, view, virtual or shadow
	definition string
	primaryKey string // the index that is the table itself, if it is WITHOUT ROWID
}

// The index of a primary key is not in sqlite_schema, and has no number to go by.
const listEntries = `SELECT t.name, t.type, s.sql,
		CASE WHEN t.wr AND t.type <> 'virtual' THEN (SELECT name FROM pragma_index_list(t.name) WHERE origin = 'pk') END
	FROM pragma_table_list t JOIN sqlite_schema s ON s.name = t.name AND s.type IN ('table', 'view')
	WHERE t.schema = 'main' AND t.name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY t.name`

func (s *Source) entries() ([]entry, error) {
	found, err := s.fetch(listEntries)
	entries := make([]entry, len(found))
	for i, row := range found {
		cells := row.Strings()
		entries[i] = entry{name: cells[0], kind: cells[1], definition: cells[2], primaryKey: cells[3]}
	}
	return entries, err
}

func find(entries []entry, name string) (entry, bool) {
	i := slices.IndexFunc(entries, func(e entry) bool { return Fold(e.name) == Fold(name) })
	if i < 0 {
		return entry{}, false
	}
	return entries[i], true
}

// Catalog lists the tables and views.
func (s *Source) Catalog() (Catalog, error) {
	entries, err := s.entries()
	var c Catalog
	for _, e := range entries {
		switch {
		case e.kind == "view":
			c.Views = append(c.Views, e.name)
		case e.kind == "shadow" || isFTSShadow(entries, e.name):
			c.Shadows = append(c.Shadows, e.name)
		case !e.isOldFTS():
			c.Tables = append(c.Tables, e.name)
		default:
			if _, ok := find(entries, e.name+ftsContent); ok { // otherwise it only indexes another table
				c.Tables = append(c.Tables, e.name)
			}
		}
	}
	return c, err
}

// Table reads a table in its own order, and not in that of an index.
func (s *Source) Table(name string) (*Cursor, error) {
	entries, err := s.entries()
	if err != nil {
		return nil, err
	}
	e, _ := find(entries, name) // SQLite will say that there is none
	query := "SELECT * FROM main." + quote(name) + " NOT INDEXED"
	switch {
	case e.primaryKey != "": // NOT INDEXED means nothing to such a table
		query = "SELECT * FROM main." + quote(name) + " INDEXED BY " + quote(e.primaryKey)
	case e.isOldFTS():
		if query, err = s.ftsQuery(name); err != nil {
			return nil, err
		}
	}
	return s.open(query, rows.ErrData)
}

// Our SQLite lacks the full-text modules FTS3 and FTS4, so it can neither read their
// tables nor tell their shadow tables from the user's. The text of such a table t lies
// in t_content, whose columns are docid and then t's own, with the prefixes c0, c1, ….
const ftsContent = "_content"

func (e entry) isOldFTS() bool {
	if e.kind != "virtual" {
		return false
	}
	modules := namesAfter("using", e.definition)
	return len(modules) > 0 && slices.Contains([]string{"fts3", "fts4"}, Fold(modules[0]))
}

func isFTSShadow(entries []entry, name string) bool {
	for _, suffix := range []string{ftsContent, "_segments", "_segdir", "_docsize", "_stat"} {
		if owner, ok := strings.CutSuffix(name, suffix); ok {
			e, _ := find(entries, owner)
			return e.isOldFTS()
		}
	}
	return false
}

func (s *Source) ftsQuery(table string) (string, error) {
	from := " FROM main." + quote(table+ftsContent)
	columns, err := s.conn.ColumnInfo("SELECT *" + from)
	if err != nil {
		return "", s.explain(err, rows.ErrData)
	}
	var selected []string
	for _, c := range columns {
		if name, ok := strings.CutPrefix(c.Name, "c"+strconv.Itoa(len(selected))); ok {
			selected = append(selected, fmt.Sprintf("%s AS %s", quote(c.Name), quote(name)))
		}
	}
	if len(selected) == 0 {
		return "SELECT *" + from, nil
	}
	return "SELECT " + strings.Join(selected, ", ") + from, nil
}
