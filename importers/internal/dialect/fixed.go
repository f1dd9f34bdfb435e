package dialect

import (
	"bytes"
	"unicode"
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
	lines := wholeLines(e.Decode(nil, head))
	var (
		ends, starts = places{}, places{}
		padded, long int
	)
	for _, line := range lines {
		if line[0] == '"' {
			continue // a value of CSV
		}
		ends.add(line, e)
		if len(line) >= shortLine {
			long++
		}
		resumes := afterPadding(line)
		for _, offset := range resumes {
			starts.add(line[:offset], e)
		}
		padded += min(len(resumes), 1)
	}
	n := len(lines)
	aligned := n >= fewLines && 2*padded > n && 5*max(ends.most(), starts.most()) >= 4*n
	switch {
	case aligned && !isName(lines[0]):
		return &Doubt{Kind: "texts that look fixed-width", Text: "it looks like records of fixed width, but is read as one column under its first line; " +
			"pass --layout with a CSV file that has the header column,start,length, or --from csv if it is one column"}
	case aligned:
		return &Doubt{Text: "the lines are padded alike, and are read as one column; if they are records of fixed width, pass --layout FILE"}
	case n > manyLines && ends.most() == n && long == n:
		return &Doubt{Text: "the lines are all of one length, and are read as one column; if they are records of fixed width, pass --layout FILE"}
	}
	return nil
}

// wholeLines returns the lines of head that are not blank, and not cut short, without their ends.
func wholeLines(head []byte) [][]byte {
	var lines [][]byte
	for line := range textio.Lines(head[:bytes.LastIndexAny(head, "\r\n")+1]) {
		text := bytes.TrimRight(line, "\r\n")
		if len(text) > 0 {
			lines = append(lines, text)
		}
	}
	return lines
}

// isName reports whether a first line could name a single column.
func isName(line []byte) bool {
	return afterPadding(line) == nil && !bytes.ContainsFunc(line, unicode.IsDigit)
}

// afterPadding returns the offsets at which text goes on after a run of spaces.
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

// places counts the lines that have something at each place. A place is measured
// both in bytes and in characters, since a layout may count either.
type places map[place]int

type place struct {
	inChars bool
	offset  int
}

// add counts the place that follows the text before, which was decoded from e.
func (p places) add(before []byte, e *charset.Encoding) {
	encoded, _ := e.Encode(nil, before) // what was decoded can be encoded
	p[place{offset: len(encoded)}]++
	p[place{offset: utf8.RuneCount(before), inChars: true}]++
}

// most returns the highest count.
func (p places) most() (n int) {
	for _, count := range p {
		n = max(n, count)
	}
	return n
}
