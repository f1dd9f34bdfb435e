package parents

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/info"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// A skew is how often each of a field's codes occurs among some rows. It prices the
// exceptions that a rule would leave, before their own rules are known.
//
// For that the codes are ranked by their rows, and put in classes: the first, the
// second, the next two, the next four, and so on.
type skew struct {
	phrases int
	cells   []cell  // by ascending code
	classOf []uint8 // by code
	sizes   byClass // in codes
	rows    byClass
	total   int // rows
}

const classes = 33

type byClass [classes]int

func newSkew(codes []uint32, phrases int) *skew {
	s := &skew{phrases: phrases, classOf: make([]uint8, phrases), total: len(codes)}
	counts := make([]uint32, phrases)
	for _, code := range codes {
		counts[code]++
	}
	// Few codes are common, so only those are sorted, and the others ranked by counting.
	const common = 64
	var ranked []cell
	var nextRank [common]int
	for code, rows := range counts {
		if rows == 0 {
			continue
		}
		s.cells = append(s.cells, cell{uint32(code), rows})
		if rows >= common {
			ranked = append(ranked, cell{uint32(code), rows})
		} else {
			nextRank[rows]++
		}
	}
	slices.SortStableFunc(ranked, func(a, b cell) int { return cmp.Compare(b.rows, a.rows) })
	for rank, c := range ranked {
		s.classify(c, rank)
	}
	rank := len(ranked)
	for rows := common - 1; rows > 0; rows-- {
		nextRank[rows], rank = rank, rank+nextRank[rows]
	}
	for _, c := range s.cells {
		if c.rows < common {
			s.classify(c, nextRank[c.rows])
			nextRank[c.rows]++
		}
	}
	return s
}

func (s *skew) classify(c cell, rank int) {
	class := bits.Len(uint(rank))
	s.classOf[c.value] = uint8(class)
	s.sizes[class]++
	s.rows[class] += int(c.rows)
}

// width returns the bits of a whole code.
func (s *skew) width() int { return bitio.Width(s.phrases) }

// information returns about the entropy of some of the rows.
func (s *skew) information(rows *byClass) (sum info.Bits) {
	for class, n := range rows {
		if n > 0 {
			sum += info.Bits(n) * (info.Of(s.rows[class], s.total) + info.Log2(s.sizes[class]))
		}
	}
	return sum
}

// priceWithoutParent returns what some of the rows would take under the best rules that
// need no parent and have at least the given width: lists of the commonest codes, and
// then whole codes.
func (s *skew) priceWithoutParent(rows *byClass, minWidth int, surcharge info.Bits) info.Bits {
	var space [classes]int
	order := space[:0]
	for class, n := range rows {
		if n > 0 {
			order = append(order, class)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(rows[b]*s.sizes[a], rows[a]*s.sizes[b]), a-b) })

	var prices [classes + 1]info.Bits // of the classes from each on
	left := 0
	for from := len(order) - 1; from >= 0; from-- {
		left += rows[order[from]]
		prices[from] = info.Bits(left*s.width()) * info.Bit
		reached, entries := 0, 0
		for to := from + 1; to <= len(order); to++ {
			reached += rows[order[to-1]]
			entries += s.sizes[order[to-1]]
			width := max(bitio.Width(entries), minWidth)
			if width >= s.width() || width > rule.MaxListWidth {
				break
			}
			list := info.Bits(entries) * (info.Of(entries, s.phrases) + 2*info.Bit + targetSurcharge)
			price := info.Bits(reached*width)*info.Bit + exceptionsPrice(left-reached, left) + list + surcharge
			prices[from] = min(prices[from], price+prices[to])
		}
	}
	return prices[0]
}
