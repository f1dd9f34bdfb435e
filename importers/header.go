package importers

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

var errNoTable = errors.New("there is no table: it is empty")

// shape is where in a grid the table lies.
type shape struct {
	skip      int64 // the last line above the header
	headerEnd int64 // the line of the header's last row
	names     []string
	notes     []string
}

// sampleRows is how many rows the delimiter and the header are judged by.
const sampleRows = 100

// sample returns copies of the first rows that have cells, after those that --skip-rows names.
func (g grid) sample(in *input, limit int) (sample []gridRow, err error) {
	const enough = 4 << 20
	size, blank, previous := 0, false, int64(0)
	err = g.look(in, func(row *gridRow) bool {
		afterBlank := blank || g.sheet && row.line > previous+1
		blank, previous = row.reach() == 0 && row.written == 0, row.line
		if len(row.cells) == 0 || in.opt.SkipRows != nil && row.line <= int64(*in.opt.SkipRows) {
			return true
		}
		kept := *row
		kept.afterBlank = afterBlank
		kept.cells, kept.raw = rows.Row{Values: row.cells}.Clone().Values, bytes.Clone(row.raw)
		sample = append(sample, kept)
		for _, cell := range kept.cells {
			size += len(cell.Data) + 32
		}
		return len(sample) < limit && (size < enough || len(sample) <= maxHeaderRows)
	})
	// Where every field is quoted, quotes say nothing about an empty one.
	if slices.ContainsFunc(sample, quotesNeedlessly) {
		for i := range sample {
			sample[i].written = 0
		}
	}
	return sample, err
}

func (s settings) headerRows() int {
	if s.HeaderRows == nil {
		return 1
	}
	return *s.HeaderRows
}

func findShape(in *input, g grid) (s shape, err error) {
	sample, err := g.sample(in, sampleRows)
	if err != nil {
		return s, err
	}
	if in.opt.SkipRows != nil {
		s.skip = int64(*in.opt.SkipRows)
	} else if n := titleRows(sample, in.opt.headerRows(), !g.sheet); n > 0 {
		s.skip, sample = sample[n].line-1, sample[n:]
	}
	n := in.opt.headerRows()
	if len(sample) < max(n, 1) {
		return s, errTooFewRows(len(sample), s.skip)
	}
	header, body := sample[:n], sample[n:]
	s.headerEnd = s.skip
	for _, row := range header {
		if s.headerEnd = row.line; row.broken != nil {
			in.line = row.line
			return s, in.errorf("in the header, %w", row.broken).WithHint("If the header is further down, pass --skip-rows N.")
		}
	}
	width, err := s.findWidth(in, g, header, body)
	if err != nil {
		return s, err
	}
	s.names = columnNames(header, width)
	if in.opt.HeaderRows == nil {
		s.notes = append(s.notes, doubts(header[0], body, width)...)
	}
	return s, nil
}

func errTooFewRows(n int, skip int64) error {
	switch {
	case n > 0:
		return rows.Errorf(rows.ErrData, "it has only %s, fewer than --header-rows", count(n, "row"))
	case skip > 0:
		return rows.Errorf(rows.ErrData, "%w after the %s of --skip-rows", errNoTable, count(int(skip), "line"))
	}
	return rows.Errorf(rows.ErrData, "%w", errNoTable)
}

// findWidth counts the table's columns. Those after the last name count only if
// some row has a value there, which can take a pass over the whole grid to learn.
func (s *shape) findWidth(in *input, g grid, header, body []gridRow) (int, error) {
	width, room := 0, 0
	for _, row := range header {
		width, room = max(width, row.reach(), row.written), max(room, len(row.cells))
	}
	beyond := func(row gridRow) bool { return row.reach() > width }
	if len(header) == 0 || g.sheet && (max(g.width, room) > width || slices.ContainsFunc(body, beyond)) {
		room = rows.MaxColumns + 1
	}
	if width < room {
		err := g.look(in, func(row *gridRow) bool {
			if row.line > s.headerEnd && row.broken == nil && row.reach() <= room {
				width = max(width, row.reach())
			} else if room > rows.MaxColumns && row.reach() > room {
				width = room
			}
			return width < room
		})
		if err != nil {
			return 0, err
		}
	}
	if width > rows.MaxColumns {
		return 0, errManyColumns()
	}
	if width = max(width, 1); width < room && room <= rows.MaxColumns {
		s.notes = append(s.notes, fmt.Sprintf("left out %s at the right, without name or value", count(room-width, "column")))
	}
	return width, nil
}

// columnNames joins the header's rows with spaces, or numbers the columns if it has none.
func columnNames(header []gridRow, width int) []string {
	names := make([]string, width)
	for i := range names {
		var words []string
		for _, row := range header {
			if i < len(row.cells) && len(row.cells[i].Data) > 0 {
				words = append(words, row.cells[i].String())
			}
		}
		if len(header) == 0 {
			words = []string{"column" + strconv.Itoa(i+1)}
		}
		names[i] = strings.Join(slices.Compact(words), " ")
	}
	return names
}

// tell puts the shape in the report.
func (s shape) tell(in *input) {
	// Sheets with titles of different heights have no one flag in common.
	if in.shapes++; in.shapes == 1 && s.skip > 0 {
		in.flag("--skip-rows", strconv.FormatInt(s.skip, 10))
	} else if i := slices.Index(in.report.Flags, "--skip-rows"); i >= 0 && in.report.Flags[i+1] != strconv.FormatInt(s.skip, 10) {
		in.report.Flags = slices.Delete(in.report.Flags, i, i+2)
	}
	if n := in.opt.headerRows(); n != 1 {
		in.flag("--header-rows", strconv.Itoa(n))
	}
	for _, note := range s.notes {
		in.note("%s", note)
	}
}
