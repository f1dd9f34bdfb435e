package textlist

import (
	"bytes"
	"hash/maphash"

	"github.com/zizu-records/zizu/internal/bulk"
)

// Set numbers distinct strings in the order in which they first appear.
// The zero Set is empty.
type Set struct {
	list  List
	seed  maphash.Seed
	slots []slot // open addressing, a power of two, at most 3/4 full
}

type slot struct {
	hash uint32
	next uint32 // the string's number plus one, or 0 in a free slot
}

// List returns the distinct strings by number.
func (s *Set) List() *List { return &s.list }

// Size returns about the bytes of memory that the set takes.
func (s *Set) Size() int { return s.list.Bytes() + 8*s.list.Len() + 8*len(s.slots) }

// Release empties the set and returns its list, so that the rest can be freed.
func (s *Set) Release() *List {
	list := s.list
	*s = Set{}
	return &list
}

// Add returns the number of text, and whether it is new.
func (s *Set) Add(text []byte) (id uint32, added bool) {
	s.reserve(1)
	return s.add(text, s.hash(text))
}

// Has reports whether the set holds text.
func (s *Set) Has(text []byte) bool {
	if s.slots == nil {
		return false
	}
	hash, mask := s.hash(text), len(s.slots)-1
	for i := int(hash) & mask; s.slots[i].next != 0; i = (i + 1) & mask {
		if s.holds(s.slots[i], text, hash) {
			return true
		}
	}
	return false
}

// AddAll appends the number of each text to ids. It is faster than Add on a large
// set, because it waits for the memory of several slots at once.
func (s *Set) AddAll(ids []uint32, texts [][]byte) []uint32 {
	const batch = 32
	var first [batch]slot
	var hashes [batch]uint32
	for len(texts) > 0 {
		n := min(batch, len(texts))
		s.reserve(n)
		for i, text := range texts[:n] {
			hashes[i] = s.hash(text)
		}
		for i, hash := range hashes[:n] {
			first[i] = s.slots[int(hash)&(len(s.slots)-1)]
		}
		for i, text := range texts[:n] {
			id := first[i].next - 1
			if !s.holds(first[i], text, hashes[i]) {
				id, _ = s.add(text, hashes[i])
			}
			ids = append(ids, id)
		}
		texts = texts[n:]
	}
	return ids
}

func (s *Set) hash(text []byte) uint32 { return uint32(maphash.Bytes(s.seed, text)) }

func (s *Set) holds(at slot, text []byte, hash uint32) bool {
	return at.hash == hash && at.next != 0 && bytes.Equal(s.list.At(int(at.next-1)), text)
}

func (s *Set) add(text []byte, hash uint32) (id uint32, added bool) {
	mask := len(s.slots) - 1
	for i := int(hash) & mask; ; i = (i + 1) & mask {
		switch at := s.slots[i]; {
		case at.next == 0:
			s.list.Append(text)
			s.slots[i] = slot{hash, uint32(s.list.Len())}
			return uint32(s.list.Len() - 1), true
		case s.holds(at, text, hash):
			return at.next - 1, false
		}
	}
}

func (s *Set) reserve(n int) {
	if 4*(s.list.Len()+n) <= 3*len(s.slots) {
		return
	}
	if s.slots == nil {
		s.seed = maphash.MakeSeed()
	}
	old := s.slots
	s.slots = bulk.Make[slot](max(64, 2*len(old), min(4*len(old), 1<<21)))
	mask := len(s.slots) - 1
	for _, at := range old {
		if at.next != 0 {
			i := int(at.hash) & mask
			for s.slots[i].next != 0 {
				i = (i + 1) & mask
			}
			s.slots[i] = at
		}
	}
}
