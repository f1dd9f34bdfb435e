package ingest

import (
	"crypto/sha256"
	"hash"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/rows"
)

// A splitter digests batches of framed rows, and hands their values to the columns.
type splitter struct {
	columns []*Column
	residue *Column
	digest  hash.Hash
	rows    int

	liveBytes  int
	overBudget bool // the distinct values have passed liveBytes
	sawResidue bool
}

func newSplitter(columns int, store *spool.Store, liveBytes int) *splitter {
	s := &splitter{residue: newColumn(store), digest: sha256.New(), liveBytes: liveBytes}
	for range columns {
		s.columns = append(s.columns, newColumn(store))
	}
	return s
}

func (s *splitter) split(batch []byte) error {
	s.digest.Write(batch)
	before := s.rows
	for ; len(batch) > 0; s.rows++ {
		for _, c := range s.columns {
			batch = c.take(batch)
		}
		if format.ResidueNext(batch) {
			batch = s.residue.take(batch)
			s.sawResidue = true
		} else {
			s.residue.takeEmpty()
		}
	}
	if err := s.flushResidue(before); err != nil {
		return err
	}
	held := s.residue.distinct.Size()
	for _, c := range s.columns {
		if err := c.flush(s.overBudget); err != nil {
			return err
		}
		held += c.distinct.Size()
	}
	s.overBudget = held > s.liveBytes
	return nil
}

// flushResidue keeps nothing until a row has residue, which most tables never do.
// Then it catches up on the rows before the batch.
func (s *splitter) flushResidue(rowsBefore int) error {
	c := s.residue
	if !s.sawResidue {
		c.batch = c.batch[:0]
		return nil
	}
	for c.rows < rowsBefore {
		empties := make([][]byte, min(rowsBefore-c.rows, 1<<12))
		if err := c.add(empties, s.overBudget); err != nil {
			return err
		}
	}
	return c.flush(s.overBudget)
}

func (s *splitter) table(schema rows.Schema) *Table {
	t := &Table{Schema: schema, Rows: s.rows, Columns: s.columns}
	if s.sawResidue {
		t.Columns = append(t.Columns, s.residue)
	}
	s.digest.Sum(t.Digest[:0])
	return t
}
