package extsort

import (
	"bytes"
	"context"
)

// A stream gives sorted items, each valid until the next call, and then nil.
type stream func() ([]byte, error)

// Cursor walks through sorted items. A failure looks like their end, so check Err there.
type Cursor struct {
	ctx   context.Context
	heads []head // a binary heap, with the least item first
	steps int
	err   error
}

// A head is the first item of a stream that has not been passed.
type head struct {
	prefix uint64
	item   []byte
	next   stream
}

func (h *head) before(other *head) bool {
	if h.prefix != other.prefix {
		return h.prefix < other.prefix
	}
	return bytes.Compare(h.item, other.item) < 0
}

func newCursor(ctx context.Context, streams ...stream) *Cursor {
	c := &Cursor{ctx: ctx}
	for _, next := range streams {
		item, err := next()
		if err != nil {
			return &Cursor{err: err}
		}
		if item != nil {
			c.heads = append(c.heads, head{prefixOf(item), item, next})
		}
	}
	for i := len(c.heads)/2 - 1; i >= 0; i-- {
		c.sink(i)
	}
	return c
}

// Item returns the current item, which is valid until Next, or nil after the last.
func (c *Cursor) Item() []byte {
	if len(c.heads) == 0 {
		return nil
	}
	return c.heads[0].item
}

// Next passes the current item.
func (c *Cursor) Next() {
	const stepsBetweenChecks = 4096
	first := &c.heads[0]
	first.item, c.err = first.next()
	if c.err == nil && c.steps%stepsBetweenChecks == 0 {
		c.err = c.ctx.Err()
	}
	c.steps++
	switch {
	case c.err != nil:
		c.heads = nil
	case first.item == nil:
		last := len(c.heads) - 1
		*first = c.heads[last]
		c.heads = c.heads[:last]
	default:
		first.prefix = prefixOf(first.item)
	}
	c.sink(0)
}

// Err returns what ended the items early, if anything did.
func (c *Cursor) Err() error { return c.err }

// sink moves a head down the heap to its place.
func (c *Cursor) sink(i int) {
	heads := c.heads
	for {
		child := 2*i + 1
		if child+1 < len(heads) && heads[child+1].before(&heads[child]) {
			child++
		}
		if child >= len(heads) || !heads[child].before(&heads[i]) {
			return
		}
		heads[i], heads[child] = heads[child], heads[i]
		i = child
	}
}
