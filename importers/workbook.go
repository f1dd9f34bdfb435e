package importers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/importers/internal/workbook"
	"github.com/zizu-records/zizu/internal/spreadsheet"
	"github.com/zizu-records/zizu/record/rows"
)

// sniffWorkbook recognises xlsx, xls or ods.
func sniffWorkbook(format string) func(*content.Content) bool {
	return func(c *content.Content) bool {
		// The first byte spares most other files the search for a ZIP directory.
		return len(c.Head) > 0 && strings.IndexByte("P\xD0", c.Head[0]) >= 0 && workbook.Sniff(c, c.Size) == format
	}
}

func openWorkbook(ctx context.Context, in *input) (reader, error) {
	book, err := workbook.Open(in.content, in.content.Size, in.content.StoredSize)
	if err != nil {
		return nil, err
	}
	ours := book.Application == spreadsheet.Application
	names := make([]string, len(book.Sheets))
	for i, s := range book.Sheets {
		names[i] = s.Name
	}
	if len(names) > 1 && (in.opt.Sheet == "*" || in.opt.Sheet == "" && ours) {
		in.log.flag("--sheet", "*")
		return joinSheets(ctx, in, book.Sheets, ours)
	}
	wanted := in.opt.Sheet
	if wanted == "*" {
		wanted = ""
	}
	i, err := choosePart("sheet", wanted, names)
	if e, ok := errors.AsType[*rows.Error](err); ok && len(names) > 1 {
		e.Hint += " --sheet '*' joins those with the same columns."
	}
	if err != nil {
		return nil, err
	}
	in.log.flag("--sheet", names[i])
	return openSheet(ctx, in, book.Sheets[i], ours)
}

// choosePart returns the index of the wanted sheet or table, or of the only one if none is wanted.
func choosePart(noun, wanted string, names []string) (int, error) {
	i := slices.Index(names, wanted)
	if i < 0 {
		i = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), wanted) })
	}
	var e *rows.Error
	switch {
	case len(names) == 0:
		return 0, rows.Errorf(rows.ErrData, "%w", grid.ErrEmpty)
	case wanted == "" && len(names) == 1:
		return 0, nil
	case wanted == "":
		e = rows.Errorf(rows.ErrData, "it has %s with data", wording.Count(len(names), noun))
	case i < 0:
		e = rows.Errorf(rows.ErrOption, "it has no %s with data called %q", noun, wanted)
	default:
		return i, nil
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return 0, e.WithHint("Pass --%s with one of %s.", noun, strings.Join(quoted, ", "))
}

// joinSheets reads the largest group of sheets with the same columns, and warns of the others.
func joinSheets(ctx context.Context, in *input, sheets []*workbook.Sheet, ours bool) (reader, error) {
	var readers []reader // they hold nothing to close before they are read
	var best string
	alike := map[string][]reader{}
	for _, s := range sheets {
		r, err := openSheet(ctx, in, s, ours)
		if errors.Is(err, grid.ErrEmpty) {
			continue
		} else if err != nil {
			return nil, err
		}
		key := fmt.Sprintf("%q", r.Schema().Names())
		readers = append(readers, r)
		alike[key] = append(alike[key], r)
		if len(alike[key]) > len(alike[best]) {
			best = key
		}
	}
	in.log.part = ""
	if len(readers) == 0 {
		return nil, rows.Errorf(rows.ErrData, "%w", grid.ErrEmpty)
	}
	joined := &parts{readers: alike[best]}
	var others []string
	for _, r := range readers {
		difference := differentColumns(r.Schema().Columns, joined.Schema().Columns)
		if difference == "" {
			continue
		}
		e := in.log.errorf("sheet %q is left out, since it differs from sheet %q: %s", r.Schema().Name, joined.Schema().Name, difference)
		if err := in.log.warn("sheets left out", e); err != nil {
			return nil, err
		}
		others = append(others, strconv.Quote(r.Schema().Name))
	}
	if len(others) > 0 {
		in.log.leaveOut("%s with other columns: %s", wording.Count(len(others), "sheet"), wording.Shorten([]byte(strings.Join(others, ", ")), 200))
	}
	in.log.note("joined %d of %s", len(joined.readers), wording.Count(len(sheets), "sheet"))
	return joined, nil
}
