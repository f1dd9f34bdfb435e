package dialect

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/record/charset"
)

// LayoutHint is the advice for text that may not be delimited at all.
const LayoutHint = "If these are records of fixed width, pass --layout FILE. zizu layout works one out."

// DoubtFixedWidth returns the doubt, if any, that a text of one column is records
// of fixed width. The head is its start, in the encoding e.
//
// Lines of one length may be a list of codes, and get a note. It takes padding
// within the lines to make a warning. Then their ends may have been trimmed, so
// it is enough that text resumes at one place in each.
func DoubtFixedWidth(head []byte, e *charset.Encoding) *Doubt {
	const (
		fewLines, manyLines = 3, 10
		manyGaps            = 8
	)
	text := e.Decode(nil, head)
	if !bytes.ContainsAny(text, "\r\n") && len(gapsIn(text)) >= manyGaps {
		return warnFixedWidth("it looks like records of fixed width without line ends, but is read as the name of one column")
	}
	lines := wholeLines(text)
	m := measure(lines, e)
	n := len(lines)
	endsAlike := 5*m.ends.most() >= 4*n
	resumesAlike := 5*m.resumes.most() >= 4*n
	aligned := n >= fewLines && 2*m.padded > n && (endsAlike || resumesAlike)
	// The same two spaces after each postcode pad nothing.
	isFilled := endsAlike || len(m.gapWidths) > 1
	switch {
	case aligned && isFilled && !isName(lines[0]):
		return warnFixedWidth("it looks like records of fixed width, but is read as one column under its first line")
	case aligned:
		return &Doubt{Text: "the lines are padded alike, and are read as one column; if they are records of fixed width, pass --layout FILE"}
	case n > manyLines && m.ends.most() == n && m.long == n:
		return &Doubt{Text: "the lines are all of one length, and are read as one column; if they are records of fixed width, pass --layout FILE"}
	}
	return nil
}

func warnFixedWidth(finding string) *Doubt {
	return &Doubt{Kind: "texts that look fixed-width",
		Text: finding + "; pass --layout with a file such as zizu layout writes, or --from csv if it is one column"}
}

// shortLine is the size in bytes below which a line is likelier a name or a code than a record.
const shortLine = 20

// measures says how some lines are laid out.
type measures struct {
	ends, resumes places // where lines end, and where text goes on after a gap
	gapWidths     map[int]bool
	padded, long  int // lines that have a gap, and that are not short
}

func measure(lines [][]byte, e *charset.Encoding) measures {
	m := measures{ends: places{}, resumes: places{}, gapWidths: map[int]bool{}}
	for _, line := range lines {
		if line[0] == '"' {
			continue // a value of CSV
		}
		m.ends.add(line, e)
		if len(line) >= shortLine {
			m.long++
		}
		gaps := gapsIn(line)
		for _, g := range gaps {
			m.resumes.add(line[:g.end], e)
			m.gapWidths[g.spaces] = true
		}
		if len(gaps) > 0 {
			m.padded++
		}
	}
	return m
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
	digits := 0
	for _, c := range string(line) {
		if unicode.IsDigit(c) {
			digits++
		}
	}
	isNumbered := len(line) < shortLine && 2*digits < utf8.RuneCount(line) // as address1 is
	return gapsIn(line) == nil && (digits == 0 || isNumbered)
}

// A gap is a run of spaces with text on both sides.
type gap struct {
	spaces int
	end    int // the offset at which the text goes on
}

func gapsIn(line []byte) (gaps []gap) {
	const shortest = 2
	spaces := 0
	for offset, c := range string(line) {
		if c == ' ' || c == '\u3000' {
			spaces++
			continue
		}
		if spaces >= shortest && offset > spaces {
			gaps = append(gaps, gap{spaces: spaces, end: offset})
		}
		spaces = 0
	}
	return gaps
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
