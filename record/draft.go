package record

import (
	"cmp"
	"io"

	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/grouping"
	"github.com/zizu-records/zizu/record/internal/partition"
	"github.com/zizu-records/zizu/record/rows"
)

// A draft is a plan that has been built, and waits only for the rows.
type draft struct {
	shape   shape
	bytes   int  // outside the records
	tooWide bool // for the code bits that were asked for

	tables [][]byte
	codes  []uint32 // for each value, those of its first few positions
	used   int      // how many those are; the others hold code 0
}

func (s *study) newShape(length int) shape {
	return shape{method: s.method, length: length, usual: s.usual, longest: s.longest}
}

func (s *study) draftPhrases(g *grouping.Grouping, layout codetable.Layout) *draft {
	d := &draft{shape: s.newShape(g.Length), codes: g.Groups, used: g.Used}
	d.shape.layout = layout
	for t, phrases := range g.Tables {
		section, codes := codetable.Build(layout, phrases, s.alphabet.Len())
		for i := t; t < g.Used && i < len(d.codes); i += min(len(g.Tables), g.Used) {
			d.codes[i] = codes[d.codes[i]]
		}
		d.tables, d.bytes = append(d.tables, section), d.bytes+sectionOverhead+len(section)
		d.shape.tables = append(d.shape.tables, tableShape{phrases.Len(), max(bitio.Width(phrases.Len()), s.codeBits)})
	}
	return s.judge(d)
}

func (s *study) draftPartitioned(p partition.Shape) *draft {
	d := &draft{shape: s.newShape(p.Length), bytes: p.OutsideBytes(s.rows)}
	d.shape.link, d.shape.width, d.shape.segments = p.Link, p.Width, p.Segments
	return s.judge(d)
}

// judge prices a draft whose codes do not fit so that it is chosen only if none do.
func (s *study) judge(d *draft) *draft {
	if d.tooWide = s.codeBits > 0 && d.shape.widest() > s.codeBits; d.tooWide {
		d.bytes = maxSectionBytes
	}
	return d
}

// writeColumn spools the column's sections and its rows' codes.
func (e *encoder) writeColumn(s *study, d *draft) error {
	defer s.ids.Free()
	if d.tooWide {
		return rows.Errorf(rows.ErrData, "at L = %d its codes need %d bits, and --code-bits is %d", d.shape.length, d.shape.widest(), s.codeBits).
			At(0, s.name).WithHint("Raise --code-bits, or leave it out for the least that fits.")
	}
	s.shape, s.codes = d.shape, e.store.New()
	if err := e.addPart(s.job, sectionName(alphabetName, s.index), s.alphabet.Marshal()); err != nil {
		return err
	}
	if s.method == Partitioned {
		return e.writeSegments(s)
	}
	for t, table := range d.tables {
		if err := e.addPart(s.job, sectionName(tableName, s.index, t), table); err != nil {
			return err
		}
	}
	return s.writeRecords(func(w *bitio.Writer, value int) error {
		for position, code := range d.codes[value*d.used:][:d.used] {
			w.Write(uint64(code), d.shape.tables[d.shape.table(position)].width)
		}
		for position := d.used; position < d.shape.length && s.codeBits > 0; position++ {
			w.Write(0, s.codeBits)
		}
		return nil
	})
}

func (e *encoder) writeSegments(s *study) error {
	segments := partition.Writer{Shape: s.shape.partition(), Letters: s.alphabet.Len()}
	overflow := e.newPart(sectionName(overflowName, s.index))
	s.parts = append(s.parts, overflow)
	err := s.writeRecords(func(w *bitio.Writer, value int) error {
		segments.Add(w, s.values.At(value))
		return drainFull(&segments.Overflow, overflow)
	})
	segments.Overflow.Align()
	if err := cmp.Or(err, segments.Overflow.Drain(overflow)); err != nil || s.link != partition.None {
		return err
	}
	return e.addPart(s.job, sectionName(rowIndexName, s.index), segments.RowIndex.Bytes())
}

// writeRecords spools the bits that write gives for each row's value.
func (s *study) writeRecords(write func(w *bitio.Writer, value int) error) error {
	var w bitio.Writer
	err := s.eachRun(s.places, func(run []uint32) error {
		for _, value := range run {
			if err := write(&w, int(value)); err != nil {
				return err
			}
			if err := drainFull(&w, s.codes); err != nil {
				return err
			}
		}
		return nil
	})
	w.Align()
	return cmp.Or(err, w.Drain(s.codes))
}

func drainFull(w *bitio.Writer, out io.Writer) error {
	if w.Len() < 1<<19 {
		return nil
	}
	return w.Drain(out)
}
