package converter

import (
	"bytes"
	"context"
	"hash/maphash"
	"io"
	"slices"

	"github.com/zizu-records/zizu/internal/earlier"
	"github.com/zizu-records/zizu/internal/figures"
	"github.com/zizu-records/zizu/internal/rowdiff"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// A comparer compares the rows of a file and a source in one reading of each.
//
// It goes through both in step. Rows that are equal at the same place are done with,
// which for a source in the file's order is all of them. The others go to a diff. If that
// finds equal rows among them, rows have moved, and only its account makes sense: one
// missing row would otherwise make every later cell differ.
type comparer struct {
	*Comparison
	file      *record.File
	exactness rowdiff.Exactness
	verbatim  bool // both have the very same layout, so padding and the like are comparable

	mayBeEarlier bool // the first release may have made the file

	rest     *rowdiff.Diff
	inPlace  cellTally
	oddBytes []int64 // the first rows with the same cells, but other bytes around them

	// balance adds a hash of each of the file's rows that go to the diff with a residue, and
	// takes away one for each of the source's. It ends at 0 if those rows have only moved.
	balance uint64
	hash    maphash.Hash
}

// A cellTally counts how pairs of rows differ.
type cellTally struct {
	rows, cells int
	first       []Difference
}

func (c *comparer) compareRows(ctx context.Context, source rows.Reader) error {
	schema := c.file.Schema()
	c.verbatim = len(schema.Source.Head) > 0 && bytes.Equal(schema.Source.Head, source.Schema().Source.Head)
	c.rest = rowdiff.Begin(rowdiff.Options{Partners: rowdiff.Partners(schema.Names(), schema.Names()), Exactness: c.exactness})
	defer c.rest.Close()
	if err := c.readInStep(source); err != nil {
		return err
	}
	for _, row := range c.oddBytes {
		c.mismatch("row %d has the same cells, but not the same padding or other bytes around them", row)
	}
	if c.SourceRows != c.file.Len() {
		c.mismatch("the file has %d rows, and the source %d", c.file.Len(), c.SourceRows)
	}
	if c.verbatim && !bytes.Equal(schema.Source.Tail, source.Schema().Source.Tail) {
		c.mismatch("the bytes after the last row differ")
	}
	counts, err := c.rest.Match(ctx)
	if err != nil {
		return err
	}
	alike, err := c.rest.Alike(ctx)
	if err != nil {
		return err
	}
	// If no row has an equal, as when a whole column has changed, only likeness shows that rows have moved.
	moved := 0
	for _, pair := range alike {
		if pair.Old.Number != pair.New.Number {
			moved++
		}
	}
	switch {
	case c.Order == OrderNone:
	case counts.Same > 0 || 2*moved > len(alike):
		c.Order = OrderDifferent
	default:
		return c.settleInPlace(ctx)
	}
	return c.settleMoved(ctx, alike)
}

func (c *comparer) readInStep(source rows.Reader) error {
	file := c.file.Reader()
	for theirs, err := range rows.All(source) {
		if err != nil {
			return err
		}
		c.SourceRows++
		number := int64(c.SourceRows)
		ours, err := file.Read()
		switch err {
		case io.EOF: //nolint:errorlint // a wrapped io.EOF is a failure, not the end of the table
			err = c.rest.New.Add(number, theirs.Values)
		case nil:
			err = c.compareInPlace(number, ours, theirs)
		}
		if err != nil {
			return err
		}
	}
	number := int64(c.SourceRows)
	for ours, err := range rows.All(file) {
		if err != nil {
			return err
		}
		number++
		if err := c.rest.Old.Add(number, ours.Values); err != nil {
			return err
		}
	}
	return nil
}

func (c *comparer) compareInPlace(number int64, ours, theirs rows.Row) error {
	if slices.EqualFunc(ours.Values, theirs.Values, c.exactness.Equal) {
		if c.verbatim && len(c.oddBytes) < differencesShown && !bytes.Equal(ours.Residue, theirs.Residue) {
			c.oddBytes = append(c.oddBytes, number)
		}
		return nil
	}
	if !c.tally(&c.inPlace, rowdiff.Row{Number: number, Values: ours.Values}, theirs.Values) {
		return nil
	}
	c.balance += c.hashWithResidue(ours) - c.hashWithResidue(theirs)
	if err := c.rest.Old.Add(number, ours.Values); err != nil {
		return err
	}
	return c.rest.New.Add(number, theirs.Values)
}

func (c *comparer) hashWithResidue(row rows.Row) uint64 {
	if !c.verbatim || len(row.Residue) == 0 {
		return 0
	}
	c.hash.Reset()
	for _, v := range row.Values {
		_, _ = c.hash.Write(v.Data) // it never fails
		_ = c.hash.WriteByte(0)
	}
	_, _ = c.hash.Write(row.Residue)
	return c.hash.Sum64()
}

// tally counts the cells in which two rows differ, and reports whether there are any.
// A cell that an earlier release read in another form is no difference.
func (c *comparer) tally(t *cellTally, ours rowdiff.Row, theirs []rows.Value) bool {
	schema := c.file.Schema()
	before := t.cells
	for i, a := range ours.Values {
		b := theirs[i]
		if c.exactness.Equal(a, b) {
			continue
		}
		if c.mayBeEarlier {
			if form, ok := earlier.Form(schema.Source, a, b); ok {
				c.note("an earlier zizu stored " + form + "; those cells hold the same bytes of the source")
				continue
			}
		}
		t.cells++
		if len(t.first) < differencesShown {
			d := Difference{Row: int(ours.Number), Column: schema.Columns[i].Name}
			d.File, d.Source = describeBoth(a, b)
			t.first = append(t.first, d)
		}
	}
	if t.cells == before {
		return false
	}
	t.rows++
	return true
}

// settleInPlace gives the verdict on rows that have not moved.
func (c *comparer) settleInPlace(ctx context.Context) error {
	c.take(c.inPlace)
	shared := int64(min(c.file.Len(), c.SourceRows))
	return c.rest.Each(ctx, func(change rowdiff.Change) {
		if max(change.Old.Number, change.New.Number) > shared {
			c.addLone(change)
		}
	})
}

// settleMoved gives the verdict on rows that are compared as a bag.
func (c *comparer) settleMoved(ctx context.Context, alike []rowdiff.Change) error {
	var cells cellTally
	for _, pair := range alike {
		c.tally(&cells, pair.Old, pair.New.Values)
	}
	c.take(cells)
	if err := eachUnpaired(ctx, c.rest, alike, c.addLone); err != nil {
		return err
	}
	if c.OnlyInFile > 0 && c.OnlyInSource > 0 {
		c.mismatch("the file has %s that the source lacks, and the source %s that the file lacks", countRows(c.OnlyInFile), figures.Grouped(int64(c.OnlyInSource)))
	}
	if c.equal() && c.balance != 0 {
		c.mismatch("rows that have moved have the same cells, but not the same padding or other bytes around them")
	}
	return nil
}

func countRows(n int) string {
	if n == 1 {
		return "1 row"
	}
	return figures.Grouped(int64(n)) + " rows"
}

func (c *Comparison) take(t cellTally) {
	c.ChangedRows = t.rows
	c.DifferentCells = t.cells
	c.Differences = append(c.Differences, t.first...)
}

func (c *Comparison) addLone(change rowdiff.Change) {
	count, first, row := &c.OnlyInSource, &c.FirstOnlyInSource, change.New
	if change.Removed() {
		count, first, row = &c.OnlyInFile, &c.FirstOnlyInFile, change.Old
	}
	*count++
	if len(*first) < differencesShown {
		*first = append(*first, LoneRow{row.Number, describeAll(row.Values)})
	}
}
