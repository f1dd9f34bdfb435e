package codetable

import (
	"encoding/binary"
	"sync"

	"github.com/zizu-records/zizu/internal/bulk"
)

// A block is phrases being expanded.
type block struct {
	text []byte
	cuts []int // where each phrase starts in text, and where the last ends

	letters, ends []uint32 // scratch for the expanders
}

var blockPool = sync.Pool{New: func() any { return new(block) }}

func (b *block) reset() { b.text, b.cuts = b.text[:0], append(b.cuts[:0], 0) }

// finish ends the current phrase.
func (b *block) finish() { b.cuts = append(b.cuts, len(b.text)) }

// expanded is a block as it is kept. Each phrase has a slot of one size, so that
// a read waits for memory once, and not for an offset and then for the text. A slot
// is a byte that gives the size, and the text. A phrase that is far longer than its
// neighbours lies behind the slots, and its slot gives its start and end.
type expanded struct {
	data []byte
	slot uint
}

const (
	elsewhere      = 0xFF // in place of a size
	elsewhereBytes = 9
)

func holdsPhrase(slot []byte) bool { return len(slot) > 0 && slot[0] != elsewhere }

func phraseIn(slot []byte) []byte { return slot[1 : 1+uint(slot[0])] }

func (e *expanded) phrase(i uint) []byte {
	slot := e.data[i*e.slot:]
	if holdsPhrase(slot) {
		return phraseIn(slot)
	}
	return e.data[binary.LittleEndian.Uint32(slot[1:]):binary.LittleEndian.Uint32(slot[5:])]
}

func (b *block) keep(a *arena) expanded {
	n := len(b.cuts) - 1
	fits := min(2*len(b.text)/n+elsewhereBytes, elsewhere-1)
	slot, outside := 1, 0
	for i := range n {
		if size := b.cuts[i+1] - b.cuts[i]; size <= fits {
			slot = max(slot, 1+size)
		} else {
			slot, outside = max(slot, elsewhereBytes), outside+size
		}
	}
	data := a.take(n*slot + outside)[:n*slot]
	for i := range n {
		text, at := b.text[b.cuts[i]:b.cuts[i+1]], data[i*slot:]
		if len(text) <= fits {
			at[0] = byte(copy(at[1:], text))
			continue
		}
		at[0] = elsewhere
		binary.LittleEndian.PutUint32(at[1:], uint32(len(data)))
		data = append(data, text...)
		binary.LittleEndian.PutUint32(at[5:], uint32(len(data)))
	}
	return expanded{data, uint(slot)}
}

// An arena holds a table's expanded blocks side by side, in slabs that grow with
// the use of the table.
type arena struct {
	mu   sync.Mutex
	free []byte
	used int
}

func (a *arena) take(size int) []byte {
	a.mu.Lock()
	defer a.mu.Unlock()
	if size > len(a.free) {
		a.free = bulk.Make[byte](max(size, min(2*a.used, 16<<20)))
	}
	taken := a.free[:size:size]
	a.free, a.used = a.free[size:], a.used+size
	return taken
}
