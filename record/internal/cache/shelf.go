package cache

import (
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/lazy"
)

// Shelf holds numbered values, whose memory is from [Cache.Take], until the cache is
// emptied. It is safe for concurrent use.
type Shelf[T any] struct {
	values atomic.Pointer[lazy.Array[T]]
}

// Join makes s a shelf of c, with places for n values.
func (s *Shelf[T]) Join(c *Cache, n int) {
	empty := func() {
		values := lazy.NewArray[T](n)
		s.values.Store(&values)
	}
	empty()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.emptiers = append(c.emptiers, empty)
}

// Load returns value i, or nil if the shelf lacks it.
func (s *Shelf[T]) Load(i uint) *T { return s.values.Load().Load(i) }

// Store sets value i, unless another goroutine was first.
func (s *Shelf[T]) Store(i uint, value T) { s.values.Load().Store(i, value) }
