package rule

import (
	"math/bits"
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/parts"
)

// Marks are a set of places, such as the rows that are exceptions, which can tell how
// many members precede any place.
//
//	head: the books of gaps and runs; an array's width
//	body: for each block, the members up to its end; and a piece for each block
//
// A piece lists the block's members, or its other places if those are fewer.
const markBlock = 2048 // places

func markBlocks(places int) int { return (places + markBlock - 1) / markBlock }

// addMarks hands the blocks to s, and returns the members up to the end of each.
func addMarks(s sink, members []uint32, places int) (ranks []int) {
	var others []uint32
	rank := 0
	for first := 0; first < places; first += markBlock {
		end := min(first+markBlock, places)
		before := rank
		for rank < len(members) && int(members[rank]) < end {
			rank++
		}
		listed := members[before:rank]
		if 2*len(listed) > end-first {
			others = appendOthers(others[:0], listed, first, end)
			listed = others
		}
		addAscending(s, listed, uint32(first))
		s.endBlock()
		ranks = append(ranks, rank)
	}
	return ranks
}

// appendOthers adds the places from first up to end that are not members.
func appendOthers(dst, members []uint32, first, end int) []uint32 {
	for place := first; place < end; place++ {
		if len(members) > 0 && int(members[0]) == place {
			members = members[1:]
		} else {
			dst = append(dst, uint32(place))
		}
	}
	return dst
}

func writeMarks(out *output, members []uint32, places int) {
	var s script
	ranks := addMarks(&s, members, places)
	s.write(out, markRoles)
	out.arrays = append(out.arrays, parts.Pack(&out.head, ranks)...)
}

// marks reads a set. It is safe for concurrent use.
type marks struct {
	words  []atomic.Uint64 // a markWord for every 32 places; 0 until its block is expanded
	stride uint            // from one of those to the next
	*storedMarks
}

// storedMarks is kept apart from the words, which are all that most reads need.
type storedMarks struct {
	places, members int
	books           books
	ranks           parts.Array
	pieces          pieceRange
}

// A markWord is 32 places: a bit for each, and above those the members before them, plus 1.
type markWord uint64

func (w markWord) has(place uint32) bool { return w>>(place%32)&1 == 1 }

// before returns the members below a place.
func (w markWord) before(place uint32) uint32 {
	return uint32(w>>32) - 1 + uint32(bits.OnesCount32(uint32(w)&(1<<(place%32)-1)))
}

// through returns the members up to and including a place.
func (w markWord) through(place uint32) uint32 {
	return uint32(w>>32) - 1 + uint32(bits.OnesCount32(uint32(w)<<(31-place%32)))
}

func openMarks(in *input, members int, l lane) marks {
	stored := &storedMarks{places: l.places, members: members, books: readBooks(in.Reader, markRoles)}
	stored.ranks = in.Packed(markBlocks(l.places))
	stored.pieces = in.takePieces(markBlocks(l.places))
	return marks{l.memory(), uint(l.lanes), stored}
}

// cached returns the word that holds one of the set's places, or 0 if its block has not been read.
func (m *marks) cached(place uint32) markWord {
	return markWord(m.words[uint(place/32)*m.stride].Load())
}

func (m *marks) word(place uint32) (markWord, error) {
	if w := m.cached(place); w != 0 {
		return w, nil
	}
	return m.expand(place)
}

// expand is word for a block that has not been read. Two goroutines may do it at once.
func (m *marks) expand(place uint32) (markWord, error) {
	block := int(place / markBlock)
	size := min(markBlock, m.places-block*markBlock)
	before, through, err := m.ranks.Span(block)
	if err != nil {
		return 0, err
	}
	members := through - before
	if members < 0 || members > size || through > m.members {
		return 0, m.ranks.Section.Malformed()
	}
	data, err := m.pieces.at(block)
	if err != nil {
		return 0, err
	}
	var space [markBlock / 2]uint32
	var flags [markBlock / 32]uint32
	r := blockReader{Reader: bitio.NewReader(data), books: &m.books}
	for _, listed := range r.appendAscending(space[:0], min(members, size-members), 0, size) {
		flags[listed/32] |= 1 << (listed % 32)
	}
	if !r.OK() {
		return 0, m.ranks.Section.Malformed()
	}
	for i, word := range flags[:(size+31)/32] {
		if 2*members > size {
			word = ^word
		}
		m.words[uint(block*len(flags)+i)*m.stride].Store(uint64(before+1)<<32 | uint64(word))
		before += bits.OnesCount32(word)
	}
	return m.cached(place), nil
}

func (m *marks) expandAll() (bytes int, err error) {
	if m.words == nil {
		return 0, nil
	}
	for place := 0; place < m.places && err == nil; place += markBlock {
		_, err = m.word(uint32(place))
	}
	return m.places / 4, err
}
