package infer

import (
	"bytes"
	"slices"
	"strings"
)

// This file finds the records that are not rows of the table. They have words where the
// rows have digits, or the other way round, or they lack most of the fields.

const (
	maxHeader = 8 // records
	fewRows   = 3 // fewer have no shape in common
)

// chooseRecords drops the records of another shape from the sample. If a code
// marks the usual ones, the layout will be for those alone.
func (n *inference) chooseRecords() {
	g := n.newGrid(n.sample, nil)
	n.Code = findCode(g)
	n.code = n.ruler.Code(n.Code)
	if n.Code == "" {
		n.dropEnds(g)
	}
	n.sample = slices.DeleteFunc(n.sample, func(r record) bool { return !bytes.HasPrefix(r.raw, n.code) })
}

// dropEnds drops a header and a trailer that differ from the records between them.
func (n *inference) dropEnds(g grid) {
	last := len(g.rows) - 1
	if last <= fewRows {
		return
	}
	first := min(maxHeader, len(g.rows)/3)
	s := shapeOf(g.rows[first:last], g.width)
	headers := 0
	for headers < first && s.rejects(g.rows[headers]) {
		headers++
	}
	if headers > 0 {
		n.warn("the text seems to begin with a title or a header, which --skip-rows %d leaves out", n.sample[headers-1].number)
	}
	if s.rejects(g.rows[last]) {
		n.warn("the last record, number %d, looks like a trailer and not like a row", n.sample[last].number)
		n.sample = n.sample[:last]
	}
	n.sample = n.sample[headers:]
}

// A shape is what nearly all of some records have in each column.
type shape struct {
	tallies []tally
	rows    int
}

func shapeOf(rows [][]cell, width int) shape {
	return shape{grid{rows: rows, width: width}.tallies(), len(rows)}
}

// rejects reports whether a row has another shape.
func (s shape) rejects(row []cell) bool {
	const fewClashes = 3
	var clashes, needed, lacking int
	for at, t := range s.tallies {
		c := row[at].class
		if most(t.digits(), s.rows) && c.isWord() || most(t[letter]+t[chinese], s.rows) && c.isDigit() {
			clashes++
		}
		if most(t.filled(), s.rows) {
			needed++
			if c == blank || c == symbol && t[symbol] == 0 { // as in a line of dashes
				lacking++
			}
		}
	}
	return clashes >= fewClashes || lacking >= fewClashes && 2*lacking > needed
}

// findCode returns the code that begins the most frequent kind of record, if all that
// begin with another have another shape.
func findCode(g grid) string {
	const longest, mostKinds = 4, 12
	for width := 1; width <= min(longest, g.width-1); width++ {
		codes, groups := groupByCode(g, width)
		if len(codes) == 1 {
			continue
		}
		usual := slices.MaxFunc(codes, func(a, b string) int { return len(groups[a]) - len(groups[b]) })
		if len(codes) > mostKinds || len(groups[usual]) < fewRows || !areCodes(codes) {
			return ""
		}
		s := shapeOf(groups[usual], g.width)
		if !slices.ContainsFunc(codes, func(code string) bool { return code != usual && !s.rejectsMost(groups[code]) }) {
			return usual
		}
	}
	return ""
}

// groupByCode sorts the rows by their first cells, and lists the codes as they first come.
func groupByCode(g grid, width int) (codes []string, groups map[string][][]cell) {
	groups = map[string][][]cell{}
	for _, row := range g.rows {
		code := spell(row[:width])
		if groups[code] == nil {
			codes = append(codes, code)
		}
		groups[code] = append(groups[code], row)
	}
	return codes, groups
}

func spell(cells []cell) string {
	var text []rune
	for _, c := range cells {
		if !c.inside {
			text = append(text, c.first)
		}
	}
	return string(text)
}

// areCodes reports whether all begin with a letter, or all with a digit. A header above numbered rows has no code.
func areCodes(codes []string) bool {
	beginIn := func(alphabet string) bool {
		return !slices.ContainsFunc(codes, func(code string) bool { return strings.IndexAny(code, alphabet) != 0 })
	}
	return beginIn("0123456789") || beginIn("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
}

func (s shape) rejectsMost(rows [][]cell) bool {
	rejected := 0
	for _, row := range rows {
		if s.rejects(row) {
			rejected++
		}
	}
	return most(rejected, len(rows))
}
