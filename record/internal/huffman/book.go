package huffman

import "github.com/zizu-records/zizu/record/internal/bitio"

// In a context's own tree, symbol s is stored as s+1, and escape says that a word
// of the general tree follows.
const escape = 0

// Book decodes what the words of [Tally.Fit] wrote. It is safe for concurrent use.
type Book struct {
	general tree
	own     []*tree // by context; nil where the general tree serves
}

// ReadBook reads a book whose contexts and symbols must lie below the given limits.
func ReadBook(r *bitio.Reader, contexts, symbols int) *Book {
	b := new(Book)
	b.general.read(r, symbols)
	listed := r.AppendSet(nil, contexts)
	if len(listed) > 0 {
		b.own = make([]*tree, listed[len(listed)-1]+1)
	}
	trees := make([]tree, len(listed))
	for i, context := range listed {
		trees[i].read(r, symbols+1)
		b.own[context] = &trees[i]
	}
	return b
}

// Decode reads one symbol. If r fails, the symbol is 0.
func (b *Book) Decode(r *bitio.Reader, context uint32) uint32 {
	if int(context) < len(b.own) && b.own[context] != nil {
		if s := b.own[context].decode(r); s != escape {
			return s - 1
		}
	}
	return b.general.decode(r)
}
