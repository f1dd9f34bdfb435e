package rule

import (
	"math/bits"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/huffman"
	"github.com/zizu-records/zizu/record/internal/info"
)

// Marks and targets are stored as blocks of numbers. Each number has a role, and each
// role a Huffman book, whose context is the role's last number in the block.
//
// A number is a symbol for its magnitude and its highest bits, and then its other bits
// as they are. The role's precision says how many bits the symbol has after the
// leading one: at precision 1, the symbols are 0, 1, 2, 3, 4–5, 6–7, 8–11 and so on.
type role uint8

const (
	gapRole   role = iota // the numbers that an ascending series passes over
	runRole               // after a gap of 0, how many more of those follow
	firstRole             // a range's base, or the first entry of its list
	sizeRole              // the entries of a list, minus 1
	roles

	markRoles    = runRole + 1 // marks have only the first two
	maxPrecision = 6
	contexts     = 45
)

func symbolOf(v uint32, precision int) (symbol uint32, rawBits int) {
	rawBits = max(bits.Len32(v)-precision-1, 0)
	return uint32(rawBits<<precision) + v>>rawBits, rawBits
}

// leastOf undoes symbolOf: the number is least + the raw bits.
func leastOf(symbol uint32, precision int) (least uint32, rawBits int) {
	rawBits = max(int(symbol>>precision)-1, 0)
	return (symbol - uint32(rawBits<<precision)) << rawBits, rawBits
}

func symbolsAt(precision int) int { return (33 - precision) << precision }

func contextOf(last uint32) uint32 {
	if last < 16 {
		return last
	}
	return uint32(11 + bits.Len32(last))
}

// A sink takes numbers, to price them or to write them.
type sink interface {
	add(r role, v uint32)
	endBlock()
}

// addAscending adds numbers that are at least next, each above the one before.
func addAscending(s sink, ascending []uint32, next uint32) {
	for i := 0; i < len(ascending); i++ {
		gap := ascending[i] - next
		s.add(gapRole, gap)
		if gap == 0 {
			first := i
			for i+1 < len(ascending) && ascending[i+1] == ascending[i]+1 {
				i++
			}
			s.add(runRole, uint32(i-first))
		}
		next = ascending[i] + 1
	}
}

// A script is a sink that writes, once it has seen all the numbers.
type script struct {
	roles     []role
	values    []uint32
	blockEnds []int // in values
}

func (s *script) add(r role, v uint32) {
	s.roles = append(s.roles, r)
	s.values = append(s.values, v)
}

func (s *script) endBlock() { s.blockEnds = append(s.blockEnds, len(s.values)) }

// write puts the books of the first few roles in the head, and adds a piece for each block.
func (s *script) write(out *output, used role) {
	precisions := s.precisions()
	var tallies [roles]huffman.Tally
	events := make([]uint32, len(s.values))
	start := 0
	for _, end := range s.blockEnds {
		var last [roles]uint32
		for i := start; i < end; i++ {
			r, v := s.roles[i], s.values[i]
			symbol, _ := symbolOf(v, precisions[r])
			events[i] = tallies[r].Add(contextOf(last[r]), symbol)
			last[r] = v
		}
		start = end
	}
	var words [roles][]huffman.Word
	for r := range used {
		out.head.Number(precisions[r])
		words[r], _ = tallies[r].Fit(&out.head)
	}
	start = 0
	for _, end := range s.blockEnds {
		for i := start; i < end; i++ {
			r, v := s.roles[i], s.values[i]
			word := words[r][events[i]]
			_, rawBits := symbolOf(v, precisions[r])
			out.pieces.Write(word.Bits, word.Length)
			out.pieces.Write(uint64(v)&(1<<rawBits-1), rawBits)
		}
		out.endPiece()
		start = end
	}
}

// precisions returns for each role the precision at which its numbers are smallest.
func (s *script) precisions() (best [roles]int) {
	var counts [roles][]int
	for r := range counts {
		counts[r] = make([]int, symbolsAt(maxPrecision))
	}
	for i, v := range s.values {
		symbol, _ := symbolOf(v, maxPrecision)
		counts[s.roles[i]][symbol]++
	}
	for r, fine := range counts {
		var least info.Bits
		for precision := range maxPrecision + 1 {
			coarse := make([]int, symbolsAt(precision))
			for symbol, n := range fine {
				v, _ := leastOf(uint32(symbol), maxPrecision)
				coarser, _ := symbolOf(v, precision)
				coarse[coarser] += n
			}
			if p := priceOf(coarse, precision); precision == 0 || p.Fixed+p.Growing < least {
				best[r] = precision
				least = p.Fixed + p.Growing
			}
		}
	}
	return best
}

// books reads what a script wrote.
type books [roles]struct {
	precision int
	*huffman.Book
}

func readBooks(r *bitio.Reader, used role) (b books) {
	for i := range used {
		b[i].precision = r.Number(maxPrecision)
		b[i].Book = huffman.ReadBook(r, contexts, symbolsAt(b[i].precision))
	}
	return b
}

// A blockReader reads the numbers of one block.
type blockReader struct {
	*bitio.Reader
	books *books
	last  [roles]uint32
}

func (b *blockReader) number(r role) int {
	book := &b.books[r]
	least, rawBits := leastOf(book.Decode(b.Reader, contextOf(b.last[r])), book.precision)
	b.last[r] = least + uint32(b.Read(rawBits))
	return int(b.last[r])
}

// appendAscending reads what addAscending wrote of n numbers, which must be below limit.
func (b *blockReader) appendAscending(dst []uint32, n, next, limit int) []uint32 {
	for n > 0 {
		gap := b.number(gapRole)
		run := 1
		if gap == 0 {
			run += b.number(runRole)
		}
		next += gap
		if run > n || next+run > limit {
			b.Fail()
			break
		}
		for range run {
			dst = append(dst, uint32(next))
			next++
		}
		n -= run
	}
	return dst
}
