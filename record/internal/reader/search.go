package reader

import (
	"bytes"
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/internal/constituent"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/pattern"
	"github.com/zizu-records/zizu/record/rows"
)

// Search finds the rows whose value matches a pattern, a step at a time.
//
// With no index to use, it narrows each run of rows down in three stages, of which any
// may be left out: by their first codes, by a sieve, and by reading their values.
type Search struct {
	column  *Column
	pattern pattern.Pattern

	next  int // the first row not yet searched
	found []int

	decoder    decoder // nil until a scan has begun
	run        codes.Run
	firstField codes.Field
	firstCodes codeSet // with which a match could begin; nil for any
	sieve      *sieve  // nil until it is needed
	value      []byte
}

// Search begins a search.
func (c *Column) Search(p pattern.Pattern) *Search { return &Search{column: c, pattern: p} }

// Done reports whether all rows have been searched.
func (s *Search) Done() bool { return s.next >= s.column.table.Catalog.Rows }

// Step returns the next matches, if any, in ascending order. They are valid until the next step.
func (s *Search) Step() ([]int, error) {
	const stepRows = 1 << 12
	s.found = s.found[:0]
	if index := s.column.index; index != nil && s.pattern.Ordered() && s.decoder == nil {
		err := s.useIndex(index)
		if damage, ok := errors.AsType[*page.Damage](err); !ok || damage.Section != index.Section.Name {
			return s.found, err
		}
		s.found = s.found[:0] // a scan needs no index
	}
	if s.decoder == nil {
		if err := s.beginScan(); err != nil || s.Done() {
			return nil, err
		}
	}
	err := s.scan(min(stepRows, s.column.table.Catalog.Rows-s.next))
	return s.found, err
}

func (s *Search) beginScan() (err error) {
	if s.decoder, err = s.column.decoder(); err != nil {
		return err
	}
	if !s.spellable() {
		s.next = s.column.table.Catalog.Rows
		return nil
	}
	if s.pattern.Ordered() {
		s.firstField, s.firstCodes, err = s.decoder.firstCodes(s.storedForms(), s.pattern.Place == pattern.Start)
	}
	return err
}

// spellable reports false if the column lacks a character that every match has. Text that
// is not UTF-8 proves nothing, since its bytes may be parts of the column's characters.
func (s *Search) spellable() bool {
	if s.pattern.IgnoreCase || !utf8.Valid(s.pattern.Text) {
		return true
	}
	letters := alphabetOf(s.decoder).Letters()
	return !bytes.ContainsFunc(s.pattern.Text, func(c rune) bool { return letters.Of(c) < 0 })
}

func (s *Search) useIndex(index *constituent.Index) error {
	lo, hi, err := index.Find(constituent.Key{Null: s.pattern.Null, Data: s.pattern.Text}, s.pattern.Place == pattern.Start)
	if err != nil {
		return err
	}
	for entry := lo; entry < hi; entry++ {
		row, err := index.Row(entry)
		if err != nil {
			return err
		}
		s.found = append(s.found, row)
	}
	slices.Sort(s.found)
	s.next = index.Rows
	return nil
}

// storedForms returns each form in which the wanted value could be stored.
func (s *Search) storedForms() [][]byte {
	if s.pattern.Null {
		return [][]byte{{format.Tag(rows.Null)}}
	}
	text := s.pattern.Text
	if s.pattern.Place == pattern.Start {
		text = wholeChars(text)
	}
	forms := [][]byte{text}
	for _, kind := range []rows.Kind{rows.Text, rows.Integer, rows.Real, rows.Blob} {
		forms = append(forms, append([]byte{format.Tag(kind)}, text...))
	}
	return forms
}

// wholeChars drops the last bytes of text if they could be the start of a character.
func wholeChars(text []byte) []byte {
	end := 0
	for pos := 0; pos < len(text); {
		c, size := chars.Next(text[pos:])
		pos += size
		if c < chars.Byte {
			end = pos
		}
	}
	return text[:end]
}

// scan searches the next n rows. Until its end, found counts from the first of them.
func (s *Search) scan(n int) error {
	s.run.Reset(&s.column.table.Records, s.next, n)
	if err := s.chooseCandidates(); err != nil {
		return err
	}
	exact, err := s.sift()
	if err == nil && !exact {
		err = s.readCandidates()
	}
	for i := range s.found {
		s.found[i] += s.next
	}
	s.next += n
	return err
}

func (s *Search) chooseCandidates() error {
	if s.firstCodes == nil {
		for i := range s.run.Rows {
			s.found = append(s.found, i)
		}
		return nil
	}
	first, err := s.run.Codes(&s.firstField)
	if err != nil {
		return err
	}
	for i, code := range first {
		if s.firstCodes.has(code) {
			s.found = append(s.found, i)
		}
	}
	return nil
}

// sift drops candidates by their codes, and reports whether those that are left all match.
// A sieve finds the codes of the whole run, so it does not pay for a few rows.
func (s *Search) sift() (exact bool, err error) {
	const rowsPerRead = 64 // whose codes cost about as much as reading one value
	d, hasPhrases := s.decoder.(*phraseDecoder)
	if !hasPhrases || len(s.found)*rowsPerRead < s.run.Rows {
		return false, nil
	}
	if s.sieve == nil {
		s.sieve = newSieve(d, s.pattern)
	}
	s.found, err = s.sieve.sift(&s.run, s.found)
	return s.sieve.machine.Exact(), err
}

func (s *Search) readCandidates() error {
	kept := s.found[:0]
	for _, i := range s.found {
		data, kind, err := s.column.Append(s.value[:0], s.next+i)
		if err != nil {
			return err
		}
		s.value = data
		if s.pattern.Matches(rows.Value{Kind: kind, Data: data}) {
			kept = append(kept, i)
		}
	}
	s.found = kept
	return nil
}

// A codeSet has a bit for each code.
type codeSet []uint64

func newCodeSet(codes int) codeSet { return make(codeSet, codes/64+1) }

// add adds the codes from lo up to hi.
func (s codeSet) add(lo, hi int) {
	for code := lo; code < hi; code++ {
		s[code/64] |= 1 << (code % 64)
	}
}

func (s codeSet) has(code uint32) bool {
	return int(code/64) < len(s) && s[code/64]>>(code%64)&1 == 1
}
