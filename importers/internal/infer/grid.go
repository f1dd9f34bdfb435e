package infer

import "slices"

// A grid is some records under one another, with a cell for each position.
type grid struct {
	rows  [][]cell // a short record is filled with blanks
	width int
	host  bool
}

// A cell is a position of a record, and the char that covers it.
type cell struct {
	first  rune
	class  class
	inside bool // the char began at an earlier position
}

// newGrid lays out records, in which numbers are the packed fields.
func (n *inference) newGrid(records []record, numbers []Field) grid {
	g := grid{host: n.decoder.host}
	for _, r := range records {
		row := n.cells(r.raw, numbers)
		g.rows = append(g.rows, row)
		g.width = max(g.width, len(row))
	}
	for i, row := range g.rows {
		g.rows[i] = append(row, make([]cell, g.width-len(row))...)
	}
	return g
}

func (n *inference) cells(raw []byte, numbers []Field) []cell {
	row := make([]cell, 0, len(raw))
	done := 0
	for _, f := range numbers {
		row = n.appendText(row, raw[done:min(f.Start, len(raw))])
		done = min(f.end(), len(raw))
		row = append(row, slices.Repeat([]cell{{class: odd}}, done-len(row))...)
	}
	return n.appendText(row, raw[done:])
}

func (n *inference) appendText(row []cell, raw []byte) []cell {
	chars := n.decoder.split(raw)
	absorbCounts(chars)
	for _, c := range chars {
		row = append(row, cell{first: c.first, class: c.class})
		for i := int32(1); i < c.size && !n.Chars; i++ {
			row = append(row, cell{first: c.first, class: c.class, inside: true})
		}
	}
	return row
}

// A tally counts the classes in one column.
type tally [classes]int

func (t tally) digits() int { return t[zero] + t[digit] }

func (t tally) filled() int {
	sum := 0
	for _, count := range t {
		sum += count
	}
	return sum - t[blank]
}

func (g grid) tallies() []tally {
	tallies := make([]tally, g.width)
	for _, row := range g.rows {
		for at, c := range row {
			tallies[at][c.class]++
		}
	}
	return tallies
}

// most reports whether part is nine tenths of whole, and not nothing.
func most(part, whole int) bool { return part > 0 && 10*part >= 9*whole }
