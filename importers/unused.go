package importers

import (
	"slices"

	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// checkUse warns of each given option that none of the inputs can use. It passes
// over the table, the layout and the char map, which may speak of an output.
func (t *Table) checkUse(given settings) error {
	if given.Query != "" && !t.reads(formats.Queried) {
		return rows.Errorf(rows.ErrOption, "--query needs a SQLite input, or a PostgreSQL one").WithHint("To choose columns, pass --columns.")
	}
	if len(given.Only) > 0 && !t.readsFixed() {
		return rows.Errorf(rows.ErrOption, "--only needs a fixed-width input").
			WithHint("To choose rows of another table, use zizu query or zizu find. In zizu diff, pass --old-only or --new-only.")
	}
	if given.RecordLength > 0 && !t.readsFixed() {
		if err := t.warnUnused("--record-length", "fixed-width text"); err != nil {
			return err
		}
	}
	if given.Member != "" && !slices.ContainsFunc(t.members, func(m *member) bool { return m.archive != nil }) {
		if err := t.warnUnused("--member", "a ZIP archive"); err != nil {
			return err
		}
	}
	for _, option := range []struct {
		flag  string
		given bool
		needs formats.Traits
		input string
	}{
		{"--sheet", given.Sheet != "", formats.Sheets, "a workbook; --to-table names a sheet to write"},
		{"--delimiter", given.Delimiter != "", formats.Delimited, "delimited text"},
		{"--quote", given.Quote != "", formats.Delimited, "delimited text"},
		{"--escape", given.Escape != "", formats.Delimited, "delimited text"},
		{"--encoding", given.Encoding != "" && !t.decodes(), formats.Encoded, "text, DBF or SQLite; --to-encoding names the output's"},
		{"--skip-rows", given.SkipRows != nil, formats.Titled, "text or a workbook"},
		{"--header-rows", given.HeaderRows != nil, formats.Titled, "text or a workbook"},
	} {
		if !option.given || t.reads(option.needs) {
			continue
		}
		if err := t.warnUnused(option.flag, option.input); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) readsFixed() bool {
	return slices.ContainsFunc(t.members, func(m *member) bool { return m.importer.name == formats.Fixed })
}

// decodes reports whether any input's text is decoded, as that of a database in SQL_ASCII is.
func (t *Table) decodes() bool {
	return slices.ContainsFunc(t.members, func(m *member) bool { return m.log.report.Encoding != "" })
}

func (t *Table) warnUnused(flag, input string) error {
	return t.log.warn("options without effect", rows.Errorf(rows.ErrOption, "%s has no effect, since no input is %s", flag, input))
}

// reads reports whether the format of any input has the traits.
func (t *Table) reads(traits formats.Traits) bool {
	return slices.ContainsFunc(t.members, func(m *member) bool { return formats.Named(m.importer.name).Has(traits) })
}
