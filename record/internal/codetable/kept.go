package codetable

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/cache"
)

// kept is a block in the cache. A read of it should wait for memory only once, so where a
// phrase lies follows from this struct alone. Each phrase is an entry, in one of two forms.
//
// Short phrases are whole, and their entries are of one size. Long ones mostly repeat their
// neighbours, so they form chains of four, in which an entry leaves out the start that it
// shares with the next. A read finds its entry, and fills in that start from those behind it:
//
//	phrase        shared    rest
//	中山路12號    4         2號
//	中山路14號    3         14號
//	中山路3號     1         山路3號
//	中正路1號     0         中正路1號
//
// An entry is the bytes shared (1 byte), the size of the rest (1), and the rest. For a
// phrase too long for that it is the byte longEntry, the size (4), and the whole phrase.
type kept struct {
	data []byte

	entryBytes uint16 // or 0 if it has chains
	chainShift uint8  // a chain has 1<<chainShift entries
	unitShift  uint8  // chains begin at multiples of 1<<unitShift bytes
	chains     [maxChains + 1]uint16
}

const (
	maxChains      = 32
	entryHeadBytes = 2
	longEntry      = math.MaxUint8
	longHeadBytes  = 5

	// Whole entries are quicker to read, so they serve up to this size, and in a table
	// of one block at any size.
	maxWholeEntryBytes = 16
)

// slot returns where phrase i lies, and reads none of the data.
func (k *kept) slot(i uint) Slot {
	if k.entryBytes > 0 {
		return Slot{entries: k.data[i*uint(k.entryBytes):][:k.entryBytes]}
	}
	chain := i >> (k.chainShift & 7) // the masks spare checks
	start := uint(k.chains[chain]) << (k.unitShift & 31)
	end := uint(k.chains[chain+1]) << (k.unitShift & 31)
	return Slot{entries: k.data[start:end], skip: i - chain<<(k.chainShift&7)}
}

// keep lays a block out in memory from c. If c has no room, the result has no data.
func (b *block) keep(c *cache.Cache, onlyBlock bool) kept {
	longest := 0
	for i := range b.len() {
		longest = max(longest, len(b.phrase(i)))
	}
	k := kept{}
	b.entries = b.entries[:0]
	if entryHeadBytes+longest <= maxWholeEntryBytes || onlyBlock && longest < longEntry {
		b.layOutWhole(&k, entryHeadBytes+longest)
	} else {
		b.layOutChains(&k)
	}
	k.data = c.Take(len(b.entries))
	copy(k.data, b.entries)
	return k
}

func (b *block) layOutWhole(k *kept, entryBytes int) {
	k.entryBytes = uint16(entryBytes)
	for i := range b.len() {
		b.addEntry(b.phrase(i), nil)
		b.padEntries(entryBytes)
	}
	b.entries = append(b.entries, make([]byte, shortBytes)...) // so that the last too is copied in one move
}

func (b *block) layOutChains(k *kept) {
	k.chainShift = 2
	for b.len() > maxChains<<k.chainShift {
		k.chainShift++
	}
	mostBytes := len(b.text) + b.len()*longHeadBytes
	k.unitShift = uint8(bits.Len(uint(mostBytes) >> 15)) // which leaves a bit for the padding
	for i := range b.len() {
		chain := i >> k.chainShift
		if i+1 < b.len() && (i+1)>>k.chainShift == chain {
			b.addEntry(b.phrase(i), b.phrase(i+1))
			continue
		}
		b.addEntry(b.phrase(i), nil)
		b.padEntries(1 << k.unitShift)
		k.chains[chain+1] = uint16(len(b.entries) >> k.unitShift)
	}
}

func (b *block) addEntry(phrase, next []byte) {
	shared := 0
	if len(phrase) < longEntry {
		shared = textlist.CommonPrefix(phrase, next)
		b.entries = append(b.entries, byte(shared), byte(len(phrase)-shared))
	} else {
		b.entries = binary.LittleEndian.AppendUint32(append(b.entries, longEntry), uint32(len(phrase)))
	}
	b.entries = append(b.entries, phrase[shared:]...)
}

// padEntries makes the size of the entries a multiple of unit.
func (b *block) padEntries(unit int) {
	b.entries = append(b.entries, make([]byte, (unit-len(b.entries)%unit)%unit)...)
}
