package importers

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/workbook"
	"github.com/zizu-records/zizu/internal/spreadsheet"
	"github.com/zizu-records/zizu/record/rows"
)

// workbookFormat describes xlsx, xls or ods. The content decides how each is read.
func workbookFormat(name string, extensions ...string) format {
	sniff := func(in *input) bool {
		// The first byte spares most other files the search for a ZIP directory.
		return len(in.head) > 0 && strings.IndexByte("P\xD0", in.head[0]) >= 0 && workbook.Sniff(in.content, in.size) == name
	}
	return format{name: name, sniff: sniff, extensions: extensions, open: openWorkbook}
}

func openWorkbook(in *input) (reader, error) {
	book, err := workbook.Open(metered{in}, in.size, in.report.Bytes)
	if err != nil {
		return nil, err
	}
	ours := book.Application == spreadsheet.Application
	names := make([]string, len(book.Sheets))
	for i, s := range book.Sheets {
		names[i] = s.Name
	}
	if len(names) > 1 && (in.opt.Sheet == "*" || in.opt.Sheet == "" && ours) {
		in.flag("--sheet", "*")
		return joinSheets(in, book.Sheets, ours)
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
	in.flag("--sheet", names[i])
	return openSheet(in, book.Sheets[i], ours)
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
		return 0, rows.Errorf(rows.ErrData, "%w", errNoTable)
	case wanted == "" && len(names) == 1:
		return 0, nil
	case wanted == "":
		e = rows.Errorf(rows.ErrData, "it has %s with data", count(len(names), noun))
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
func joinSheets(in *input, sheets []*workbook.Sheet, ours bool) (reader, error) {
	var readers []reader // they hold nothing to close before they are read
	var best string
	alike := map[string][]reader{}
	for _, s := range sheets {
		r, err := openSheet(in, s, ours)
		if errors.Is(err, errNoTable) {
			continue
		} else if err != nil {
			return nil, err
		}
		key := fmt.Sprintf("%q", r.Schema().Names())
		if readers, alike[key] = append(readers, r), append(alike[key], r); len(alike[key]) > len(alike[best]) {
			best = key
		}
	}
	if in.part = ""; len(readers) == 0 {
		return nil, rows.Errorf(rows.ErrData, "%w", errNoTable)
	}
	joined := &parts{readers: alike[best]}
	for _, r := range readers {
		if difference := differentColumns(r.Schema().Columns, joined.Schema().Columns); difference != "" {
			e := in.errorf("sheet %q is left out, since it differs from sheet %q: %s", r.Schema().Name, joined.Schema().Name, difference)
			if err := in.warn("sheets left out", e); err != nil {
				return nil, err
			}
		}
	}
	in.note("joined %d of %s", len(joined.readers), count(len(sheets), "sheet"))
	return joined, nil
}

// metered is an input's content, whose reads count as progress.
type metered struct{ in *input }

func (m metered) ReadAt(p []byte, offset int64) (int, error) {
	if in := m.in; !in.log.muted {
		in.done = min(in.done+int64(len(p)), in.size)
	}
	return m.in.content.ReadAt(p, offset)
}
