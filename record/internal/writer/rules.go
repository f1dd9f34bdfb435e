package writer

import (
	"cmp"
	"io"
	"slices"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/rule"
	"github.com/zizu-records/zizu/record/internal/spool"
)

// RuledField is a field of format 2 that has been written, and waits for its place in a file.
type RuledField struct {
	field rule.Field
	strip Strip // the first rule's bits of every offset
	head  []byte
	body  *spool.Buffer
}

// NewRuledField writes a field's chain of rules.
func NewRuledField(store *spool.Store, chain *rule.Chain) (*RuledField, error) {
	stored := chain.Store()
	f := &RuledField{field: stored.Field, head: stored.Head, body: store.New()}
	if _, err := f.body.Write(stored.Body); err != nil {
		return nil, err
	}
	var err error
	f.strip, err = packStrip(store, chain.Offsets, f.field.Width)
	return f, err
}

// UseRules turns a file of format 1 into one of format 2. It takes a field for each
// position of each column, which is nil where there is only one code.
func (f *File) UseRules(store *spool.Store, fields []*RuledField) error {
	section := NewSection(store, format.RulesName)
	f.Version = 2
	f.Sections = append(f.Sections, section)
	f.Strips = nil
	entries := make([]rule.Field, len(fields))
	for i, odd := range oddBits(fields) {
		if fields[i] == nil {
			entries[i] = rule.Plain(0)
			continue
		}
		strip, err := fields[i].write(section, store, f.Catalog.Rows, odd)
		if err != nil {
			return err
		}
		f.Strips = append(f.Strips, strip)
		entries[i] = fields[i].field
	}
	for i, c := range f.Catalog.Columns {
		coding := *c.Coding.(*format.Phrases)
		coding.Fields = entries[:coding.Length]
		entries = entries[coding.Length:]
		f.Catalog.Columns[i].Coding = &coding
	}
	return nil
}

// oddBits returns how many bits each field must keep outside the record, so that the
// record is whole bytes with none to spare. The widest fields give them.
func oddBits(fields []*RuledField) []int {
	var numbers []int
	left := 0
	for i, f := range fields {
		if f != nil {
			numbers = append(numbers, i)
			left += f.field.Width
		}
	}
	left %= 8
	slices.SortStableFunc(numbers, func(a, b int) int { return cmp.Compare(fields[b].field.Width, fields[a].field.Width) })
	odd := make([]int, len(fields))
	for _, i := range numbers {
		odd[i] = min(left, fields[i].field.Width)
		left -= odd[i]
	}
	return odd
}

// write adds the field to the rules section, with the highest odd bits of its strip, and
// returns the rest of the strip.
func (f *RuledField) write(section io.Writer, store *spool.Store, rows, odd int) (Strip, error) {
	strip := f.strip
	var moved []byte
	if odd > 0 {
		offsets := make([]uint32, rows)
		err := strip.Unpack(offsets, 0, strip.Width)
		if err != nil {
			return Strip{}, err
		}
		moved = rule.PackBits(offsets, strip.Width-odd, strip.Width)
		if strip, err = packStrip(store, offsets, strip.Width-odd); err != nil {
			return Strip{}, err
		}
		f.field.Width = strip.Width
		f.field.Bytes += len(moved)
	}
	if _, err := section.Write(slices.Concat(f.head, moved)); err != nil {
		return Strip{}, err
	}
	_, err := io.Copy(section, f.body.Reader())
	return strip, err
}
