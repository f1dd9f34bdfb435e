package record

import (
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// Pattern is something that format 2 found in a column, and uses to store it in fewer bits.
type Pattern struct {
	Kind PatternKind `json:"kind"`

	// Position is the code that it is about, from 1 to L, or 0 for the whole column.
	Position int `json:"position"`
	// Column is the other column that it names, counted from 1, or 0 if it names none.
	Column int `json:"column"`
	// Exceptions is the rows for which it does not hold.
	Exceptions int `json:"exceptions"`
}

// PatternKind is what a [Pattern] says of a code.
type PatternKind string

// The kinds. Later releases may add others.
const (
	PatternFollows    PatternKind = "follows"    // another column's value fixes it
	PatternNarrowed   PatternKind = "narrowed"   // another column's value leaves it few choices
	PatternNeighbours PatternKind = "neighbours" // it is the same as in the rows around, or close
	PatternCounts     PatternKind = "counts"     // it goes up by a step with each row
	PatternConstant   PatternKind = "constant"   // it has one value
	PatternFew        PatternKind = "few"        // it has one of a few values
	PatternShared     PatternKind = "shared"     // the column uses another's code table
)

// patternsOf returns the pattern that holds for most rows of each of a column's codes, if
// one does. columnOf gives each field's column.
func patternsOf(catalog *format.Catalog, coding *format.Phrases, columnOf []int) (patterns []Pattern) {
	if coding.Shared {
		patterns = append(patterns, Pattern{Kind: PatternShared, Column: coding.Owner + 1})
	}
	for position, field := range coding.Fields {
		width := bitio.Width(coding.Tables[coding.TableAt(position)].Phrases)
		reached := map[Pattern]int{} // rows, by a pattern with no exceptions
		var best Pattern
		left := catalog.Rows
		for _, r := range field.Rules {
			p := Pattern{Kind: kindOf(r, width), Position: position + 1}
			if r.Parent != rule.ByRow {
				p.Column = columnOf[r.Parent] + 1
			}
			// A parent that is the residue is no column to the user.
			if p.Kind != "" && p.Column <= len(catalog.Schema.Columns) {
				reached[p] += left - r.Exceptions
			}
			if reached[p] > reached[best] {
				best = p
			}
			left = r.Exceptions
		}
		if rows := reached[best]; 2*rows > catalog.Rows {
			best.Exceptions = catalog.Rows - rows
			patterns = append(patterns, best)
		}
	}
	return patterns
}

// kindOf returns what a rule says of codes of the given width, or nothing if that is too little to tell.
func kindOf(r rule.Rule, width int) PatternKind {
	const leastSaving = 2 // bits
	ownParent := r.Parent != rule.ByRow
	switch {
	case r.Form == rule.Whole || r.Width > 0 && r.Width > width-leastSaving:
		return ""
	case r.Ranges == 1 && r.Form != rule.Slope && r.Width == 0:
		return PatternConstant
	case r.Ranges == 1 && r.Form != rule.Slope:
		return PatternFew
	case ownParent && r.Width == 0:
		return PatternFollows
	case ownParent:
		return PatternNarrowed
	case r.Form == rule.Slope && r.Width == 0:
		return PatternCounts
	}
	return PatternNeighbours
}

// columnsOfFields returns the column of each field of format 2.
func columnsOfFields(catalog *format.Catalog) (columnOf []int) {
	for number, c := range catalog.Columns {
		if coding, ok := c.Coding.(*format.Phrases); ok {
			for range coding.Fields {
				columnOf = append(columnOf, number)
			}
		}
	}
	return columnOf
}
