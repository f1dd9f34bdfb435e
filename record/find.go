package record

import (
	"bytes"
	"iter"
	"slices"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/rows"
)

// Query says which values to find. It compares bytes, whatever their kind.
type Query struct {
	Text   string
	Prefix bool // find the values that begin with Text
	Null   bool // find NULL instead, which no Text matches
}

// Find iterates over the numbers of the rows whose value in column matches q, in
// ascending order. It uses the column's index, if it has one. An error ends it.
func (f *File) Find(column int, q Query) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		if err := f.checkColumn(column); err != nil {
			yield(0, err)
			return
		}
		s := search{column: f.columns[column], want: rows.Value{Data: []byte(q.Text)}, prefix: q.Prefix}
		if q.Null {
			s.want, s.prefix = rows.Value{Kind: rows.Null}, false
		}
		for s.next < f.rows {
			err := f.checkColumn(column) // the caller may have closed f
			if err == nil {
				err = f.guarded(place{-1, column}, s.step)
			}
			for i := 0; i < len(s.found) && err == nil; i++ {
				if !yield(s.found[i], nil) {
					return
				}
			}
			if err != nil {
				yield(0, err)
				return
			}
		}
	}
}

// A search proceeds in steps, so that the caller's code never runs under a guard.
type search struct {
	*column
	want   rows.Value
	prefix bool

	next    int      // the first row not yet searched
	found   []int    // by the last step
	openers []uint64 // a bit for each first code that a match could have
}

func (s *search) step() error {
	s.found = s.found[:0]
	if s.openers == nil && s.index != nil {
		err := s.useIndex()
		if p, damaged := ProblemOf(err); !damaged || p.Section != s.index.Section.Name {
			return err
		}
		s.found, s.next = s.found[:0], 0 // a scan needs no index
	}
	if s.openers == nil {
		if err := s.findOpeners(); err != nil {
			return err
		}
	}
	return s.scan(min(s.next+1<<16, s.file.rows))
}

func (s *search) useIndex() error {
	lo, hi, err := s.index.Find(keyOf(s.want), s.prefix)
	for entry := lo; entry < hi && err == nil; entry++ {
		var row int
		row, err = s.index.Row(entry)
		s.found = append(s.found, row)
	}
	slices.Sort(s.found)
	s.next = s.file.rows
	return err
}

// findOpeners matches the value, in each form that it could be stored in, against
// the first position's table.
func (s *search) findOpeners() error {
	d := s.decoder()
	if d.err != nil {
		return d.err
	}
	codes := d.alphabet.Len() + 1
	if s.method != Partitioned {
		codes = s.tables[0].phrases
	}
	s.openers = make([]uint64, codes/64+1)
	mark := func(lo, hi int) {
		for code := lo; code < hi; code++ {
			s.openers[code/64] |= 1 << (code % 64)
		}
	}
	letters := d.alphabet.Letters()
	for _, form := range s.storedForms() {
		switch {
		case s.method != Partitioned:
			if err := d.tables[0].Match(form, s.prefix, letters, mark); err != nil {
				return err
			}
		case len(form) > 0:
			c, _ := chars.Next(form)
			if letter := letters.Of(c); letter >= 0 {
				mark(letter+1, letter+2)
			}
		case s.prefix:
			mark(0, codes)
		default:
			mark(0, 1)
		}
	}
	return nil
}

func (s *search) storedForms() [][]byte {
	if s.want.Kind == rows.Null {
		return [][]byte{{tagBase + byte(rows.Null)}}
	}
	text := s.want.Data
	if s.prefix {
		text = wholeChars(text)
	}
	forms := [][]byte{text}
	for _, kind := range []rows.Kind{rows.Text, rows.Integer, rows.Real, rows.Blob} {
		forms = append(forms, append([]byte{tagBase + byte(kind)}, text...))
	}
	return forms
}

// wholeChars drops the last bytes of text if they could be the start of a character.
func wholeChars(text []byte) []byte {
	end := 0
	for pos := 0; pos < len(text); {
		c, size := chars.Next(text[pos:])
		if pos += size; c < chars.Byte {
			end = pos
		}
	}
	return text[:end]
}

// scan reads the first code of each record, and the value only where that fits.
func (s *search) scan(end int) error {
	stride, width := s.file.stride, s.width
	if s.method != Partitioned {
		width = s.tables[0].width
	}
	records, err := s.file.records.Span(s.next*stride, end*stride)
	if err != nil {
		return err
	}
	var data []byte
	for row, openers := s.next, s.openers; row < end; row++ {
		code := bitio.Get(records, row*stride+s.offset, width)
		if code/64 >= uint64(len(openers)) || openers[code/64]>>(code%64)&1 == 0 {
			continue
		}
		var kind rows.Kind
		if data, kind, err = s.appendValue(data[:0], row); err != nil {
			return err
		}
		if (kind == rows.Null) == (s.want.Kind == rows.Null) &&
			bytes.HasPrefix(data, s.want.Data) && (s.prefix || len(data) == len(s.want.Data)) {
			s.found = append(s.found, row)
		}
	}
	s.next = end
	return nil
}
