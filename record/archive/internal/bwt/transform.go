package bwt

import (
	"iter"
	"slices"
	"sync"

	"github.com/zizu-records/zizu/internal/bulk"
)

// The inverse transform follows a chain of rows through memory, a cache miss at
// each step. So the text is cut into lanes, whose chains are followed together.
const (
	laneSize    = 20_000
	lanesAtOnce = 12 // on each of two cores
	pieceSize   = 2 * lanesAtOnce * laneSize
)

func laneCount(n int) int { return (n + laneSize - 1) / laneSize }

// transform sorts the suffixes of text into rows. It returns the symbol before
// each (the last symbol, for the whole text), and the row where each lane starts.
func transform(text []uint16, symbols int) (column []int32, starts []int) {
	column, starts = bulk.Make[int32](len(text)), make([]int, laneCount(len(text)))
	sortSuffixes(text, column, symbols)
	for row, at := range column {
		if at%laneSize == 0 {
			starts[at/laneSize] = row
			if at == 0 {
				at = int32(len(text))
			}
		}
		column[row] = int32(text[at-1])
	}
	return column, starts
}

// invert undoes transform, a piece of the text at a time, and spoils column.
// Any symbols and rows within range give some text.
func invert(column []int32, starts []int, symbols int) iter.Seq[[]uint16] {
	return func(yield func([]uint16) bool) {
		chain := link(column, starts[0], symbols)
		ends := slices.Concat(starts[1:], starts[:1])
		piece := bulk.Make[uint16](min(len(column), pieceSize))
		for done := 0; done < len(column); done += len(piece) {
			piece = piece[:min(len(piece), len(column)-done)]
			var wg sync.WaitGroup
			half := min(len(piece), pieceSize/2)
			wg.Go(func() { chain.follow(piece[half:], ends[(done+half)/laneSize:]) })
			chain.follow(piece[:half], ends[done/laneSize:])
			wg.Wait()
			if !yield(piece) {
				return
			}
		}
	}
}

// A link shares its 32 bits between a row and the low bits of a symbol.
const (
	rowBits = 23
	lowBits = 32 - rowBits

	// MaxBlock is the most bytes that a block can have.
	MaxBlock = 1 << rowBits
)

// A chain leads from each row to that of the suffix one symbol longer, and tells
// that symbol. Rows are in order of their first symbols, and every symbol
// occurs, so among 2^lowBits neighbours the low bits tell those apart.
type chain struct {
	links  []int32
	firsts []uint16 // the first symbol of one row in 2^lowBits
}

// link turns column into a chain, in place. whole is the row of the whole text.
func link(column []int32, whole, symbols int) chain {
	next := bucketBounds(column, symbols)
	var firsts []uint16
	for s, end := range next[1:] {
		for len(firsts)<<lowBits < int(end) {
			firsts = append(firsts, uint16(s))
		}
	}
	// The whole text leads to the suffix of one symbol, the first of its bucket.
	for _, span := range [][]int32{column[whole : whole+1], column[:whole], column[whole+1:]} {
		for i, s := range span {
			span[i] = s<<rowBits | next[s]
			next[s]++
		}
	}
	return chain{column, firsts}
}

// follow fills the lanes of piece backwards, each from the row that comes after it.
func (c chain) follow(piece []uint16, ends []int) {
	var rows [lanesAtOnce]int
	copy(rows[:], ends)
	for offset := min(laneSize, len(piece)) - 1; offset >= 0; offset-- {
		for lane, at := 0, offset; at < len(piece); lane, at = lane+1, at+laneSize {
			link := uint32(c.links[rows[lane]])
			row, low := link%MaxBlock, uint16(link>>rowBits)
			first := c.firsts[row>>lowBits]
			piece[at], rows[lane] = first+(low-first)%(1<<lowBits), int(row)
		}
	}
}
