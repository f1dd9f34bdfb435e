// Package copybook finds the fields of a record in its COBOL description.
//
// It works in three steps: source.go turns lines into words, entry.go turns those
// into entries, and this file nests the entries and gives each field its place.
// Whatever could move a field, and is not understood, is an error.
package copybook

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/internal/flat/number"
)

// Record is what a copybook describes.
type Record struct {
	Fields []Field // in the order of their places, without the fillers
	Length int
	Notes  []string // on the choices that were made
}

// Field is an elementary item, or one occurrence of it.
type Field struct {
	Name         string
	Start, Width int // in bytes, from 0
	Graphic      bool
	Number       number.Format // zero for text
	Digits       int           // of a number's picture
}

// Options gives the limits of a record, and helps to choose among several.
type Options struct {
	MaxFields, MaxLength int

	// Wanted is the name of a field. Of several records, the first that has it is taken.
	Wanted string
}

// Error is a fault in a copybook, or something in it that is not supported.
type Error struct {
	Line int
	What string
	Hint string // may be empty
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.What) }

func errorAt(line int, format string, args ...any) *Error {
	return &Error{Line: line, What: fmt.Sprintf(format, args...)}
}

// Sniff reports whether text has a picture clause, as every copybook has.
func Sniff(text string) bool {
	return regexp.MustCompile(`(?i)(^|\s)PIC(TURE)?\s`).MatchString(text)
}

// Parse reads a copybook in fixed or free form. Its error is an [*Error].
func Parse(text string, o Options) (Record, error) {
	lines := splitLines(text)
	fixed := looksFixed(lines)
	record, err := parse(lines, fixed, o)
	if err == nil {
		return record, nil
	}
	record, otherErr := parse(lines, !fixed, o)
	switch {
	case otherErr == nil:
		return record, nil
	case otherErr.Line > err.Line: // the form that got further is the right one
		return Record{}, otherErr
	}
	return Record{}, err
}

func parse(lines []string, fixed bool, o Options) (Record, *Error) {
	words, err := scan(lines, fixed)
	if err != nil {
		return Record{}, err
	}
	entries, err := parseEntries(words)
	if err != nil {
		return Record{}, err
	}
	records, err := nest(entries)
	if err != nil {
		return Record{}, err
	}
	p := &placer{Options: o}
	for _, record := range records {
		if err := p.measure(record); err != nil {
			return Record{}, err
		}
		p.Length = max(p.Length, record.span())
	}
	chosen := records[max(0, slices.IndexFunc(records, func(e *entry) bool { return e.has(o.Wanted) }))]
	if err := p.place(chosen, 0, ""); err != nil {
		return Record{}, err
	}
	if len(p.Fields) == 0 {
		return Record{}, errorAt(chosen.line, "the record has no field but FILLER")
	}
	p.qualifyNames()
	p.noteChoices(records, chosen)
	return p.Record, nil
}

// nest puts each entry under its group, and returns the records. A copybook that
// begins below level 01 leaves that line to its program, and is one record.
func nest(entries []*entry) (records []*entry, _ *Error) {
	if len(entries) == 0 {
		return nil, errorAt(1, "it describes no field")
	}
	if entries[0].level != 1 {
		entries = slices.Insert(entries, 0, &entry{level: 1, line: entries[0].line})
	}
	var group *entry
	for _, e := range entries {
		for group != nil && group.level >= e.level {
			group = group.parent
		}
		e.parent = group
		switch {
		case group == nil:
			records = append(records, e)
		case group.picture != nil:
			return nil, errorAt(e.line, "%s lies under %s, which has a PICTURE and so is no group", e.label(), group.label())
		default:
			group.children = append(group.children, e)
			e.usage = cmp.Or(e.usage, group.usage)
			if !e.signGiven {
				e.sign = group.sign
			}
		}
		group = e
	}
	return records, nil
}

// has reports whether e or anything under it is called name.
func (e *entry) has(name string) bool {
	return name != "" && e.name == name || slices.ContainsFunc(e.children, func(child *entry) bool { return child.has(name) })
}

// span returns the bytes that all occurrences of a measured entry take.
func (e *entry) span() int { return e.width * max(e.occurs, 1) }

// placer lays out one record.
type placer struct {
	Options
	Record
	entries []*entry // of each field
}

// measure sets the width of e and of all under it, and their offsets in their groups.
func (p *placer) measure(e *entry) *Error {
	if len(e.children) == 0 {
		if err := e.settleField(); err != nil {
			return err
		}
	}
	offset := 0
	described := map[string]bool{} // the names of what lies at offset
	for _, child := range e.children {
		if err := p.measure(child); err != nil {
			return err
		}
		if child.redefines == "" {
			offset = e.width
			described = map[string]bool{}
			e.hasFields = e.hasFields || child.hasFields
		} else if !described[strings.ToUpper(child.redefines)] {
			return errorAt(child.line, "%s REDEFINES %s, which does not come just before it", child.label(), child.redefines)
		}
		described[strings.ToUpper(child.label())] = true
		child.offset = offset
		e.width = max(e.width, child.offset+child.span())
		if e.width > p.MaxLength {
			break
		}
	}
	if e.width > p.MaxLength/max(e.occurs, 1) {
		return errorAt(e.line, "%s is longer than %d MiB, which is the limit", e.label(), p.MaxLength>>20)
	}
	return nil
}

// place adds the fields of e, which begins at start. The subscripts are those of the tables around it.
func (p *placer) place(e *entry, start int, subscripts string) *Error {
	if !e.hasFields {
		return nil
	}
	if e.occurs == 0 {
		return p.placeOnce(e, start, subscripts)
	}
	for i := range e.occurs {
		if err := p.placeOnce(e, start+i*e.width, subscripts+"_"+strconv.Itoa(i+1)); err != nil {
			return err
		}
	}
	return nil
}

func (p *placer) placeOnce(e *entry, start int, subscripts string) *Error {
	for _, child := range e.children {
		if child.redefines != "" {
			continue
		}
		if err := p.place(child, start+child.offset, subscripts); err != nil {
			return err
		}
	}
	if len(e.children) > 0 {
		return nil
	}
	if len(p.Fields) == p.MaxFields {
		return errorAt(e.line, "with %s there are more than %d columns, which is the limit", e.label(), p.MaxFields)
	}
	field := e.field
	field.Name = e.name + subscripts
	field.Start = start
	field.Width = e.width
	p.Fields = append(p.Fields, field)
	p.entries = append(p.entries, e)
	return nil
}

// qualifyNames puts their groups' names before those that are repeated, as in HOME.CITY,
// going up until they differ or have no more groups.
func (p *placer) qualifyNames() {
	groups := make([]*entry, len(p.Fields))
	for i, e := range p.entries {
		groups[i] = e.namedGroup()
	}
	for changed := true; changed; {
		changed = false
		uses := map[string]int{}
		for _, f := range p.Fields {
			uses[strings.ToUpper(f.Name)]++
		}
		for i, group := range groups {
			f := &p.Fields[i]
			if group != nil && uses[strings.ToUpper(f.Name)] > 1 {
				f.Name = group.name + "." + f.Name
				groups[i] = group.namedGroup()
				changed = true
			}
		}
	}
}

func (e *entry) namedGroup() *entry {
	group := e.parent
	for group != nil && group.name == "" {
		group = group.parent
	}
	return group
}

func (p *placer) noteChoices(records []*entry, chosen *entry) {
	if len(records) > 1 {
		p.note(chosen, "of %d records, %s is read", len(records), chosen.label())
	}
	p.noteWithin(chosen)
}

func (p *placer) noteWithin(e *entry) {
	if e.field.Number.Usage == number.Binary && e.field.Digits <= 2 {
		p.note(e, "%s takes 2 bytes, as on an IBM host; some other compilers give it 1", e.label())
	}
	for _, child := range e.children {
		if child.redefines == "" {
			p.noteWithin(child)
		} else {
			p.note(child, "%s REDEFINES %s; only the first description is read", child.label(), child.redefines)
		}
	}
}

func (p *placer) note(e *entry, format string, args ...any) {
	p.Notes = append(p.Notes, errorAt(e.line, format, args...).Error())
}
