package codetable

import (
	"encoding/binary"
	"slices"
)

// Slot is where a phrase lies in the cache. The zero Slot lies nowhere.
type Slot struct {
	entries []byte // the phrase's own, or its chain
	skip    uint   // entries before its own
}

// Found reports whether the slot holds a phrase.
func (s Slot) Found() bool { return s.entries != nil }

// AppendTo adds the phrase to dst.
func (s Slot) AppendTo(dst []byte) []byte {
	shared, rest, behind := firstEntry(s.entries)
	for range s.skip {
		shared, rest, behind = firstEntry(behind)
	}
	if shared == 0 {
		return append(dst, rest...)
	}
	start := len(dst)
	dst = slices.Grow(dst, shared+len(rest))[:start+shared]
	dst = append(dst, rest...)
	for missing := dst[start : start+shared]; len(missing) > 0; {
		shared, rest, behind = firstEntry(behind)
		if shared < len(missing) {
			copy(missing[shared:], rest)
			missing = missing[:shared]
		}
	}
	return dst
}

// shortBytes is what a processor copies in one move.
const shortBytes = 16

// AppendToScratch is [Slot.AppendTo], but may overwrite a little of dst's spare capacity.
// For the few bytes that most phrases are, it copies a fixed number, which needs no call.
func (s *Slot) AppendToScratch(dst []byte) []byte {
	n, entry := len(dst), s.entries
	if s.skip > 0 || cap(entry) < entryHeadBytes+shortBytes || cap(dst)-n < shortBytes || entry[0] != 0 || entry[1] > shortBytes {
		return s.AppendTo(dst)
	}
	*(*[shortBytes]byte)(dst[n : n+shortBytes]) = [shortBytes]byte(entry[entryHeadBytes : entryHeadBytes+shortBytes])
	return dst[:n+int(entry[1])]
}

func firstEntry(entries []byte) (shared int, rest, behind []byte) {
	if entries[0] == longEntry {
		end := longHeadBytes + int(binary.LittleEndian.Uint32(entries[1:]))
		return 0, entries[longHeadBytes:end], entries[end:]
	}
	end := entryHeadBytes + int(entries[1])
	return int(entries[0]), entries[entryHeadBytes:end], entries[end:]
}

// prefetch brings scattered slots into the processor's cache. So tight a loop waits for
// all their lines at once, where one that reads them would wait for each.
// The result means nothing, and only keeps the compiler from dropping the loads.
//
//go:noinline
func prefetch(slots []Slot) (sum byte) { //nolint:unparam // see above
	for i := range slots {
		if e := slots[i].entries; len(e) > 0 {
			sum += e[0] + e[len(e)/2] + e[len(e)-1]
		}
	}
	return sum
}
