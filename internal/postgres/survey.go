package postgres

import (
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// Typing says which type a loaded column has, and why not the one that it was declared with.
type Typing struct {
	Type string

	// Spelling names the one in which its values are read back, if that is not the server's.
	Spelling string

	// Misfit is the first value that the declared type would have changed, and MisfitRow
	// its row. That is 0 if the type is the declared one, or if there is none to match.
	Misfit    rows.Value
	MisfitRow int64

	Unmatched bool // no type here stands for the declared one

	// Kinds lists those of the values, if some of them will come back as text though they are not.
	Kinds []rows.Kind
}

// A survey follows a column's values, and strikes out each type that would change one.
// Declared as NUMERIC(4,1), a column begins with numeric(4,1), numeric, text, and the types of
// the other kinds. The text "1.5" leaves the first three, "1.25" two, and "007" only text.
type survey struct {
	declared []sqlType // that are left
	byKind   []sqlType
	typing   Typing

	kinds     [rows.Blob + 1]bool // that have been seen
	plainText bool                // text is the only type left, so a text value decides nothing
}

func (c *conn) newSurvey(column Column) survey {
	s := survey{declared: c.typesFor(column.Type, column.Native)}
	s.typing.Unmatched = column.Type != "" && s.declared == nil
	// The last is for numbers that no type gives back as they are. They keep their
	// digits in it as they would in text, and can still be added up.
	digits := sqlType{name: "numeric", keeps: func(v rows.Value) bool {
		return (v.Kind == rows.Integer || v.Kind == rows.Real) && isDecimal(v.Data)
	}}
	reals := realType("double precision", 64)
	s.byKind = []sqlType{textType(), integerType("bigint", 64), reals, blobType(), numbersType("numeric", isDecimal), digits}
	return s
}

// add takes a value that is not NULL.
func (s *survey) add(v rows.Value, row int64) {
	if s.plainText && v.Kind == rows.Text {
		return
	}
	s.kinds[v.Kind] = true
	changes := func(t sqlType) bool { return !t.keeps(v) }
	s.byKind = slices.DeleteFunc(s.byKind, changes)
	if len(s.declared) > 0 {
		s.declared = slices.DeleteFunc(s.declared, changes)
		if len(s.declared) == 0 {
			s.typing.Misfit = rows.Value{Kind: v.Kind, Data: slices.Clone(v.Data)}
			s.typing.MisfitRow = row
		}
	}
	s.plainText = s.kinds[rows.Text] && len(s.declared) == 0 && len(s.byKind) <= 1
}

// best returns the closest of the types that are left, or else text.
func (s *survey) best() sqlType {
	return slices.Concat(s.declared, s.byKind, []sqlType{textType()})[0]
}

// result says what it means for the column to have the chosen type.
func (s *survey) result(chosen sqlType) Typing {
	t := s.typing
	t.Type = chosen.name
	if chosen.spelling != nil {
		t.Spelling = chosen.spelling.name
		return t
	}
	var kinds []rows.Kind
	for kind, seen := range s.kinds {
		if seen {
			kinds = append(kinds, rows.Kind(kind))
		}
	}
	comesAsText := t.Type == textName || t.Type == "numeric"
	if comesAsText && slices.ContainsFunc(kinds, func(k rows.Kind) bool { return k != rows.Text }) {
		t.Kinds = kinds
	}
	return t
}
