package converter

import (
	"errors"
	"math"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// A surveyor gathers an audit's facts about the cells.
type surveyor struct {
	columns  []AuditedColumn
	encoding *charset.Encoding // in which the layouts without codes hold their text
	widths   []int
	text     int64
	scratch  []byte
}

func (a *auditor) surveyColumns() error {
	n := len(a.table.Schema().Columns)
	s := surveyor{columns: make([]AuditedColumn, n), widths: make([]int, n), encoding: charset.UTF8}
	if e, err := charset.Lookup(a.table.Schema().Source.Encoding); err == nil {
		s.encoding = e
	}
	stats, err := tableStats(a.ctx, a.table.Reader(), s.add)
	if err != nil {
		return err
	}
	padded := 0
	for i := range s.columns {
		c := &s.columns[i]
		c.ColumnStats = stats.Columns[i]
		c.Duplicates = stats.Rows - c.Distinct
		c.Tests = []PaperTest{paperTest(c.At(c.BestLength)), paperTest(c.At(c.MinWorstLength))}
		padded += s.widths[i]
	}
	for i, c := range a.table.Info().Columns {
		s.columns[i].Patterns = append([]record.Pattern{}, c.Patterns...)
	}
	a.Columns = s.columns
	a.TextEncoding = s.encoding.Name()

	// These two have no header and no tables, so a count of their bytes is exact.
	offsetBytes := int64(4)
	if s.text > math.MaxUint32 {
		offsetBytes = 8
	}
	a.Layouts = append(a.Layouts,
		Layout{Name: "padded", RandomAccess: true, Bytes: int64(padded) * int64(a.Rows)},
		Layout{Name: "variable", RandomAccess: true, Bytes: s.text + offsetBytes*int64(n)*int64(a.Rows)})
	return nil
}

func (s *surveyor) add(row rows.Row) {
	for i, v := range row.Values {
		c := &s.columns[i]
		size := len(v.Data)
		switch {
		case v.Kind == rows.Null:
			c.Nulls++
		case size == 0:
			c.Empty++
		case v.Kind == rows.Text:
			c.PrivateUse += charset.PrivateUse(v.Data)
			c.StrayBytes += len(charset.Strays(v.Data))
			_, lacking := s.encode(charset.CP950, v.Data)
			c.NotInCP950 += lacking
			size, _ = s.encode(s.encoding, v.Data)
		}
		s.widths[i] = max(s.widths[i], size)
		s.text += int64(size)
	}
}

// encode returns the size of text in an encoding, and how many of its characters
// have no code there. Those count with their size in UTF-8.
func (s *surveyor) encode(e *charset.Encoding, text []byte) (size, lacking int) {
	for {
		var err error
		s.scratch, err = e.Encode(s.scratch[:0], text)
		size += len(s.scratch)
		bad, ok := errors.AsType[*charset.UnmappableError](err)
		if !ok {
			return size, lacking
		}
		if charset.Strays(text[bad.Offset:][:bad.Size]) == nil {
			lacking++
		}
		size += bad.Size
		text = text[bad.Offset+bad.Size:]
	}
}

func paperTest(at LengthStats) PaperTest {
	return PaperTest{
		Length:      at.Length,
		PhraseSpace: *at.Measured, PartitionedSpace: at.Contiguous, WinsSpace: *at.Measured < at.Contiguous,
		PhraseAccess: at.T2, PartitionedAccess: at.T1, WinsAccess: at.T2 < at.T1,
	}
}
