package reader

import (
	"bytes"
	"slices"

	"github.com/zizu-records/zizu/record/internal/alphabet"
	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/format"
)

// A phraseDecoder reads a value as L codes, and joins their phrases.
type phraseDecoder struct {
	records         *codes.Records
	length, longest int
	alphabet        *alphabet.Alphabet
	positions       []position // the first few; further ones are like the last
}

// A position is where one of a value's codes lies, and the table that it refers to.
type position struct {
	field codes.Field
	table *codetable.Table
}

func openPhrases(c *Column, coding *format.Phrases, letters *alphabet.Alphabet) (decoder, error) {
	d := &phraseDecoder{records: &c.table.Records, length: coding.Length, longest: c.Longest, alphabet: letters}
	offset := c.offset
	for i, t := range coding.Tables {
		section, err := c.section(format.TableName, i)
		if err != nil {
			return nil, err
		}
		table, err := codetable.Open(section, codetable.Spec{Layout: coding.Layout, Phrases: t.Phrases, Longest: c.Longest}, letters)
		if err != nil {
			return nil, err
		}
		d.positions = append(d.positions, position{codes.Field{Offset: offset, Width: t.Width}, table})
		offset += t.Width
	}
	return d, nil
}

func (d *phraseDecoder) position(i int) position {
	if i < len(d.positions) {
		return d.positions[i]
	}
	last := len(d.positions) - 1
	return position{d.positions[last].field.After(i - last), d.positions[last].table}
}

func (d *phraseDecoder) phrase(row, i int) ([]byte, error) {
	p := d.position(i)
	code, err := d.records.Code(p.field, row)
	if err != nil {
		return nil, err
	}
	return p.table.Phrase(uint(code))
}

func (d *phraseDecoder) appendValue(dst []byte, row int) ([]byte, error) {
	limit := len(dst) + d.longest
	for i := 0; i < d.length && len(dst) <= limit; i++ {
		phrase, err := d.phrase(row, i)
		if err != nil {
			return dst, err
		}
		dst = append(dst, phrase...)
	}
	return dst, nil
}

func (d *phraseDecoder) pieces(row int) ([][]byte, error) {
	groups := make([][]byte, d.length)
	for i := range groups {
		phrase, err := d.phrase(row, i)
		if err != nil {
			return nil, err
		}
		groups[i] = bytes.Clone(phrase)
	}
	return groups, nil
}

// appendRun finds all of the run's phrases before it copies any, so that the
// processor waits for many at once.
func (d *phraseDecoder) appendRun(out *values, run *codes.Run) (ok bool) {
	const maxLength = 32
	n := run.Rows
	if d.length > maxLength {
		return false
	}
	out.phrases = slices.Grow(out.phrases[:0], n*d.length)[:n*d.length] // position by position
	for i := range d.length {
		p := d.position(i)
		list, err := run.Codes(p.field)
		if err != nil || p.table.PhrasesOf(list, out.phrases[i*n:]) != nil {
			return false
		}
	}
	text, ends, phrases := out.text, out.ends, out.phrases
	for row := 0; row < n && len(text) <= batchBytes; row++ {
		for i := row; i < len(phrases); i += n {
			text = append(text, phrases[i]...)
		}
		ends = append(ends, len(text))
	}
	out.text, out.ends = text, ends
	return true
}

func (d *phraseDecoder) firstCodes(wanted [][]byte, prefix bool) (codes.Field, codeSet, error) {
	first := d.positions[0]
	set := newCodeSet(first.table.Phrases)
	letters := d.alphabet.Letters()
	for _, stored := range wanted {
		if err := first.table.Match(stored, prefix, letters, set.add); err != nil {
			return codes.Field{}, nil, err
		}
	}
	return first.field, set, nil
}

func (d *phraseDecoder) expand() (bytes int, err error) {
	for _, p := range d.positions {
		n, err := p.table.ExpandAll()
		if err != nil {
			return 0, err
		}
		bytes += n
	}
	return bytes, nil
}
