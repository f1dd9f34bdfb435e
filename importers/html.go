package importers

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/foreign"
	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/webpage"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/record/rows"
)

func openHTML(ctx context.Context, in *input) (reader, error) {
	page, err := surveyHTML(in)
	if err != nil {
		return nil, err
	}
	table, err := chooseHTMLTable(in, page)
	if err != nil {
		return nil, err
	}
	if err := tellOfPage(in, page, table); err != nil {
		return nil, err
	}
	g := grid.Grid{Sheet: true, Width: table.Width, HasMargin: true}
	g.Scan = func(grid.Pass) (grid.Scanner, error) {
		pull, stop := iter.Pull2(page.Rows(table))
		return &htmlScanner{pull: pull, stop: stop}, nil
	}
	r, err := openGrid(ctx, in, g, "")
	if err != nil {
		return nil, err
	}
	return r, nil
}

func surveyHTML(in *input) (*webpage.Page, error) {
	declared := ""
	kind, _ := foreign.Identify(in.content.Head)
	if kind == foreign.MHTML {
		bundle, err := webpage.OpenBundle(in.content.Reader())
		if err != nil {
			return nil, err
		}
		if err := in.content.Replace(bundle); err != nil {
			return nil, err
		}
		if bundle.Others > 0 {
			in.log.leaveOut("%s of the MHTML file other than pages", wording.Count(bundle.Others, "part"))
		}
		declared = bundle.Charset
	}
	open, err := decodeMarkup(in, cmp.Or(declared, declaredEncoding(in.content.Head, htmlDeclaration)))
	if err != nil {
		return nil, err
	}
	return webpage.Survey(open)
}

// chooseHTMLTable returns the table that --table numbers, or else the only one with data.
func chooseHTMLTable(in *input, page *webpage.Page) (*webpage.Table, error) {
	i := slices.IndexFunc(page.Tables, func(t *webpage.Table) bool { return strconv.Itoa(t.Number) == in.opt.Table })
	if i >= 0 {
		return page.Tables[i], nil
	}
	tables := page.DataTables()
	isNumber := in.opt.Table != "" && strings.Trim(in.opt.Table, "0123456789") == ""
	switch {
	case len(tables) == 0:
		e := rows.Errorf(rows.ErrData, "this is HTML, and has no table with data")
		if len(page.Text) == 0 {
			return nil, e.WithHint("If Excel saved it as a web page, name a sheet's file in the folder beside it.")
		}
		return nil, e.WithHint("It says %s. If that is a server's message, download the file again.", wording.Excerpt(page.Text))
	case len(tables) == 1 && !isNumber:
		noteTableUnused(in)
		return tables[0], nil
	case in.opt.Table != "":
		return nil, rows.Errorf(rows.ErrOption, "the page has no table %q with data", in.opt.Table).
			WithHint("Pass --table with one of %s.", htmlTableList(tables))
	}
	return nil, rows.Errorf(rows.ErrData, "the page has %d tables with data", len(tables)).
		WithHint("Pass --table with one of %s.", htmlTableList(tables))
}

func htmlTableList(tables []*webpage.Table) string {
	items := make([]string, len(tables))
	for i, t := range tables {
		items[i] = fmt.Sprintf("%d (%s, from %s)", t.Number, wording.Count(t.Rows, "row"), wording.Excerpt(t.Start))
	}
	return wording.List(items)
}

// tellOfPage says what of the page does not reach the cells of table.
func tellOfPage(in *input, page *webpage.Page, table *webpage.Table) error {
	log := in.log
	others := slices.DeleteFunc(slices.Clone(page.Tables), func(t *webpage.Table) bool { return t == table })
	if len(others) > 0 {
		log.flag("--table", strconv.Itoa(table.Number))
		log.leaveOut("%s of the page: %s", wording.Count(len(others), "other table"), htmlTableList(others))
	}
	if len(page.Text) > 0 {
		log.leaveOut("the text outside the table, beginning %s", wording.Excerpt(page.Text))
	}
	if table.Extras > 0 {
		log.leaveOut("the links, images and form fields in cells, %d in all; a cell has only its text", table.Extras)
	}
	if table.Merged > 0 {
		log.note("it has %s, with the value in the first row and column of each", wording.Count(table.Merged, "merged cell"))
	}
	if table.IsCutShort {
		return log.warn("pages cut short", log.errorf("the page ends inside the table, so it may be cut short"))
	}
	return nil
}

type htmlScanner struct {
	pull func() (*grid.Row, error, bool)
	stop func()
}

func (s *htmlScanner) Next(row *grid.Row) error {
	from, err, ok := s.pull()
	if !ok {
		return io.EOF
	}
	if err == nil {
		*row = *from
	}
	return err
}

func (s *htmlScanner) Close() error {
	s.stop()
	return nil
}
