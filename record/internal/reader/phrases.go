package reader

import (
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
	shared          bool // the alphabet and the tables are another column's

	// These are by position. Further positions have the last table, and fields like the last.
	tables []*codetable.Table
	fields []codes.Field
}

func openPhrases(c *Column, coding *format.Phrases) (decoder, error) {
	d := &phraseDecoder{records: &c.table.Records, length: coding.Length, longest: c.Longest, shared: coding.Shared}
	if err := d.openTables(c, coding); err != nil {
		return nil, err
	}
	d.fields = c.fields
	if d.fields == nil { // in format 1, each code lies whole after the last
		offset := c.offset
		for _, t := range coding.Tables {
			d.fields = append(d.fields, codes.Field{Offset: offset, Width: t.Width})
			offset += t.Width
		}
	}
	return d, nil
}

func (d *phraseDecoder) openTables(c *Column, coding *format.Phrases) (err error) {
	if coding.Shared {
		owner, err := c.table.Columns[coding.Owner].decoder()
		if err != nil {
			return err
		}
		d.alphabet = owner.(*phraseDecoder).alphabet
		d.tables = owner.(*phraseDecoder).tables
		return nil
	}
	if d.alphabet, err = c.readAlphabet(); err != nil {
		return err
	}
	for i, t := range coding.Tables {
		section, err := c.section(format.TableName, i)
		if err != nil {
			return err
		}
		table, err := codetable.Open(section, codetable.Spec{Layout: coding.Layout, Phrases: t.Phrases, Longest: c.Longest}, d.alphabet, c.table.Cache)
		if err != nil {
			return err
		}
		d.tables = append(d.tables, table)
	}
	return nil
}

// field returns where a position's code lies, using spare if it must.
func (d *phraseDecoder) field(position int, spare *codes.Field) *codes.Field {
	if position < len(d.fields) {
		return &d.fields[position]
	}
	last := len(d.fields) - 1
	*spare = d.fields[last].After(position - last)
	return spare
}

func (d *phraseDecoder) table(position int) *codetable.Table {
	return d.tables[min(position, len(d.tables)-1)]
}

func (d *phraseDecoder) appendPhrase(dst []byte, row, position int) ([]byte, error) {
	var spare codes.Field
	code, err := d.records.Code(d.field(position, &spare), row)
	if err != nil {
		return dst, err
	}
	return d.table(position).Append(dst, code)
}

func (d *phraseDecoder) appendValue(dst []byte, row int) (_ []byte, err error) {
	limit := len(dst) + d.longest
	for i := 0; i < d.length && len(dst) <= limit; i++ {
		if dst, err = d.appendPhrase(dst, row, i); err != nil {
			return dst, err
		}
	}
	return dst, nil
}

func (d *phraseDecoder) pieces(row int) ([][]byte, error) {
	groups := make([][]byte, d.length)
	for i := range groups {
		phrase, err := d.appendPhrase(nil, row, i)
		if err != nil {
			return nil, err
		}
		groups[i] = phrase
	}
	return groups, nil
}

// appendRun finds all of the run's phrases before it copies any, so that the
// processor waits for many at once.
func (d *phraseDecoder) appendRun(out *values, run *codes.Run) (ok bool) {
	const maxLength = 32
	if d.length > maxLength {
		return false
	}
	out.codes = out.codes[:0] // position by position
	for position := range d.length {
		var spare codes.Field
		list, err := run.Codes(d.field(position, &spare))
		if err != nil {
			return false
		}
		out.codes = append(out.codes, list...)
	}
	text, ends := out.text, out.ends
	for lo := 0; lo < run.Rows; lo += phraseRows {
		n := min(phraseRows, run.Rows-lo)
		slots := slices.Grow(out.slots[:0], n*d.length)[:n*d.length]
		out.slots = slots
		for position := range d.length {
			d.table(position).Slots(out.codes[position*run.Rows+lo:][:n], slots[position*n:])
		}
		for row := 0; row < n && len(text) <= batchBytes; row++ {
			for position := range d.length {
				if slot := &slots[position*n+row]; slot.Found() {
					text = slot.AppendToScratch(text)
					continue
				}
				var err error
				if text, err = d.table(position).Append(text, out.codes[position*run.Rows+lo+row]); err != nil {
					return false
				}
			}
			ends = append(ends, len(text))
		}
	}
	out.text = text
	out.ends = ends
	return true
}

func (d *phraseDecoder) firstCodes(wanted [][]byte, prefix bool) (codes.Field, codeSet, error) {
	set := newCodeSet(d.tables[0].Phrases)
	letters := d.alphabet.Letters()
	for _, stored := range wanted {
		if err := d.tables[0].Match(stored, prefix, letters, set.add); err != nil {
			return codes.Field{}, nil, err
		}
	}
	return d.fields[0], set, nil
}

func (d *phraseDecoder) expand() (bytes int, err error) {
	for _, t := range d.tables {
		n, err := t.KeepAll()
		if err != nil {
			return 0, err
		}
		if !d.shared { // or else its owner counts it
			bytes += n
		}
	}
	for i := range d.fields {
		n, err := d.records.Expand(&d.fields[i])
		if err != nil {
			return 0, err
		}
		bytes += n
	}
	return bytes, nil
}
