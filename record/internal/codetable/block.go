package codetable

import "sync"

// A block is phrases that have just been expanded to UTF-8.
type block struct {
	text []byte
	cuts []int // where each phrase starts in text, and where the last ends

	letters, ends []uint32 // scratch for the expanders
	entries       []byte   // scratch for keep
}

var blockPool = sync.Pool{New: func() any { return new(block) }}

func (b *block) reset() {
	b.text = b.text[:0]
	b.cuts = append(b.cuts[:0], 0)
}

// finish ends the current phrase.
func (b *block) finish() { b.cuts = append(b.cuts, len(b.text)) }

func (b *block) len() int { return len(b.cuts) - 1 }

func (b *block) phrase(i int) []byte { return b.text[b.cuts[i]:b.cuts[i+1]] }
