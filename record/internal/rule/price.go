package rule

import "github.com/zizu-records/zizu/record/internal/info"

// Price is about what something takes in a file.
type Price struct {
	Fixed   info.Bits // the same for a sample of the rows as for all of them
	Growing info.Bits // with the rows
}

func (p Price) plus(q Price) Price { return Price{p.Fixed + q.Fixed, p.Growing + q.Growing} }

// priceOf returns what numbers take whose symbols have the given counts.
func priceOf(counts []int, precision int) (p Price) {
	const listing = 5 * info.Bit // of a symbol in its book
	total := 0
	for _, n := range counts {
		total += n
	}
	for symbol, n := range counts {
		if n == 0 {
			continue
		}
		_, rawBits := leastOf(uint32(symbol), precision)
		each := info.Bits(rawBits) * info.Bit
		if n < total { // a lone symbol takes no bits
			each += max(info.Of(n, total), info.Bit)
		}
		p.Fixed += listing
		p.Growing += info.Bits(n) * each
	}
	return p
}

// A pricer is a sink that only counts, at a middling precision and with no contexts.
type pricer struct {
	counts [roles][(33 - pricerPrecision) << pricerPrecision]int
	blocks int
}

const pricerPrecision = 2

func (p *pricer) add(r role, v uint32) {
	symbol, _ := symbolOf(v, pricerPrecision)
	p.counts[r][symbol]++
}

func (p *pricer) endBlock() { p.blocks++ }

func (p *pricer) price() Price {
	const pieceEnd = 20 * info.Bit
	sum := Price{Growing: info.Bits(max(p.blocks-1, 0)) * pieceEnd}
	for r := range p.counts {
		sum = sum.plus(priceOf(p.counts[r][:], pricerPrecision))
	}
	return sum
}

// MarksPrice returns about what it takes to mark k of n places that follow no pattern.
func MarksPrice(k, n int) Price {
	k = min(k, n-k)
	if k == 0 {
		return Price{}
	}
	// The entropy of the choice, whose second term is too fine for info.Of.
	const log2e = 370 * info.Bit / 256
	each := info.Of(k, n) + log2e - log2e*info.Bits(k)/info.Bits(2*n)
	return Price{Fixed: 100 * info.Bit, Growing: info.Bits(k)*each + info.Bits(n)*info.Bit/64}
}
