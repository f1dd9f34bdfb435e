package grid

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/record/rows"
)

// ErrEmpty is wrapped by the error for a grid that holds nothing.
var ErrEmpty = errors.New("there is no table: it is empty")

// Table is where in a grid the table lies.
type Table struct {
	Skip      int64    // the last line above the header
	HeaderEnd int64    // the line of the header's last row
	Margin    int      // the empty columns at its left
	Names     []string // of the columns after the margin
	Notes     []string // on what is left out, and on other ways to read the header

	// LaterHeader is the line of a row that is likelier to be the header, or 0.
	LaterHeader int64

	Header, Body []Row // the header's rows, and a sample of those below
}

// Width returns how many cells a row has, with the margin.
func (t *Table) Width() int { return t.Margin + len(t.Names) }

// Find returns the table in g.
func Find(ctx context.Context, g Grid, o Options) (*Table, error) {
	sample, err := g.Sample(ctx, o)
	if err != nil {
		return nil, err
	}
	t := &Table{}
	height := o.HeaderHeight()
	if o.SkipRows != nil {
		t.Skip = int64(*o.SkipRows)
	} else {
		titles := TitleRows(sample, height, !g.Sheet)
		sample = sample[titles:]
		if titles > 0 {
			t.Skip = sample[0].Line - 1
		}
	}
	if len(sample) < max(height, 1) {
		return nil, errTooFewRows(len(sample), t.Skip)
	}
	header, body := sample[:height], sample[height:]
	t.Header, t.Body = header, body
	t.HeaderEnd = t.Skip
	for _, row := range header {
		if row.Broken != nil {
			return nil, errBrokenHeader(row)
		}
		t.HeaderEnd = row.Line
	}
	width, err := t.findWidth(ctx, g)
	if err != nil {
		return nil, err
	}
	t.Names = columnNames(header, width)
	if o.HeaderRows == nil {
		t.doubtHeader(g, sample)
	}
	if g.HasMargin {
		err = t.findMargin(ctx, g)
	}
	return t, err
}

// doubtHeader records another way to read the top of sample, if there is one.
func (t *Table) doubtHeader(g Grid, sample []Row) {
	if !g.Sheet {
		t.LaterHeader = laterHeader(sample)
	}
	if t.LaterHeader > 0 {
		return
	}
	note := noteOnHeader(sample[0], sample[1:], len(t.Names))
	if note != "" {
		t.Notes = append(t.Notes, note)
	}
}

func errTooFewRows(n int, skip int64) error {
	switch {
	case n > 0:
		return rows.Errorf(rows.ErrData, "it has only %s, fewer than --header-rows", wording.Count(n, "row"))
	case skip > 0:
		return rows.Errorf(rows.ErrData, "%w after the %s of --skip-rows", ErrEmpty, wording.Count(skip, "line"))
	}
	return rows.Errorf(rows.ErrData, "%w", ErrEmpty)
}

func errBrokenHeader(row Row) error {
	e := rows.Errorf(rows.ErrData, "in the header, %w", row.Broken)
	e.Line = row.Line
	return e.WithHint("If the header is further down, pass --skip-rows N.")
}

// unbounded is the room of a table whose rows may reach any width.
const unbounded = rows.MaxColumns + 1

// findWidth counts the table's columns. Those after the last name count only if
// some row has a value there, which can take a pass over the whole grid to learn.
func (t *Table) findWidth(ctx context.Context, g Grid) (int, error) {
	header, body := t.Header, t.Body
	width := 0 // the columns that are known to be in use
	room := 0  // those that may be; a row that reaches further is broken
	for _, row := range header {
		width = max(width, row.Reach(), row.Written)
		room = max(room, len(row.Cells))
	}
	beyond := func(row Row) bool { return row.Reach() > width }
	if len(header) == 0 || g.Sheet && (max(g.Width, room) > width || slices.ContainsFunc(body, beyond)) {
		room = unbounded
	}
	if width < room {
		err := g.look(ctx, func(row *Row) bool {
			reach := row.Reach()
			if row.Line > t.HeaderEnd && row.Broken == nil && reach <= room {
				width = max(width, reach)
			} else if room >= unbounded && reach > room {
				width = room
			}
			return width < room
		})
		if err != nil {
			return 0, err
		}
	}
	if width > rows.MaxColumns {
		return 0, ManyColumns()
	}
	width = max(width, 1)
	if width < room && room < unbounded {
		t.noteEmptyColumns(room-width, "right")
	}
	return width, nil
}

// findMargin leaves out the columns at the left that have neither name nor value.
func (t *Table) findMargin(ctx context.Context, g Grid) error {
	margin := slices.IndexFunc(t.Names, func(name string) bool { return name != "" })
	if margin <= 0 {
		return nil
	}
	err := g.look(ctx, func(row *Row) bool {
		first := slices.IndexFunc(row.Cells, func(v rows.Value) bool { return len(v.Data) > 0 })
		if first >= 0 && row.Line > t.HeaderEnd {
			margin = min(margin, first)
		}
		return margin > 0
	})
	if err != nil || margin == 0 {
		return err
	}
	t.Margin = margin
	t.Names = t.Names[margin:]
	t.noteEmptyColumns(margin, "left")
	return nil
}

func (t *Table) noteEmptyColumns(n int, side string) {
	t.Notes = append(t.Notes, fmt.Sprintf("left out %s at the %s, without name or value", wording.Count(n, "column"), side))
}

// columnNames joins the header's rows with spaces, or numbers the columns if it has none.
func columnNames(header []Row, width int) []string {
	names := make([]string, width)
	for i := range names {
		var words []string
		for _, row := range header {
			if i < len(row.Cells) && len(row.Cells[i].Data) > 0 {
				words = append(words, row.Cells[i].String())
			}
		}
		if len(header) == 0 {
			words = []string{"column" + strconv.Itoa(i+1)}
		}
		names[i] = strings.Join(slices.Compact(words), " ")
	}
	return names
}
