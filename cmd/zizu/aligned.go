package main

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/zizu-records/zizu/record/rows"
)

// printAligned prints rows for a person to read. A long result comes in pages, each with
// its own heading and widths, so that it needs little memory and begins to show soon.
func (t *terminal) printAligned(r rows.Reader) error {
	p := newPage(r.Schema())
	total := 0
	for row, err := range rows.All(r) {
		if err != nil {
			return err
		}
		if p.full() {
			if _, err := io.WriteString(t.out, p.String()+"\n"); err != nil {
				return err
			}
			p = newPage(r.Schema())
		}
		p.add(row)
		total++
	}
	if _, err := io.WriteString(t.out, p.String()); err != nil {
		return err
	}
	t.say("%s", count(total, "row"))
	return nil
}

// A page is a heading and rows, as printable text.
type page struct {
	lines  [][]string
	widths []int
	align  []byte // to the right, until a column has more than numbers
}

func newPage(s *rows.Schema) *page {
	p := &page{widths: make([]int, len(s.Columns))}
	p.align = bytes.Repeat([]byte("r"), len(s.Columns))
	p.addLine(s.Names())
	return p
}

func (p *page) add(row rows.Row) {
	cells := row.Strings()
	for i, v := range row.Values {
		switch v.Kind {
		case rows.Null:
			cells[i] = "NULL"
		case rows.Blob:
			cells[i] = fmt.Sprintf(`\x%x`, v.Data)
			p.align[i] = 'l'
		case rows.Text:
			p.align[i] = 'l'
		}
	}
	p.addLine(cells)
}

func (p *page) addLine(cells []string) {
	for i, cell := range cells {
		cells[i] = printable(cell)
		p.widths[i] = max(p.widths[i], runewidth.StringWidth(cells[i]))
	}
	p.lines = append(p.lines, cells)
}

func (p *page) full() bool {
	const mostRows, mostSpaces = 1000, 1 << 20 // one huge value pads every line
	return len(p.lines) > mostRows || len(p.lines) > 1 && len(p.lines)*slices.Max(p.widths) > mostSpaces
}

func (p *page) String() string {
	rule := make([]string, len(p.widths))
	for i, width := range p.widths {
		rule[i] = strings.Repeat("-", width)
	}
	return table(string(p.align), slices.Insert(p.lines, 1, rule))
}
