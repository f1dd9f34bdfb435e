package importers

import (
	"path"
	"strconv"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/internal/formats"
)

// addMarkupTables adds the tables of JSON, XML or HTML.
func (l *Listing) addMarkupTables(c *content.Content, given settings, o Options) error {
	// What the survey has to tell comes again when a part is read.
	in := &input{content: c, opt: given, log: &journal{table: new(tableJournal), report: l.Input}}
	tables, err := markupTables(in, l.Input.Format)
	if err != nil {
		return err
	}
	if len(tables) <= 1 {
		l.Parts = []Part{{Options: o}}
		return nil
	}
	for _, table := range tables {
		o.Table = table
		l.Parts = append(l.Parts, Part{Name: path.Base(table), Options: o})
	}
	return nil
}

// markupTables returns each value of --table that reads a table.
func markupTables(in *input, format string) (tables []string, err error) {
	if format == formats.HTML {
		page, err := surveyHTML(in)
		if err != nil {
			return nil, err
		}
		for _, t := range page.DataTables() {
			tables = append(tables, strconv.Itoa(t.Number))
		}
		return tables, nil
	}
	survey := surveyJSON
	if format == formats.XML {
		survey = surveyXML
	}
	outline, err := survey(in)
	if err != nil {
		return nil, err
	}
	for _, list := range outline.Lists() {
		tables = append(tables, list.Path)
	}
	return tables, nil
}
