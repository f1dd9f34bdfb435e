package hhdc

// A tree holds strings that followed one context, each a byte longer than its
// parent. A string's number is its place in the order of arrival.
type tree struct {
	count   int
	edges   [1 << slotBits]edge // open addressing, by a hash of the whole string
	strings [maxStrings]span
}

// A span is a piece of the block: its start, above four bits of length.
type span int32

// An edge is a key above a string's number, or 0. A key is a 1, the parent and
// the last byte; as parents, single bytes are numbered after the strings.
type edge uint32

const (
	numberBits = 10
	maxStrings = 1 << numberBits
	slotBits   = numberBits + 1
)

// A match is the longest prefix of some bytes that is in a tree. A single byte always is.
type match struct {
	number, length int
	slot           uint32 // where the edge for one more byte would go
	key            edge
}

func (t *tree) match(s []byte) match {
	// Hashing the bytes, not the parent, lets all the edges be fetched at once.
	m, hash := match{number: maxStrings + int(s[0]), length: 1}, uint32(s[0])<<8
	for _, c := range s[1:] {
		hash = (hash + uint32(c) + 1) * 0x9E3779B1
		m.slot, m.key = hash>>(32-slotBits), 1<<19|edge(m.number)<<8|edge(c)
		for t.edges[m.slot]>>numberBits != m.key {
			if t.edges[m.slot] == 0 {
				return m
			}
			m.slot = (m.slot + 1) % (1 << slotBits)
		}
		m.number = int(t.edges[m.slot] % maxStrings)
		m.length++
	}
	return m
}

// grow adds the shortest prefix of block[start:] that t lacks, if that is not
// too long. A tree that has used all its codes is emptied first.
//
// The paper adds every missing prefix. That spends the codes on long strings
// which seldom return, and on Chinese prose loses to LZW.
func (t *tree) grow(block []byte, start, codes int) {
	if t.count == codes {
		t.count = 0
		clear(t.edges[:])
	}
	if m := t.match(block[start : start+maxLength]); m.length < maxLength {
		t.edges[m.slot] = m.key<<numberBits | edge(t.count)
		t.strings[t.count] = span(start<<4 | (m.length + 1))
		t.count++
	}
}

// locate returns where a string lies in the block; start is negative if there is none.
func (t *tree) locate(number int) (start, length int) {
	if number >= t.count {
		return -1, 0
	}
	return int(t.strings[number] >> 4), int(t.strings[number] & 15)
}

// A forest holds the strings of a block under their contexts.
type forest struct {
	order1, order2 [256]*tree // made when first needed
	learned        int        // the strings that start before this have been offered
}

// trees returns the trees for the string that follows before.
func (f *forest) trees(before []byte) (order1, order2 *tree) {
	var c0, c1 byte
	if n := len(before); n >= 2 {
		c0, c1 = before[n-2], before[n-1]
	}
	return plant(&f.order1[c1]), plant(&f.order2[c0*hashFactor+c1])
}

func plant(t **tree) *tree {
	if *t == nil {
		*t = new(tree)
	}
	return *t
}

// learn grows the trees by the strings that lie wholly within known, the block so far.
func (f *forest) learn(known []byte) {
	for ; f.learned+maxLength <= len(known); f.learned++ {
		order1, order2 := f.trees(known[:f.learned])
		order1.grow(known, f.learned, order2Base-order1Base)
		order2.grow(known, f.learned, nearBase-order2Base)
	}
}
