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
	// Exceptions is the rows that are stored in another way. It holds for all the others.
	Exceptions int `json:"exceptions"`
}

// PatternKind is what a [Pattern] says of a code.
type PatternKind string

// The kinds. Later releases may add others.
const (
	PatternFollows    PatternKind = "follows"    // another column's value fixes it
	PatternNarrowed   PatternKind = "narrowed"   // another column's value leaves it few choices
	PatternNeighbours PatternKind = "neighbours" // it is the same as in the rows around, or close
	PatternCounts     PatternKind = "counts"     // it goes on to the next value with each row
	PatternConstant   PatternKind = "constant"   // it has one value
	PatternFew        PatternKind = "few"        // it has one of 16 values at most
	PatternShared     PatternKind = "shared"     // the column uses another's code table
)

// patternsOf returns, for each of a column's codes, the pattern of the rule that reaches most
// rows, if one does. columnOf gives each field's column.
func patternsOf(catalog *format.Catalog, coding *format.Phrases, columnOf []int) (patterns []Pattern) {
	if coding.Shared {
		patterns = append(patterns, Pattern{Kind: PatternShared, Column: coding.Owner + 1})
	}
	for position, field := range coding.Fields {
		width := bitio.Width(coding.Tables[coding.TableAt(position)].Phrases)
		var best Pattern
		most, left := 0, catalog.Rows
		for _, r := range field.Rules {
			p := Pattern{Kind: kindOf(r, width), Position: position + 1}
			if r.Parent != rule.ByRow && p.Kind != PatternConstant && p.Kind != PatternFew {
				p.Column = columnOf[r.Parent] + 1
			}
			ofResidue := p.Column > len(catalog.Schema.Columns) // which is no column to the user
			if reached := left - r.Exceptions; p.Kind != "" && !ofResidue && reached > most {
				best = p
				most = reached
			}
			left = r.Exceptions
		}
		if 2*most > catalog.Rows {
			best.Exceptions = catalog.Rows - most
			patterns = append(patterns, best)
		}
	}
	return patterns
}

// kindOf returns what a rule says of codes of the given width, or nothing if that is too little to tell.
func kindOf(r rule.Rule, width int) PatternKind {
	const leastSaving, fewWidth = 2, 4 // bits
	byField := r.Parent != rule.ByRow
	oneRange := r.Ranges == 1 && r.Form != rule.Slope
	switch {
	case r.Form == rule.Whole, r.Width > 0 && r.Width > width-leastSaving, oneRange && r.Width > fewWidth:
		return ""
	case oneRange && r.Width == 0:
		return PatternConstant
	case oneRange:
		return PatternFew
	case byField && r.Width == 0:
		return PatternFollows
	case byField:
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
