// Package rule stores a field, which is one code of every row, as format 2 does: as
// short offsets from what a parent has already said.
//
// A parent is the row's number, or another field's code in the same row. A rule
// divides the parent's values into ranges, and gives each range a base or a list:
//
//	code = base[range] + offset        or        code = list[range][offset]
//
// Say that the addresses of town 0 have the codes 0 to 3, and those of town 1 have 4
// to 7, and 900. With the town as parent and the bases 0 and 4, an offset of two bits
// reaches all of them but 900. A row that a rule does not reach is an exception, and
// passes to the field's next rule, which has a wider offset or another parent. The
// last rule reaches every row that is left.
//
// The record holds an offset's lowest bits. Each rule keeps its further bits in an
// array, in which a row's place is the number of exceptions before it.
package rule

import (
	"github.com/zizu-records/zizu/record/internal/bitio"
)

// Form is how a rule turns an offset into a code. The numbers are stored in files.
type Form uint8

// The forms.
const (
	Whole Form = iota // the offset is the code
	Base              // the range's base + the offset
	Slope             // the same + the parent's value − how many values it can have
	List              // the entry at the offset in the range's list
)

// ByRow is the parent whose value is a row's place among those that reach the rule.
const ByRow = -1

// The limits of the format.
const (
	MaxRules     = 8  // of a field
	MaxDepth     = 16 // parents above a field
	MaxListWidth = 16
	maxWidth     = 32
)

// Rule is what the catalog says of a rule.
type Rule struct {
	Form       Form
	Width      int // of the offset, and no less than that of the rule before
	Parent     int // a field's number, or ByRow; always that for Whole
	Ranges     int // none for Whole
	Exceptions int // none for the last rule
}

// Field is what the catalog says of a field.
type Field struct {
	Rules []Rule
	Width int // in the record, which is no more than the first rule's

	// Bytes is the size of the field's share of the rules section, which begins with a head.
	Bytes, HeadBytes int
}

// Plain returns a field whose codes lie whole in the record.
func Plain(width int) Field {
	return Field{Rules: []Rule{{Form: Whole, Width: width, Parent: ByRow}}, Width: width}
}

// IsPlain reports whether the field's codes lie whole in the record.
func (f *Field) IsPlain() bool {
	return len(f.Rules) == 1 && f.Rules[0].Form == Whole && f.Rules[0].Width == f.Width
}

// Marshal writes the field's entry in the catalog.
func (f *Field) Marshal(w *bitio.Writer) {
	w.Number(f.Width)
	w.Number(len(f.Rules) - 1)
	width := f.Width
	for i, r := range f.Rules {
		w.Write(uint64(r.Form), 2)
		w.Number(r.Width - width)
		width = r.Width
		if r.Form != Whole {
			w.Number(r.Parent + 1)
			w.Number(r.Ranges - 1)
		}
		if i < len(f.Rules)-1 {
			w.Number(r.Exceptions - 1)
		}
	}
	w.Number(f.HeadBytes)
	w.Number(f.Bytes - f.HeadBytes)
}

// ReadField reads what Marshal wrote. Its parents are checked by [Levels].
func ReadField(r *bitio.Reader, rows, maxBytes int) Field {
	f := Field{Width: r.Number(maxWidth)}
	f.Rules = make([]Rule, r.Number(MaxRules-1)+1)
	width := f.Width
	for i := range f.Rules {
		rule := Rule{Form: Form(r.Read(2)), Parent: ByRow}
		width += r.Number(maxWidth - width)
		rule.Width = width
		if rule.Form != Whole {
			rule.Parent = r.Number(1<<32) - 1
			rule.Ranges = r.Number(1<<32-2) + 1
		}
		if rule.Form == List && width > MaxListWidth {
			r.Fail()
		}
		if i < len(f.Rules)-1 {
			rule.Exceptions = r.Number(rows-1) + 1
			rows = rule.Exceptions
		}
		f.Rules[i] = rule
	}
	f.HeadBytes = r.Number(maxBytes)
	f.Bytes = f.HeadBytes + r.Number(maxBytes-f.HeadBytes)
	return f
}

// Levels returns the fields' numbers by the longest line of parents above them. It reports
// false if a parent is missing, or a line is longer than MaxDepth, as a circle is.
func Levels(fields []Field) (levels [][]int, ok bool) {
	depths := make([]int, len(fields))
	for changed := true; changed; {
		changed = false
		for number, f := range fields {
			for _, r := range f.Rules {
				if r.Parent >= len(fields) || depths[number] > MaxDepth {
					return nil, false
				}
				if r.Parent != ByRow && depths[r.Parent] >= depths[number] {
					depths[number] = depths[r.Parent] + 1
					changed = true
				}
			}
		}
	}
	for number, depth := range depths {
		for len(levels) <= depth {
			levels = append(levels, nil)
		}
		levels[depth] = append(levels[depth], number)
	}
	return levels, true
}
