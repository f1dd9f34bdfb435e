package sqlitedb

import (
	"slices"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// Statement is what the words of a query tell of how it compares values. The driver
// shows a virtual table the value with which a column is compared, but not its
// collation or affinity, on which the answer depends too.
type Statement struct {
	// IsSelect is false if it is plainly something else, or several statements.
	IsSelect bool

	// Collates is set if it names a collation. Otherwise all text is compared byte by byte.
	Collates bool

	// Literal is set if all that it tests for equality has a literal on the right. Then
	// only the column's own affinity applies.
	Literal bool

	// OuterJoin is set if it may have one. Then a virtual table must let SQLite test LIKE and
	// GLOB again, or SQLite applies an ON like a WHERE and loses the rows without a partner.
	OuterJoin bool

	// guarded is the query with "* 1" after each IN that has a subquery. That changes no
	// result, but keeps SQLite from handing a virtual table the subquery's values one by
	// one, after which it would compare them without their own affinity and collation.
	guarded string
}

// A word is a token in lower case, and the offset of its end.
type word struct {
	text string
	end  int
}

type words []word

// is reports whether there is a word i, and it is one of the given.
func (w words) is(i int, texts ...string) bool {
	return 0 <= i && i < len(w) && slices.Contains(texts, w[i].text)
}

// ReadStatement looks through a query.
func ReadStatement(query string) Statement {
	query = trimEnd(query)
	var w words
	for token, end := range tokens(query) {
		w = append(w, word{Fold(token), end})
	}
	s := Statement{IsSelect: w.is(0, "select", "with", "values"), Literal: true}
	var guards []int
	for i := range w {
		switch w[i].text {
		case ";":
			s.IsSelect = false
		case "collate":
			s.Collates = true
			s.Literal = false
		case "left", "right", "full":
			s.OuterJoin = true
		case "using", "natural":
			s.Literal = false
		case "=":
			s.Literal = s.Literal && (w.is(i-1, "<", ">", "!") || w.is(i+1, "=") || w.isLiteral(i+1))
		case "in":
			if last, ok := w.subqueryEnd(i + 1); ok {
				guards = append(guards, w[last].end)
			}
		}
	}
	slices.Sort(guards)
	s.guarded = query
	for _, at := range slices.Backward(guards) {
		s.guarded = s.guarded[:at] + " * 1 " + s.guarded[at:]
	}
	return s
}

// isLiteral reports whether an expression that begins at word i has no affinity for sure.
func (w words) isLiteral(i int) bool {
	if i >= len(w) {
		return false
	}
	if w[i].text[0] == '\'' {
		return !w.is(i+1, ".") // or else it names a table
	}
	return strings.ContainsAny(w[i].text[:1], "0123456789.+-")
}

// subqueryEnd returns the last word of the right side of an IN, which begins at word i,
// unless that is a plain list of values.
func (w words) subqueryEnd(i int) (last int, ok bool) {
	if w.is(i, "(") && !w.is(i+1, "select", "with", "values", "(") {
		return 0, false
	}
	for depth := 0; i < len(w); i++ {
		if w.is(i, "(") {
			depth++
		} else if w.is(i, ")") {
			depth--
		}
		if depth == 0 && !w.is(i, ".") && !w.is(i+1, ".", "(") { // a table may be main.t or json_each(…)
			return i, true
		}
	}
	return 0, false
}

// Select is [Source.Query] for virtual tables.
func (s *Source) Select(query string) (*Cursor, error) {
	// Names and errors come from the query as it was written.
	columns, err := s.conn.ColumnInfo(query)
	if err != nil {
		return nil, s.explain(err, rows.ErrOption)
	}
	c, err := s.Query(ReadStatement(query).guarded)
	if err != nil {
		return nil, err
	}
	for i, column := range columns {
		c.schema.Columns[i].Name = column.Name
	}
	return c, nil
}
