package infer

import (
	"maps"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// A field shows where it begins in one of these ways:
//
//	Ann·····Taipei····   7·0042王小明
//	Bobby···Hsinchu··· 215·0107李美玲
//	        ^         ^   ^^   ^
//
// Text resumes after padding; a number that is set to the right begins or ends; or the
// class of the characters changes. A run of digits gives weaker signs: see digits.go.

// starts holds the positions at which fields begin, each with any reason to doubt it.
type starts map[int]string

// add keeps the surer of two findings.
func (s starts) add(at int, doubt string) {
	if _, ok := s[at]; !ok || doubt == "" {
		s[at] = doubt
	}
}

// isolate makes one field of the positions from start up to end.
func (s starts) isolate(start, end int, doubt string) {
	for at := start; at < end; at++ {
		delete(s, at)
	}
	s[start] = doubt
	s[end] = ""
}

// fields returns those of a record of the given length.
func (s starts) fields(length int) []Field {
	s[0] = ""
	places := slices.DeleteFunc(slices.Sorted(maps.Keys(s)), func(at int) bool { return at >= length })
	places = append(places[:min(len(places), rows.MaxColumns)], length)
	fields := make([]Field, len(places)-1)
	for i := range fields {
		fields[i] = Field{Start: places[i], Width: places[i+1] - places[i], Doubt: s[places[i]]}
	}
	return fields
}

// An edge counts the rows in which something begins at one position.
type edge struct {
	resumed  int // text, after any blank
	padded   int // of those, after two blanks or more
	far      int // after three or more
	numbers  int // of the resumed, those that begin a number
	touching int // a host's run of Chinese, just where another ends
}

func (g grid) edges() []edge {
	edges := make([]edge, g.width)
	for _, row := range g.rows {
		gap := 0
		for at, c := range row {
			switch {
			case c.inside:
			case c.class == blank:
				gap++
			case gap > 0:
				edges[at].resume(gap, c)
				gap = 0
			case g.host && at > 0 && row[at-1].inside && classOf(c.first) == chinese:
				edges[at].touching++
			}
		}
	}
	return edges
}

func (e *edge) resume(gap int, c cell) {
	e.resumed++
	if gap >= 2 {
		e.padded++
	}
	if gap >= 3 {
		e.far++
	}
	if c.class.isDigit() || c.first == '-' {
		e.numbers++
	}
}

// A survey is a grid with what has been counted in it.
type survey struct {
	grid
	tallies []tally
	edges   []edge
	starts  starts
}

func findStarts(g grid) starts {
	s := survey{grid: g, tallies: g.tallies(), edges: g.edges(), starts: starts{}}
	for at := 1; at < g.width; at++ {
		s.findResumption(at)
		s.findChange(at)
	}
	s.findAlignedNumbers()
	s.findInDigits()
	return s.starts
}

func (s *survey) findResumption(at int) {
	const few = 3
	e := s.edges[at]
	count := len(s.rows)
	filled := s.tallies[at].filled()
	isFresh := most(e.resumed, filled)               // what is here begins here
	isDue := most(e.resumed, s.tallies[at-1][blank]) // padding never goes on past here
	// Two blanks may part the characters of a short name, but not before a number.
	isFrequent := (e.far >= 2 || most(e.numbers, e.resumed)) && 100*e.padded >= count
	isPadded := e.padded > 0 && 2*e.resumed >= filled || isFrequent || e.far > 0 && isDue
	switch {
	case 2*e.touching > count, isPadded && (isFresh || isDue) && e.resumed >= min(few, count):
		s.starts.add(at, "")
	case isPadded:
		s.starts.add(at, "few records have padding before it")
	case isFresh && e.resumed >= min(few, count) && 10*e.resumed >= count:
		s.starts.add(at, "only a single blank comes before it")
	}
}

// usual returns the class of nearly all that is in a column, with zero as a digit, or else blank.
func (t tally) usual() class {
	t[digit] += t[zero]
	t[zero] = 0
	for _, c := range []class{digit, letter, chinese} {
		if most(t[c], t.filled()) {
			return c
		}
	}
	return blank
}

func (s *survey) findChange(at int) {
	before, after := s.tallies[at-1].usual(), s.tallies[at].usual()
	meeting := s.tallies[at].filled() - s.edges[at].resumed
	if before == after || before == blank || after == blank || 2*meeting < len(s.rows) || len(s.rows) < 2 {
		return
	}
	switch {
	case before == chinese || after == chinese:
		s.starts.add(at, "")
	case before == digit:
		s.starts.add(at, "its letters may belong to the digits")
	case !s.isPrefix(at):
		s.starts.add(at, "its digits may belong to the letters")
	}
}

// isPrefix reports whether the letters before the digits at a position begin a code, as in
// an identity number: they are one or two, and more varied than a flag is.
func (s *survey) isPrefix(at int) bool {
	const flagValues = 3
	if at >= 3 && s.tallies[at-2].usual() == letter && s.tallies[at-3].usual() == letter {
		return false
	}
	return s.distinct(at-1) > flagValues
}

// distinct counts the different characters in a column.
func (g grid) distinct(at int) int {
	seen := map[rune]bool{}
	for _, row := range g.rows {
		if row[at].class != blank {
			seen[row[at].first] = true
		}
	}
	return len(seen)
}

// findAlignedNumbers finds the numbers that are set to the right. They begin at
// neighbouring positions, none of which begins a field but the first.
func (s *survey) findAlignedNumbers() {
	lastEnd := 0
	for at := 0; at < s.width; at++ {
		last := s.lastNumberStart(at)
		if last == at {
			continue
		}
		end := s.numberEnd(last)
		if !s.holdsNumbers(at, end) {
			continue
		}
		start := s.numberStart(at, lastEnd)
		s.starts.isolate(start, end, "")
		lastEnd = end
		at = end - 1
	}
}

// numberStart returns where a field begins, given the first position at which a number follows
// a blank. The field before ends no earlier than lastEnd.
func (s *survey) numberStart(at, lastEnd int) int {
	if !slices.ContainsFunc(s.tallies[lastEnd:at], func(t tally) bool { return t.filled() > 0 }) {
		return lastEnd
	}
	// The longest numbers may fill the field, and so follow no blank.
	isForeign := func(row []cell) bool {
		isNumeric := row[at-1].class.isDigit() || row[at-1].first == '-'
		return row[at-1].class != blank && (!isNumeric || row[at].class == blank)
	}
	if s.tallies[at-1].filled() == 0 || slices.ContainsFunc(s.rows, isForeign) {
		return at
	}
	return at - 1
}

// lastNumberStart follows the positions at which numbers begin, from one at which some do.
func (s *survey) lastNumberStart(at int) int {
	if s.edges[at].numbers == 0 && (at > 0 || s.tallies[0].digits() == 0) {
		return at
	}
	for {
		switch {
		case at+1 < s.width && s.edges[at+1].numbers > 0:
			at++
		case at+2 < s.width && s.edges[at+2].numbers > 0 && s.edges[at+2].far > 0: // past a comma, or a length that none has
			at += 2
		default:
			return at
		}
	}
}

// numberEnd returns where the numbers that cover a position end.
func (s *survey) numberEnd(at int) int {
	filled := s.tallies[at].filled()
	for at++; at < s.width; at++ {
		t := s.tallies[at]
		isPoint := most(t[symbol], filled) && at+1 < s.width && most(s.tallies[at+1].digits(), filled)
		if !isPoint && !most(t.digits(), filled) {
			break
		}
	}
	return at
}

// holdsNumbers reports whether nearly all rows have blanks and then a number, or nothing, in a stretch.
func (s *survey) holdsNumbers(start, end int) bool {
	var filled, fitting int
	for _, row := range s.rows {
		cells := row[start:end]
		first := slices.IndexFunc(cells, func(c cell) bool { return c.class != blank })
		if first < 0 {
			continue
		}
		filled++
		if !slices.ContainsFunc(cells[first:], func(c cell) bool { return !c.class.isDigit() && c.class != symbol }) {
			fitting++
		}
	}
	return fitting > 0 && 50*fitting >= 49*filled
}
