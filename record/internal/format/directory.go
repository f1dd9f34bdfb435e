package format

import (
	"github.com/zizu-records/zizu/record/internal/bitio"
)

// The directory gives each section's size and name. In a small table of many columns the
// names would be a fair part of the file, so format 2 puts a number before each, which
// mostly says it all.
const (
	spelledName  = iota // a string follows
	nextTable           // that of the last alphabet's column
	nextAlphabet        // and from here on, so many columns are passed over
)

// A namer follows the names of a directory.
type namer struct {
	columns int // up to that of the last alphabet
	tables  int // since then
}

// name returns what a number stands for, unless it is spelledName.
func (n *namer) name(number int) string {
	if number == nextTable {
		return SectionName(TableName, n.columns-1, n.tables)
	}
	return SectionName(AlphabetName, n.columns+number-nextAlphabet)
}

func (n *namer) advance(number int) {
	switch {
	case number == nextTable:
		n.tables++
	case number >= nextAlphabet:
		n.columns += number - nextAlphabet + 1
		n.tables = 0
	}
}

// number returns what stands for a name.
func (n *namer) number(name string) int {
	const reach = 16 // columns that share their tables, and so have no sections
	for number := nextTable; number <= nextAlphabet+reach; number++ {
		if n.name(number) == name {
			return number
		}
	}
	return spelledName
}

func marshalDirectory(version int, entries []Entry) []byte {
	var w bitio.Writer
	var names namer
	w.Number(len(entries))
	for _, e := range entries {
		w.Number(e.Size)
		number := spelledName
		if version > 1 {
			number = names.number(e.Name)
			names.advance(number)
			w.Number(number)
		}
		if number == spelledName {
			w.String(e.Name)
		}
	}
	return w.Bytes()
}

// readDirectory returns the sections, with no offsets yet.
func readDirectory(r *bitio.Reader, version int) (extents []Extent) {
	var names namer
	total := 0
	for n := r.Count(r.Left() / 4); n > 0 && r.OK(); n-- {
		e := Extent{Size: r.Number(MaxSectionBytes - total)}
		number := spelledName
		if version > 1 {
			number = r.Number(1 << 16)
		}
		if number == spelledName {
			e.Name = r.String()
		} else {
			e.Name = names.name(number)
			names.advance(number)
		}
		extents = append(extents, e)
		total += e.Size
	}
	return extents
}
