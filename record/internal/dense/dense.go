// Package dense gives consecutive numbers to sparse keys, so that slices can
// stand in for maps in the loops that count characters, pairs and phrases.
package dense

import "math/bits"

// Key joins two numbers.
func Key(a, b uint32) uint64 { return uint64(a)<<32 | uint64(b) }

// Split undoes [Key].
func Split(key uint64) (a, b uint32) { return uint32(key >> 32), uint32(key) }

// Index numbers keys in the order in which they are added. The zero Index is empty.
type Index struct {
	Keys  []uint64 // by number
	slots []uint32 // a number plus one, or 0; at most half full
	shift uint
}

func (x *Index) home(key uint64) int {
	return int((key ^ key>>29) * 0x9E3779B97F4A7C15 >> (x.shift & 63))
}

// Find returns the number of key, if it has one.
func (x *Index) Find(key uint64) (id uint32, ok bool) {
	if len(x.slots) == 0 {
		return 0, false
	}
	for i := x.home(key); ; i = (i + 1) & (len(x.slots) - 1) {
		if next := x.slots[i]; next == 0 || x.Keys[next-1] == key {
			return next - 1, next != 0
		}
	}
}

// Add returns the number of key, and whether it is new.
func (x *Index) Add(key uint64) (id uint32, added bool) {
	if 2*len(x.Keys) >= len(x.slots) {
		x.grow()
	}
	i := x.home(key)
	for ; x.slots[i] != 0; i = (i + 1) & (len(x.slots) - 1) {
		if id := x.slots[i] - 1; x.Keys[id] == key {
			return id, false
		}
	}
	x.Keys = append(x.Keys, key)
	x.slots[i] = uint32(len(x.Keys))
	return x.slots[i] - 1, true
}

func (x *Index) grow() {
	x.slots = make([]uint32, max(64, 4*len(x.slots)))
	x.shift = uint(64 - bits.TrailingZeros(uint(len(x.slots))))
	x.Keys = append(make([]uint64, 0, len(x.slots)/2), x.Keys...)
	for id, key := range x.Keys {
		i := x.home(key)
		for x.slots[i] != 0 {
			i = (i + 1) & (len(x.slots) - 1)
		}
		x.slots[i] = uint32(id + 1)
	}
}

// Counter is an Index that also counts its keys.
type Counter struct {
	Index
	Counts []int // by number
}

// Count adds n to the count of key and returns its number.
func (c *Counter) Count(key uint64, n int) uint32 {
	id, added := c.Add(key)
	if added {
		c.Counts = append(c.Counts, 0)
	}
	c.Counts[id] += n
	return id
}
