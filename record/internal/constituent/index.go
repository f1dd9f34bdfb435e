package constituent

import (
	"io"
	"slices"
	"sync"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/lazy"
	"github.com/zizu-records/zizu/record/internal/page"
)

// An index's section is a series of bits:
//
//	rows          every row's number, in the order of the keys and then of the rows
//	widths        for each block of entries, the sum of the widths up to its own, in 32 bits
//	constituents  for each block, blockEntries numbers of that block's width
const blockEntries = 64

func blocks(entries int) int { return (entries + blockEntries - 1) / blockEntries }

// rowWidth is never 0, so that the size of the section bounds the number of rows.
func rowWidth(rows int) int { return max(bitio.Width(rows), 1) }

// Write writes the index whose entries are the given rows. key returns entry i's key.
func Write(out io.Writer, rows []uint32, key func(i int) Key) error {
	var w bitio.Writer
	for _, row := range rows {
		w.Write(uint64(row), rowWidth(len(rows)))
	}
	var packed bitio.Writer
	var last Key
	sum := 0
	for block := range blocks(len(rows)) {
		var constituents [blockEntries]uint32
		for i := block * blockEntries; i < min(len(rows), (block+1)*blockEntries); i++ {
			k := key(i)
			if i > 0 {
				constituents[i%blockEntries] = uint32(common(last, k))
			}
			last = k
		}
		width := bitio.Width(int(slices.Max(constituents[:])) + 1)
		for _, d := range constituents {
			packed.Write(uint64(d), width)
		}
		sum += width
		w.Write(uint64(sum), 32)
	}
	for _, b := range packed.Bytes() {
		w.Write(uint64(b), 8)
	}
	_, err := out.Write(w.Bytes())
	return err
}

// Index searches one column. It is safe for concurrent use.
type Index struct {
	Section *page.Section
	Rows    int

	// Read appends a row's value to dst and returns it as a key.
	Read func(dst []byte, row int) (Key, error)

	once  sync.Once
	heads lazy.Array[Key] // the first key of each block, once a search has read it
}

// Row returns the row of an entry.
func (x *Index) Row(entry int) (int, error) {
	row, err := x.Section.Bits(entry*rowWidth(x.Rows), rowWidth(x.Rows))
	if err == nil && row >= x.Rows {
		return 0, x.Section.Malformed()
	}
	return row, err
}

func (x *Index) key(dst []byte, entry int) (Key, error) {
	row, err := x.Row(entry)
	if err != nil {
		return Key{}, err
	}
	return x.Read(dst, row)
}

// appendBlock adds the constituents of a block's entries to dst, n at most.
func (x *Index) appendBlock(dst []uint32, block, n int) ([]uint32, error) {
	widths := x.Rows * rowWidth(x.Rows)
	through, err := x.Section.Bits(widths+32*block, 32)
	before := 0
	if err == nil && block > 0 {
		before, err = x.Section.Bits(widths+32*(block-1), 32)
	}
	if err != nil {
		return nil, err
	}
	width, pos := through-before, widths+32*blocks(x.Rows)+blockEntries*before
	if width < 0 || width > 32 {
		return nil, x.Section.Malformed()
	}
	data, err := x.Section.Span(pos, pos+blockEntries*width)
	if err != nil {
		return nil, err
	}
	for i := range min(n, x.Rows-block*blockEntries) {
		dst = append(dst, uint32(bitio.Get(data, pos+i*width, width)))
	}
	return dst, nil
}

// Find returns the range of entries whose keys equal want, or begin with it.
func (x *Index) Find(want Key, prefix bool) (lo, hi int, err error) {
	if x.Rows == 0 {
		return 0, 0, nil
	}
	needed := want.size() // bits that a match has in common with want
	if prefix && !want.Null {
		needed--
	}
	block, err := x.findBlock(want)
	if err != nil {
		return 0, 0, err
	}
	// The first match lies in that block, or opens the next.
	var space [blockEntries + 1]uint32
	constituents, err := x.appendBlock(space[:0], block, blockEntries)
	if err == nil && block+1 < blocks(x.Rows) {
		constituents, err = x.appendBlock(constituents, block+1, 1)
	}
	if err != nil {
		return 0, 0, err
	}
	lo = block*blockEntries + nominate(constituents, want)
	// An absent key has a nominee too, so the record itself has the last word.
	nominee, err := x.key(make([]byte, 0, len(want.Data)+16), lo)
	if err != nil || common(nominee, want) < needed {
		return 0, 0, err
	}
	for hi = lo + 1; hi < x.Rows; hi++ {
		if hi >= block*blockEntries+len(constituents) {
			block = hi / blockEntries
			if constituents, err = x.appendBlock(space[:0], block, blockEntries); err != nil {
				return 0, 0, err
			}
		}
		if int(constituents[hi-block*blockEntries]) < needed {
			break
		}
	}
	return lo, hi, nil
}

// findBlock returns the last block whose first key is below want, or else 0.
func (x *Index) findBlock(want Key) (int, error) {
	if x.Rows > 8*x.Section.Size {
		return 0, x.Section.Malformed()
	}
	x.once.Do(func() { x.heads = lazy.NewArray[Key](blocks(x.Rows)) })
	lo, hi := 0, blocks(x.Rows)
	for hi-lo > 1 {
		middle := (lo + hi) / 2
		head := x.heads.Load(uint(middle))
		if head == nil {
			k, err := x.key(nil, middle*blockEntries)
			if err != nil {
				return 0, err
			}
			head = x.heads.Store(uint(middle), k)
		}
		if compare(*head, want) < 0 {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo, nil
}

// Check returns an error unless the index is the one that the rows call for.
// Entries in strict order cannot repeat a row, and so they hold every row.
func (x *Index) Check() error {
	var last, next Key
	var constituents []uint32
	lastRow := 0
	for entry := range x.Rows {
		row, err := x.Row(entry)
		if err == nil {
			next, err = x.Read(next.Data[:0], row)
		}
		if err == nil && entry%blockEntries == 0 {
			constituents, err = x.appendBlock(constituents[:0], entry/blockEntries, blockEntries)
		}
		if err != nil {
			return err
		}
		order := compare(last, next)
		if entry > 0 && (order > 0 || order == 0 && lastRow >= row || int(constituents[entry%blockEntries]) != common(last, next)) {
			return x.Section.Damaged("it disagrees with row %d", row+1)
		}
		last, next, lastRow = next, last, row
	}
	return nil
}
