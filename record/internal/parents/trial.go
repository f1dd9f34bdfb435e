package parents

import (
	"github.com/zizu-records/zizu/record/internal/info"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// A trial is what a recipe would come to in all the rows that reach it.
type trial struct {
	recipe
	reached int
	table   info.Bits
	price   info.Bits // of it all, with the exceptions under rules that need no parent
}

// sampled reports whether the trial rests on a sample.
func (t trial) sampled() bool { return t.form != rule.Whole && t.patience != oneRange }

// A remainder is the rows that a field's rules have not reached so far.
type remainder struct {
	*frequencies
	minWidth  int
	surcharge info.Bits // for a rule
}

// whole returns the trial of storing the codes as they are.
func (rest *remainder) whole() trial {
	return trial{
		recipe:  recipe{form: rule.Whole, parent: rule.ByRow, width: rest.width()},
		reached: rest.total,
		price:   info.Bits(rest.total*rest.width()) * info.Bit,
	}
}

// A tester tries recipes on a sample of a remainder's rows.
type tester struct {
	*remainder
	*tabulator
	families     *families
	parentValues int
	slope        bool
	allRows      bool
	sampled      byClass // rows
	table        *rule.Map
}

func (b *tester) count(rows *byClass, tallies []tally) {
	if b.slope { // the values are not codes
		rows[0] += rowsOf(tallies)
		return
	}
	for _, c := range tallies {
		rows[b.classOf[c.value]] += int(c.rows)
	}
}

func (b *tester) try(r recipe) trial {
	var reached byClass
	b.tabulate(b.table, b.families, r, func(tallies []tally) { b.count(&reached, tallies) })
	exceptions, n := b.exceptions(&reached)
	table := b.table.Price(b.parentValues)
	table.Growing += info.Bits(len(b.table.Targets)) * targetSurcharge
	t := trial{recipe: r, reached: b.total - n, table: table.Fixed + b.scale(table.Growing) + b.surcharge}
	t.price = t.table + info.Bits(t.reached*r.width)*info.Bit + exceptionsPrice(n, b.total) +
		b.priceWithoutParent(&exceptions, r.width, b.surcharge)
	return t
}

// exceptionsPrice returns what it costs to tell k of n rows from the others.
func exceptionsPrice(k, n int) info.Bits {
	if k == 0 {
		return 0
	}
	p := rule.MarksPrice(k, n)
	return p.Fixed + p.Growing + info.Bits(n)*marksSurcharge + info.Bits(k)*exceptionSurcharge
}

// exceptions takes each class to miss as large a share in all rows as in the sample.
func (b *tester) exceptions(reached *byClass) (exceptions byClass, total int) {
	missed, seen := 1, 1 // for a class that the sample lacks, those of the one before
	for class, rows := range b.rows {
		if b.sampled[class] > 0 {
			seen = b.sampled[class]
			missed = seen - reached[class]
		}
		exceptions[class] = rows * missed / seen
		total += exceptions[class]
	}
	return exceptions, total
}

// scale returns what a price in the sample amounts to in all rows. It goes by their
// information and not their number, since a table grows with the rows that surprise.
func (b *tester) scale(price info.Bits) info.Bits {
	switch {
	case b.allRows:
		return price
	case b.slope:
		return price * info.Bits(b.total) / info.Bits(b.sampled[0])
	}
	all := b.information(&b.rows)/info.Bit + 1
	return price * all / (b.information(&b.sampled)/info.Bit + 1)
}

func cheapest(trials []trial) trial {
	best := trials[0]
	for _, t := range trials[1:] {
		if t.price < best.price {
			best = t
		}
	}
	return best
}

// choose returns the best rule to begin with, and the price that it promises.
//
// A narrow rule may be poor by itself, and good before a wider one. The wider is taken
// to reach the narrow one's rows as well, which the narrow one then makes cheaper.
func (rest *remainder) choose(trials []trial) (trial, info.Bits) {
	best := cheapest(trials)
	least := best.price
	for _, wide := range trials {
		exceptions := rest.total - wide.reached
		for _, narrow := range trials {
			if narrow.width > wide.width || narrow.reached >= wide.reached {
				continue
			}
			narrower := info.Bits(narrow.reached*(wide.width-narrow.width)) * info.Bit
			unmarked := wide.price - exceptionsPrice(exceptions, rest.total) - narrower + narrow.table
			if unmarked >= least {
				continue
			}
			passed := rest.total - narrow.reached
			marks := exceptionsPrice(passed, rest.total) + exceptionsPrice(exceptions, passed)
			if price := unmarked + marks; price < least {
				best = narrow
				least = price
			}
		}
	}
	return best, least
}
