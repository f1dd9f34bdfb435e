// Package lazy keeps values that are costly to make and may never be needed.
package lazy

import (
	"sync"
	"sync/atomic"
)

const groupSize = 256

// Array holds up to a fixed number of values, for any number of goroutines.
// Its memory follows the values stored, so a huge one costs little to open.
type Array[T any] struct {
	groups []atomic.Pointer[group[T]]
}

type group[T any] struct {
	mu    sync.Mutex
	slots [groupSize]struct {
		ready atomic.Bool
		value T
	}
}

// NewArray returns an array with room for n values.
func NewArray[T any](n int) Array[T] {
	return Array[T]{make([]atomic.Pointer[group[T]], (n+groupSize-1)/groupSize)}
}

// Load returns value i, or nil if none is stored. It takes no lock.
func (a Array[T]) Load(i uint) *T {
	if g := a.groups[i/groupSize].Load(); g != nil && g.slots[i%groupSize].ready.Load() {
		return &g.slots[i%groupSize].value
	}
	return nil
}

// Store sets value i, unless another goroutine was first, and returns it.
func (a Array[T]) Store(i uint, value T) *T {
	at := &a.groups[i/groupSize]
	if at.Load() == nil {
		at.CompareAndSwap(nil, new(group[T]))
	}
	g := at.Load()
	g.mu.Lock()
	defer g.mu.Unlock()
	slot := &g.slots[i%groupSize]
	if !slot.ready.Load() {
		slot.value = value
		slot.ready.Store(true)
	}
	return &slot.value
}
