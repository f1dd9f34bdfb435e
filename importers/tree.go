package importers

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"

	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/tree"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// treeReader yields the records of JSON, JSON Lines or XML.
type treeReader struct {
	in     *input
	table  *tree.Table
	schema *rows.Schema
	pull   func() (*tree.Record, error, bool)
	stop   func()
}

func surveyJSON(in *input) (*tree.Outline, error) {
	open, err := decodeMarkup(in, "")
	if err != nil {
		return nil, err
	}
	// A single line could be a record, or a wrapper around the records.
	syntax := tree.JSON
	if cmp.Or(in.opt.Format, formats.ByExtension(in.content.Ext()).Name) == formats.JSONL {
		syntax = tree.JSONLines
	}
	return tree.Survey(tree.Document{Syntax: syntax, Open: open})
}

func surveyXML(in *input) (*tree.Outline, error) {
	open, err := decodeMarkup(in, declaredEncoding(in.content.Head, xmlDeclaration))
	if err != nil {
		return nil, err
	}
	return tree.Survey(tree.Document{Syntax: tree.XML, Open: open})
}

func openJSON(_ context.Context, in *input) (reader, error) {
	outline, err := surveyJSON(in)
	if err != nil {
		return nil, err
	}
	list, err := chooseList(in, outline)
	if err != nil {
		return nil, err
	}
	in.log.report.Format = formats.JSON
	if list.IsAtTop() {
		in.log.report.Format = formats.JSONL
	}
	in.log.flag("--from", in.log.report.Format)
	return openList(in, outline, list)
}

func openXML(_ context.Context, in *input) (reader, error) {
	outline, err := surveyXML(in)
	if err != nil {
		return nil, err
	}
	list, err := chooseList(in, outline)
	if err != nil {
		return nil, err
	}
	return openList(in, outline, list)
}

// chooseList returns the records that --table names, or else the only ones.
func chooseList(in *input, outline *tree.Outline) (tree.List, error) {
	var lists []tree.List
	if in.opt.Table != "" {
		lists = outline.Find(in.opt.Table)
	}
	isNamed := len(lists) > 0
	if !isNamed {
		lists = outline.Lists()
	}
	switch len(lists) {
	case 0:
		return tree.List{}, rows.Errorf(rows.ErrData, "%w", grid.ErrEmpty)
	case 1:
		if !isNamed {
			noteTableUnused(in)
		}
		return lists[0], nil
	}
	e := rows.Errorf(rows.ErrData, "it has records in %d places", len(lists))
	if in.opt.Table != "" && !isNamed {
		e = rows.Errorf(rows.ErrOption, "it has no records at %q", in.opt.Table)
	}
	places := make([]string, len(lists))
	for i, l := range lists {
		places[i] = fmt.Sprintf("%q (%s)", l.Path, wording.Count(l.Records, "record"))
	}
	return tree.List{}, e.WithHint("Pass --table with one of %s.", wording.List(places))
}

func openList(in *input, outline *tree.Outline, list tree.List) (reader, error) {
	table, err := outline.Table(list)
	if err != nil {
		return nil, err
	}
	log := in.log
	if list.Path != "" {
		log.flag("--table", list.Path)
	}
	outside := outline.Outside(list)
	if len(outside) > 0 {
		log.leaveOut("what lies outside the records of %q: %s", cmp.Or(list.Path, "/"), quotedList(outside))
	}
	if outline.Comments > 0 {
		log.leaveOut("%s", wording.Count(outline.Comments, "comment"))
	}
	if len(table.Repeated) > 0 {
		e := log.errorf("a record has %s more than once, so there are several columns of that name", quotedList(table.Repeated))
		if err := log.warn("repeated names", e); err != nil {
			return nil, err
		}
	}
	r := &treeReader{in: in, table: table, schema: rows.NewSchema(table.Names...)}
	table.Unwanted = unwantedColumns(r.schema, in.opt.Columns)
	r.pull, r.stop = iter.Pull2(table.Records())
	return r, nil
}

func quotedList(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return wording.List(quoted)
}

// unwantedColumns marks those that --columns does not name. It returns nil without that option.
func unwantedColumns(schema *rows.Schema, wanted []string) []bool {
	if len(wanted) == 0 {
		return nil
	}
	unwanted := slices.Repeat([]bool{true}, len(schema.Columns))
	for _, name := range wanted {
		if i, err := schema.Lookup(name); err == nil {
			unwanted[i] = false
		}
	}
	return unwanted
}

func (r *treeReader) Schema() *rows.Schema { return r.schema }

func (r *treeReader) Read() (rows.Row, error) {
	log := r.in.log
	for {
		record, err, ok := r.pull()
		if !ok {
			r.finish()
			return rows.Row{}, io.EOF
		}
		if err != nil {
			return rows.Row{}, err
		}
		log.line = record.Line
		if record.Broken == nil {
			return rows.Row{Values: record.Values}, nil
		}
		if err := log.reject(log.place(record.Broken), record.Text); err != nil {
			return rows.Row{}, err
		}
	}
}

func (r *treeReader) finish() {
	if r.table.Absent > 0 {
		r.in.log.note("read NULL for %s that a record does not have", wording.Count(r.table.Absent, "field"))
	}
	if r.table.NumbersInText > 0 {
		r.in.log.note("read %s as text, to keep digits that an INTEGER or a REAL would lose", wording.Count(r.table.NumbersInText, "number"))
	}
}

func (r *treeReader) Close() error {
	r.stop()
	return nil
}
