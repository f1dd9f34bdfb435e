package postgres

import (
	"context"
	"strconv"
)

// Relation is a table, or something that is read as one.
type Relation struct {
	// Label is what a user calls it: its name if the search path finds it, and
	// otherwise schema.name. No two have the same.
	Label string
	Name  string

	IsTable  bool  // and not a view, a foreign table or a partition of another
	Filtered bool  // row security may hide some of its rows from this user
	Bytes    int64 // about

	schema string
}

// qualified names r in SQL.
func (r Relation) qualified() string { return quote(r.schema) + "." + quote(r.Name) }

// IsCalled reports whether name is r's with its schema, in quotes or not.
func (r Relation) IsCalled(name string) bool {
	return name == r.schema+"."+r.Name || name == r.qualified()
}

// Relations lists those of every schema but the system's, with those on the search path first.
func (s *Snapshot) Relations() ([]Relation, error) {
	found, err := s.query(`
		SELECT n.nspname, c.relname, pg_table_is_visible(c.oid) AS visible,
			c.relkind IN ('r', 'p') AND NOT c.relispartition,
			c.relrowsecurity AND row_security_active(c.oid),
			c.relpages * current_setting('block_size')::bigint
		FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
		WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
		ORDER BY visible DESC, 1, 2`)
	if err != nil {
		return nil, err
	}
	var relations []Relation
	taken := map[string]bool{}
	for _, row := range found {
		r := Relation{schema: row[0], Name: row[1], Label: row[1], IsTable: row[3] == "t", Filtered: row[4] == "t"}
		r.Bytes, _ = strconv.ParseInt(row[5], 10, 64) // the server wrote the digits
		if row[2] != "t" {
			r.Label = r.schema + "." + r.Name
		}
		if taken[r.Label] { // by a name with a dot in it
			r.Label = r.qualified()
		}
		taken[r.Label] = true
		relations = append(relations, r)
	}
	return relations, nil
}

// Labels returns those of the tables, and those of the rest.
func Labels(relations []Relation) (tables, others []string) {
	for _, r := range relations {
		if r.IsTable {
			tables = append(tables, r.Label)
		} else {
			others = append(others, r.Label)
		}
	}
	return tables, others
}

// Tables lists a database's tables as --table takes them, and apart from them its
// views, foreign tables and partitions.
func Tables(ctx context.Context, url string) (tables, others []string, err error) {
	s, err := OpenSnapshot(ctx, url)
	if err != nil {
		return nil, nil, err
	}
	defer s.Close()
	relations, err := s.Relations()
	tables, others = Labels(relations)
	return tables, others, err
}
