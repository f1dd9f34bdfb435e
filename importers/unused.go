package importers

import (
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// checkUse warns of each given option that none of the inputs can use. It passes
// over the table, the layout and the char map, which may speak of an output.
func (t *Table) checkUse(given settings) error {
	if given.Query != "" && !t.reads("sqlite") {
		return rows.Errorf(rows.ErrOption, "--query needs a SQLite input").WithHint("To choose columns, pass --columns.")
	}
	delimited, workbook := t.reads("csv", "tsv"), t.reads("xlsx", "xls", "ods")
	text := delimited || t.reads("fixed")
	for _, option := range []struct {
		flag        string
		given, used bool
		needs       string
	}{
		{"--sheet", given.Sheet != "", workbook, "a workbook; --to-table names a sheet to write"},
		{"--delimiter", given.Delimiter != "", delimited, "delimited text"},
		{"--encoding", given.Encoding != "", text || t.reads("dbf", "sqlite"), "text, DBF or SQLite; --to-encoding names the output's"},
		{"--skip-rows", given.SkipRows != nil, text || workbook, "text or a workbook"},
		{"--header-rows", given.HeaderRows != nil, text || workbook, "text or a workbook"},
	} {
		if !option.given || option.used {
			continue
		}
		e := rows.Errorf(rows.ErrOption, "%s has no effect, since no input is %s", option.flag, option.needs)
		if t.log.strict {
			return e.WithHint(strictHint)
		}
		t.log.warnings.Add("options without effect", e.Error)
	}
	return nil
}

// reads reports whether any input has one of the formats.
func (t *Table) reads(names ...string) bool {
	return slices.ContainsFunc(t.members, func(m *member) bool { return slices.Contains(names, m.format.name) })
}
