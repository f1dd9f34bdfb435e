package parents

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/info"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// frequencies is how often each of a field's codes occurs among some rows. It prices the
// exceptions that a rule would leave, before their own rules are known.
//
// For that the codes are ranked by their rows, and put in classes: the first, the
// second, the next two, the next four, and so on.
type frequencies struct {
	phrases int
	tallies []tally // by ascending code
	classOf []uint8 // by code
	sizes   byClass // in codes
	rows    byClass
	total   int // rows
}

const classes = 33

type byClass [classes]int

func newFrequencies(codes []uint32, phrases int) *frequencies {
	f := &frequencies{phrases: phrases, classOf: make([]uint8, phrases), total: len(codes)}
	counts := make([]uint32, phrases)
	for _, code := range codes {
		counts[code]++
	}
	// Few codes are common, so only those are sorted, and the others ranked by counting.
	const common = 64
	var ranked []tally
	var nextRank [common]int
	for code, rows := range counts {
		if rows == 0 {
			continue
		}
		f.tallies = append(f.tallies, tally{uint32(code), rows})
		if rows >= common {
			ranked = append(ranked, tally{uint32(code), rows})
		} else {
			nextRank[rows]++
		}
	}
	slices.SortStableFunc(ranked, func(a, b tally) int { return cmp.Compare(b.rows, a.rows) })
	for rank, c := range ranked {
		f.classify(c, rank)
	}
	rank := len(ranked)
	for rows := common - 1; rows > 0; rows-- {
		nextRank[rows], rank = rank, rank+nextRank[rows]
	}
	for _, c := range f.tallies {
		if c.rows < common {
			f.classify(c, nextRank[c.rows])
			nextRank[c.rows]++
		}
	}
	return f
}

func (f *frequencies) classify(c tally, rank int) {
	class := bits.Len(uint(rank))
	f.classOf[c.value] = uint8(class)
	f.sizes[class]++
	f.rows[class] += int(c.rows)
}

// width returns the bits of a whole code.
func (f *frequencies) width() int { return bitio.Width(f.phrases) }

// information returns about the entropy of some of the rows.
func (f *frequencies) information(rows *byClass) (sum info.Bits) {
	for class, n := range rows {
		if n > 0 {
			sum += info.Bits(n) * (info.Of(f.rows[class], f.total) + info.Log2(f.sizes[class]))
		}
	}
	return sum
}

// priceWithoutParent returns what some of the rows would take under the best rules that
// need no parent and have at least the given width: lists of the commonest codes, and
// then whole codes.
func (f *frequencies) priceWithoutParent(rows *byClass, minWidth int, surcharge info.Bits) info.Bits {
	var space [classes]int
	order := space[:0]
	for class, n := range rows {
		if n > 0 {
			order = append(order, class)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(rows[b]*f.sizes[a], rows[a]*f.sizes[b]), a-b) })

	var prices [classes + 1]info.Bits // of the classes from each on
	left := 0
	for from := len(order) - 1; from >= 0; from-- {
		left += rows[order[from]]
		prices[from] = info.Bits(left*f.width()) * info.Bit
		reached, entries := 0, 0
		for to := from + 1; to <= len(order); to++ {
			reached += rows[order[to-1]]
			entries += f.sizes[order[to-1]]
			width := max(bitio.Width(entries), minWidth)
			if width >= f.width() || width > rule.MaxListWidth {
				break
			}
			list := info.Bits(entries) * (info.Of(entries, f.phrases) + 2*info.Bit + targetSurcharge)
			price := info.Bits(reached*width)*info.Bit + exceptionsPrice(left-reached, left) + list + surcharge
			prices[from] = min(prices[from], price+prices[to])
		}
	}
	return prices[0]
}
