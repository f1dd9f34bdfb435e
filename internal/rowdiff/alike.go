package rowdiff

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// The removed rows that Alike holds in memory have at most this many cells and bytes.
const (
	heldCells = 1 << 18
	heldBytes = 8 << 20
)

// Alike pairs removed rows with the added rows that look like their new versions,
// in the old table's order. It is a guess, for explaining a comparison without a key.
//
// Rows look alike if they have the same text, in cells of other kinds. They also do if
// they share a value that no other removed row has in that column, such as a serial
// number, and agree in at least half of the cells that either has filled. With the
// removed rows (7, 王, 臺北) and (8, 李, 臺北), the added row (7, 王, 新竹) is led to the
// first by 7 and by 王, and agrees with it in two cells of three.
//
// Only the first removed rows are tried, as many as fit in a few megabytes.
func (d *Diff) Alike(ctx context.Context) (pairs []Change, err error) {
	p := pairer{columns: d.Old.layout.to, byText: map[string][]int{}, byValue: map[clue]int{}}
	err = d.Each(ctx, func(c Change) {
		switch {
		case c.Removed():
			p.hold(c.Old)
		case c.Added():
			p.offer(c.New)
		}
	})
	for _, h := range p.held {
		if !h.pair.Removed() {
			pairs = append(pairs, h.pair)
		}
	}
	return pairs, err
}

type pairer struct {
	columns []int // those that are compared
	held    []heldRow
	bytes   int // in the old rows of held

	// These lead to places in held.
	byText  map[string][]int // the rows with that text, less those that are paired by it
	byValue map[clue]int     // the row with that value, or several

	text       []byte
	candidates []int
}

type heldRow struct {
	pair     Change // with the likeliest added row so far
	likeness int
}

type clue struct {
	column int
	value  string
}

const (
	several  = -1
	sameText = rows.MaxColumns + 1 // a likeness that no count of cells can reach
)

func (p *pairer) hold(row Row) {
	full := len(p.held)*len(row.Values) >= heldCells || p.bytes >= heldBytes
	if full || len(p.columns) == 0 {
		return
	}
	at := len(p.held)
	p.held = append(p.held, heldRow{pair: Change{Old: row.Clone()}})
	text := string(p.textOf(row))
	p.bytes += len(text)
	p.byText[text] = append(p.byText[text], at)
	for _, column := range p.columns {
		c := clue{column, row.Values[column].String()}
		if _, ok := p.byValue[c]; ok || c.value == "" {
			p.byValue[c] = several
		} else {
			p.byValue[c] = at
		}
	}
}

// offer gives an added row to the held row that it is most like, unless that has a better one.
func (p *pairer) offer(row Row) {
	at, likeness := p.likeliest(row)
	if likeness > 0 {
		p.held[at].pair.New = row.Clone()
		p.held[at].likeness = likeness
	}
}

func (p *pairer) likeliest(row Row) (best, most int) {
	text := p.textOf(row)
	if twins := p.byText[string(text)]; len(twins) > 0 {
		p.byText[string(text)] = twins[1:]
		return twins[0], sameText
	}
	p.candidates = p.candidates[:0]
	for _, column := range p.columns {
		at, ok := p.byValue[clue{column, string(row.Values[column].Data)}]
		if !ok || at == several || slices.Contains(p.candidates, at) {
			continue
		}
		p.candidates = append(p.candidates, at)
		likeness := p.likeness(p.held[at].pair.Old, row)
		if likeness > max(most, p.held[at].likeness) {
			best = at
			most = likeness
		}
	}
	return best, most
}

// likeness counts the filled cells in which two rows agree. It is 0 if they differ in more.
func (p *pairer) likeness(a, b Row) int {
	agree, differ := 0, 0
	for _, column := range p.columns {
		switch text := a.Values[column].Data; {
		case !bytes.Equal(text, b.Values[column].Data):
			differ++
		case len(text) > 0:
			agree++
		}
	}
	if differ > agree {
		return 0
	}
	return agree
}

// textOf returns a row's cells without their kinds. It is valid until the next call.
func (p *pairer) textOf(row Row) []byte {
	p.text = p.text[:0]
	for _, column := range p.columns {
		data := row.Values[column].Data
		p.text = binary.AppendUvarint(p.text, uint64(len(data)))
		p.text = append(p.text, data...)
	}
	return p.text
}
