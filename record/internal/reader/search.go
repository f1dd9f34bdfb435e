package reader

import (
	"bytes"
	"errors"
	"slices"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/internal/constituent"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/rows"
)

// Search finds the rows that have a value, a step at a time. With no index it
// works out which first codes a match could have, and reads only those rows.
type Search struct {
	column *Column
	want   constituent.Key
	prefix bool

	next       int // the first row not yet searched
	found      []int
	run        codes.Run
	firstField codes.Field
	firstCodes codeSet // nil until a scan has begun
}

// Search begins a search for the values whose key is want, or begins with it.
func (c *Column) Search(want constituent.Key, prefix bool) *Search {
	return &Search{column: c, want: want, prefix: prefix && !want.Null}
}

// Done reports whether all rows have been searched.
func (s *Search) Done() bool { return s.next >= s.column.table.Catalog.Rows }

// Step returns the next matches, if any, in ascending order. They are valid until the next step.
func (s *Search) Step() ([]int, error) {
	const stepRows = 1 << 12
	s.found = s.found[:0]
	if index := s.column.index; index != nil && s.firstCodes == nil {
		err := s.useIndex(index)
		if damage, ok := errors.AsType[*page.Damage](err); !ok || damage.Section != index.Section.Name {
			return s.found, err
		}
		s.found = s.found[:0] // a scan needs no index
	}
	if s.firstCodes == nil {
		d, err := s.column.decoder()
		if err != nil {
			return nil, err
		}
		if s.firstField, s.firstCodes, err = d.firstCodes(s.storedForms(), s.prefix); err != nil {
			return nil, err
		}
	}
	err := s.scan(min(stepRows, s.column.table.Catalog.Rows-s.next))
	return s.found, err
}

func (s *Search) useIndex(index *constituent.Index) error {
	lo, hi, err := index.Find(s.want, s.prefix)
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
	if s.want.Null {
		return [][]byte{{format.Tag(rows.Null)}}
	}
	text := s.want.Data
	if s.prefix {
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

func (s *Search) scan(n int) error {
	s.run.Reset(&s.column.table.Records, s.next, n)
	first, err := s.run.Codes(&s.firstField)
	if err != nil {
		return err
	}
	var key constituent.Key
	for i, code := range first {
		if !s.firstCodes.has(code) {
			continue
		}
		if key, err = s.column.readKey(key.Data[:0], s.next+i); err != nil {
			return err
		}
		if s.matches(key) {
			s.found = append(s.found, s.next+i)
		}
	}
	s.next += n
	return nil
}

func (s *Search) matches(key constituent.Key) bool {
	if key.Null != s.want.Null {
		return false
	}
	if s.prefix {
		return bytes.HasPrefix(key.Data, s.want.Data)
	}
	return bytes.Equal(key.Data, s.want.Data)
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
