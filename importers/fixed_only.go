package importers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// selection applies --only to fixed-width records, and counts those that it passes over.
// A nil selection takes them all.
type selection struct {
	conditions []condition
	cells      *flat.Splitter
	cellsOnly  bool

	others int64
	kinds  []otherKind // the first few
}

// condition holds for a record whose part has one of the values, as its cell would show it.
type condition struct {
	column string
	part   int
	values []string
}

// otherKind counts the records that fail a condition with one value.
type otherKind struct {
	condition *condition
	value     string
	count     int64
}

func newSelection(r *fixedReader) (*selection, error) {
	log := r.in.log
	if len(r.in.opt.Only) == 0 {
		return nil, nil
	}
	s := &selection{cells: flat.NewSplitter(&r.shape, r.enc), cellsOnly: r.in.opt.cellsOnly}
	for _, text := range r.in.opt.Only {
		name, value, _ := strings.Cut(text, "=")
		column, err := r.schema.Lookup(name)
		if err != nil {
			return nil, err
		}
		part := r.fields[slices.IndexFunc(r.layout, func(f flat.Field) bool { return f.Column == column })]
		i := slices.IndexFunc(s.conditions, func(c condition) bool { return c.part == part })
		if i < 0 {
			i = len(s.conditions)
			s.conditions = append(s.conditions, condition{column: columnLabel(r.schema.Columns, column), part: part})
		}
		s.conditions[i].values = append(s.conditions[i].values, value)
		log.report.Flags = append(log.report.Flags, "--only", text)
	}
	return s, nil
}

// takes reports whether the record with these cuts meets all conditions.
func (s *selection) takes(cuts [][]byte) bool {
	if s == nil {
		return true
	}
	failed, _ := s.firstFailed(cuts)
	return failed == nil
}

// discards reports whether the other records need not be kept, so that there may be any number in a row.
func (s *selection) discards() bool { return s != nil && s.cellsOnly }

// firstFailed returns a condition that the record does not meet, or nil, and what the record has instead.
func (s *selection) firstFailed(cuts [][]byte) (_ *condition, found []byte) {
	for i := range s.conditions {
		c := &s.conditions[i]
		value, ok := s.cells.Value(c.part, cuts[c.part])
		if !ok {
			return c, fmt.Appendf(nil, `\x%x`, cuts[c.part])
		}
		if !slices.Contains(c.values, string(value)) {
			return c, value
		}
	}
	return nil, nil
}

// count takes note of a record that is passed over.
func (s *selection) count(cuts [][]byte) {
	const shown = 5
	s.others++
	failed, value := s.firstFailed(cuts)
	i := slices.IndexFunc(s.kinds, func(k otherKind) bool { return k.condition == failed && k.value == string(value) })
	switch {
	case i >= 0:
		s.kinds[i].count++
	case len(s.kinds) < shown:
		s.kinds = append(s.kinds, otherKind{failed, string(value), 1})
	}
}

// tell says what was skipped, and warns if that is everything.
func (s *selection) tell(log *journal) error {
	if s == nil || s.others == 0 {
		return nil
	}
	slices.SortStableFunc(s.kinds, func(a, b otherKind) int { return cmp.Compare(b.count, a.count) })
	var phrases []string
	rest := s.others
	for _, k := range s.kinds {
		phrases = append(phrases, fmt.Sprintf("%d with %s=%s", k.count, k.condition.column, wording.Shorten([]byte(k.value), 20)))
		rest -= k.count
	}
	if rest > 0 {
		phrases = append(phrases, fmt.Sprintf("%d more", rest))
	}
	say := log.note // that they are kept is said with the rest of the hidden data
	if s.discards() {
		say = log.leaveOut
	}
	say("--only skipped %s: %s", wording.Count(s.others, "record"), strings.Join(phrases, ", "))
	if log.rows+log.rejected > 0 {
		return nil
	}
	first := s.kinds[0]
	e := rows.Errorf(rows.ErrData, "--only takes no record at all").
		WithHint("A value must be written as its cell shows it, as in %s=%s.", first.condition.column, charset.Printable([]byte(first.value)))
	return log.warn(doubtfulLayouts, e)
}
