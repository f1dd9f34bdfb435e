package dialect

import (
	"bytes"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/record/charset"
)

// LayoutHint is the advice for text that may not be delimited at all.
const LayoutHint = "If these are records of fixed width, pass --layout FILE."

// DoubtFixedWidth returns the doubt, if any, that a text of one column is records
// of fixed width. The head is its start, in the encoding e.
//
// Lines of one length may be a list of codes, and get a note. It takes padding
// within the lines to make a warning. Then their ends may have been trimmed, so
// it is enough that text resumes at one place in each.
func DoubtFixedWidth(head []byte, e *charset.Encoding) *Doubt {
	const fewLines, manyLines, shortLine = 3, 10, 20
	// Each place is counted in bytes and in characters, since a layout may count either.
	type place struct {
		inChars bool
		offset  int
	}
	ends := map[place]int{}
	starts := map[place]int{}
	count := func(places map[place]int, before []byte) {
		encoded, _ := e.Encode(nil, before) // it was decoded from e
		places[place{false, len(encoded)}]++
		places[place{true, utf8.RuneCount(before)}]++
	}
	lines, padded, long := 0, 0, 0
	for line := range textio.Lines(e.Decode(nil, head)) {
		text := bytes.TrimRight(line, "\r\n")
		if len(text) == 0 || len(text) == len(line) && lines >= fewLines { // blank, or cut short
			continue
		}
		lines++
		count(ends, text)
		if len(text) >= shortLine {
			long++
		}
		resumes := afterPadding(text)
		for _, offset := range resumes {
			count(starts, text[:offset])
		}
		padded += min(len(resumes), 1)
	}
	most := func(places map[place]int) int { return slices.Max(append(slices.Collect(maps.Values(places)), 0)) }
	nearlyAll := func(n int) bool { return 5*n >= 4*lines }
	switch {
	case lines >= fewLines && 2*padded > lines && (nearlyAll(most(ends)) || nearlyAll(most(starts))):
		return &Doubt{Kind: "texts that look fixed-width", Text: "it looks like records of fixed width, but is read as one column under its first line; " +
			"pass --layout with a CSV file that has the header column,start,length, or --from csv if it is one column"}
	case lines > manyLines && most(ends) == lines && long == lines:
		return &Doubt{Text: "the lines are all of one length, and are read as one column; if they are records of fixed width, pass --layout FILE"}
	}
	return nil
}

// afterPadding returns the places where text goes on after a run of spaces.
func afterPadding(line []byte) (offsets []int) {
	const run = 2
	spaces := 0
	for offset, c := range string(line) {
		if c == ' ' || c == '\u3000' {
			spaces++
			continue
		}
		if spaces >= run && offset > spaces {
			offsets = append(offsets, offset)
		}
		spaces = 0
	}
	return offsets
}
