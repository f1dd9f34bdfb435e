// Package cache bounds the memory in which an open file keeps what it has expanded.
//
// A cache fills until it reaches its limit. It then refuses, and a read expands just what
// it needs and keeps nothing. So reads that range over more than the limit do not push
// each other's blocks out. But the blocks in demand may have changed, so after many
// refusals the cache drops everything and fills again.
//
// Dropped memory is left to the garbage collector, so a reader that still holds some is safe.
package cache

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/zizu-records/zizu/internal/bulk"
)

// DefaultLimit is a new cache's limit, in bytes.
const DefaultLimit = 256 << 20

const (
	// A small cache grows by a quarter at a time. A larger one takes slabs that can have huge
	// pages, with which a read among scattered phrases takes about a fifth less time.
	smallCacheBytes = 1 << 20
	largeSlabBytes  = 8 << 20

	// A full cache is emptied after one refusal for so many of its bytes. By then, those
	// reads have taken several times as long as filling it again will.
	bytesPerRefusal = 64
)

// Cache hands out memory. It is safe for concurrent use.
type Cache struct {
	mu       sync.Mutex
	limit    int64
	chosen   bool  // the limit is not the default, and so is never lifted
	lifts    int   // calls of Lift that have not ended
	used     int64 // by all slabs
	free     []byte
	emptiers []func() // one for each shelf

	refusalsLeft atomic.Int64 // above 0 while it is full
}

// New returns an empty cache.
func New() *Cache { return &Cache{limit: DefaultLimit} }

// SetLimit sets the limit, and empties the cache if it holds more.
func (c *Cache) SetLimit(bytes int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.limit = bytes
	c.chosen = true
	c.refusalsLeft.Store(0)
	c.trim()
}

// Used returns the bytes that the cache holds.
func (c *Cache) Used() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.used
}

// Lift suspends the default limit until end is called. It is for work that reads every row,
// and would expand a block again for each. A limit that was set still holds.
func (c *Cache) Lift() (end func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lifts++
	if !c.chosen {
		c.refusalsLeft.Store(0)
	}
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.lifts--
	}
}

// Trim empties the cache if it has outgrown its limit, and that is no longer lifted.
func (c *Cache) Trim() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.trim()
}

func (c *Cache) trim() {
	if c.room() < 0 {
		c.empty()
	}
}

func (c *Cache) room() int64 {
	if c.lifts > 0 && !c.chosen {
		return math.MaxInt64
	}
	return c.limit - c.used
}

func (c *Cache) empty() {
	for _, emptyShelf := range c.emptiers {
		emptyShelf()
	}
	c.used = 0
	c.free = nil
	c.refusalsLeft.Store(0)
}

// Admits reports whether it is worth preparing something for [Cache.Take]. If not, that
// counts as a refusal.
func (c *Cache) Admits() bool {
	if c.refusalsLeft.Load() <= 0 {
		return true
	}
	if c.refusalsLeft.Add(-1) == 0 {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.empty()
	}
	return false
}

// Take returns memory for something to put on a shelf, or nil if there is no room.
func (c *Cache) Take(size int) []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	if size > len(c.free) {
		if int64(size) > c.room() {
			c.refusalsLeft.Store(max(c.used, 1<<20) / bytesPerRefusal)
			return nil
		}
		usual := c.used / 4
		if c.used >= smallCacheBytes {
			usual = largeSlabBytes
		}
		slab := max(size, int(min(usual, c.room())))
		c.free = bulk.Bytes(slab)
		c.used += int64(slab)
	}
	taken := c.free[:size:size]
	c.free = c.free[size:]
	return taken
}
