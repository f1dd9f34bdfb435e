package tree

import (
	"cmp"
	"fmt"

	"github.com/zizu-records/zizu/record/rows"
)

// builder is the visitor that makes rows.
type builder struct {
	cursor
	table *Table
	tape  *tape
	yield func(*Record, error) bool

	record Record
	number int64
	start  int64 // the record's offset
	depth  int   // of the innermost open item, where the record's is 1; 0 outside it
	uses   []int // at a field's first column, how often the record has had it
	cells  int   // that the record has given
}

func (b *builder) leaf(it *item) error {
	if err := b.enter(it, true); err != nil {
		return err
	}
	return b.close(it.end)
}

func (b *builder) open(it *item) error { return b.enter(it, false) }

func (b *builder) enter(it *item, isLeaf bool) error {
	n := b.find(it.role, it.name)
	if n == nil {
		return errChanged()
	}
	b.push(n)
	switch {
	case n == b.table.records:
		b.begin(it.start)
		b.depth = 1
		return b.takeRecord(n, it, isLeaf)
	case b.depth == 0:
		b.tape.release(it.start)
		return nil
	}
	b.depth++
	if b.depth > 2 || b.record.Broken != nil {
		return nil //nolint:nilerr // a broken record is delivered as such, and the walk goes on
	}
	return b.takeField(n, it, isLeaf)
}

func (b *builder) begin(start int64) {
	b.number++
	b.start = start
	b.cells = 0
	b.record.Line = b.tape.lineAt(start)
	b.record.Broken = nil
	clear(b.uses)
	for i, v := range b.record.Values {
		b.record.Values[i] = rows.Value{Kind: rows.Null, Data: v.Data[:0]}
	}
}

func (b *builder) takeRecord(n *node, it *item, isLeaf bool) error {
	if b.table.outline.doc.Syntax != XML && (isLeaf || it.isArray) {
		b.record.Broken = rows.Errorf(rows.ErrData, "record %d is not an object", b.number)
		return nil
	}
	if isLeaf {
		if err := b.set(n, 1, it.value); err != nil {
			return err
		}
	}
	return b.takeAttrs(it)
}

func (b *builder) takeField(n *node, it *item, isLeaf bool) error {
	if n.isList() || !isLeaf {
		if b.table.Unwanted == nil || !b.table.Unwanted[b.table.columns[n]] {
			b.record.Broken = b.errNested(n, it)
		}
		if n.isList() {
			return nil
		}
		return b.takeAttrs(it)
	}
	if it.isInText {
		b.table.NumbersInText++
	}
	if err := b.set(n, n.most, it.value); err != nil {
		return err
	}
	return b.takeAttrs(it)
}

func (b *builder) takeAttrs(it *item) error {
	for _, a := range it.attrs {
		n := b.find(attribute, a.name)
		if n == nil {
			return errChanged()
		}
		if err := b.set(n, n.most, rows.Value{Data: a.value}); err != nil {
			return err
		}
	}
	return nil
}

// set puts a value in the next free one of n's columns, of which there are width.
func (b *builder) set(n *node, width int, v rows.Value) error {
	first, ok := b.table.columns[n]
	if !ok { // an element that has only attributes
		return nil
	}
	if b.uses[first] == width {
		return errChanged()
	}
	cell := &b.record.Values[first+b.uses[first]]
	cell.Kind = v.Kind
	cell.Data = append(cell.Data, v.Data...)
	b.uses[first]++
	b.cells++
	return nil
}

func (b *builder) errNested(n *node, it *item) *rows.Error {
	holds := "an object"
	switch {
	case b.table.outline.doc.Syntax == XML && n.isList():
		holds = "a list of elements"
	case b.table.outline.doc.Syntax == XML:
		holds = "made of other elements"
	case it.isArray:
		holds = "an array"
	}
	e := rows.Errorf(rows.ErrData, "record %d is nested: %.80q is %s, which no cell can hold", b.number, n.name, holds)
	e.Hint = "To leave it out, pass --columns with the other names."
	// The likeliest records are those of a list further in, or else the field's own items.
	inner := n.outermost((*node).isList)
	if n.isList() || len(inner) == 0 {
		inner = []*node{cmp.Or(n.entries(), n)}
	}
	if inner[0].records > 0 {
		e.Hint += fmt.Sprintf(" To read the records in it instead, pass --table %.200q.", inner[0].path())
	}
	return e
}

func (b *builder) close(end int64) error {
	b.pop()
	if b.depth == 0 {
		return nil
	}
	b.depth--
	if b.depth > 0 {
		return nil
	}
	return b.deliver(end)
}

func (b *builder) broken(why error, start, end int64) error {
	b.begin(start)
	b.record.Broken = rows.Errorf(rows.ErrData, "%w", why)
	return b.deliver(end)
}

func (b *builder) deliver(end int64) error {
	if b.record.Broken != nil {
		b.record.Text = b.tape.text(b.start, end)
	} else {
		b.table.Absent += int64(len(b.record.Values) - b.cells)
	}
	if !b.yield(&b.record, nil) {
		return errStopped
	}
	return nil
}
