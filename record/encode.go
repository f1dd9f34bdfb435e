package record

import (
	"cmp"
	"context"
	"io"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/rows"
)

// The bytes of memory for data that waits its turn, and for the distinct values of
// all columns while the rows are read. Tests lower them.
var (
	spoolBudget = 32 << 20
	liveBudget  = 128 << 20
)

// An encoder turns a table into a file in three steps: it deals the rows out to
// the columns, codes each column, and merges the columns' codes into records.
type encoder struct {
	store   *spool.Store
	catalog catalog
	columns []*job
}

// A job is one column on its way through the encoder.
type job struct {
	settings
	index int
	name  string
	rows  int

	usual     rows.Kind
	usualSeen bool
	distinct  textlist.Set  // stored values, numbered by first appearance
	counts    []uint32      // of rows, by that number
	ids       *spool.Buffer // for each row, that number
	spooled   *spool.Buffer // the values of the rows that have none yet, each after its size
	batchIDs  []uint32
	scratch   []byte

	shape  shape
	codes  *spool.Buffer // each row's bits
	parts  []*part
	lookup *part // the index, if there is one
}

func encode(ctx context.Context, w io.Writer, r rows.Reader, o Options) error {
	schema := r.Schema()
	if n := len(schema.Columns); n == 0 || n > rows.MaxColumns {
		return rows.Errorf(rows.ErrData, "the table has %d columns, and must have 1 to %d", n, rows.MaxColumns)
	}
	all, err := o.resolve(schema)
	if err != nil {
		return err
	}
	e := &encoder{store: spool.NewStore(spoolBudget, len(all))}
	defer e.store.Close()
	for i, name := range append(schema.Names(), "") {
		j := &job{settings: settings{method: Learned}, index: i, name: name, ids: e.store.New(), spooled: e.store.New()}
		if i < len(all) { // the last is the residue
			j.settings = all[i]
		}
		e.columns = append(e.columns, j)
	}
	if err := e.ingest(ctx, r); err != nil {
		return err
	}
	e.catalog.schema = *schema // its Tail is known only now
	if err := e.codeColumns(ctx, o.Progress); err != nil {
		return err
	}
	return e.assemble(w)
}

// codeColumns codes two columns at a time at most, which bounds the memory. The
// two with the most distinct values wait to be planned together, when it is known
// how many bits the others have left in the record's last byte.
func (e *encoder) codeColumns(ctx context.Context, progress func(done, total int)) error {
	const together = 2
	queue := slices.Clone(e.columns)
	slices.SortStableFunc(queue, func(a, b *job) int {
		return cmp.Compare(b.distinct.Size()+b.spooled.Len(), a.distinct.Size()+a.spooled.Len())
	})
	var (
		mu      sync.Mutex
		waiting []*study
		studied int
	)
	// wait adds s to those that wait, and returns the one that need not.
	wait := func(s *study) (ready *study) {
		mu.Lock()
		defer mu.Unlock()
		if studied++; progress != nil {
			progress(studied, len(queue)+1)
		}
		waiting = append(waiting, s)
		slices.SortFunc(waiting, func(a, b *study) int {
			return cmp.Or(cmp.Compare(b.values.Len(), a.values.Len()), cmp.Compare(a.index, b.index))
		})
		if len(waiting) > together {
			ready, waiting[together], waiting = waiting[together], nil, waiting[:together]
		}
		return ready
	}
	errs := make([]error, len(queue)) // by column, so that the first is reported on any number of cores
	var group errgroup.Group
	group.SetLimit(min(together, runtime.GOMAXPROCS(0)))
	for _, j := range queue {
		group.Go(func() error {
			s, err := e.study(ctx, j)
			if err == nil {
				if s = wait(s); s != nil {
					j, err = s.job, e.finish([]*study{s}, func(bits int) int { return bits })
				}
			}
			if err != nil { // a column fails at most once
				errs[j.index] = err
			}
			return nil
		})
	}
	_ = group.Wait()
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	others := 0
	for _, j := range e.columns {
		if j.codes != nil {
			others += j.shape.bits()
		}
	}
	return e.finish(waiting, func(bits int) int { return (others + bits + 7) &^ 7 })
}

func (e *encoder) newPart(name string) *part { return &part{name: name, data: e.store.New()} }

// addPart gives a column a section with the given content.
func (e *encoder) addPart(j *job, name string, data []byte) error {
	p := e.newPart(name)
	j.parts = append(j.parts, p)
	_, err := p.Write(data)
	return err
}

// assemble writes the file. What every row needs comes before the records, so that
// a file that is cut short loses only its last rows.
func (e *encoder) assemble(w io.Writer) error {
	schema, records := e.newPart(schemaName), e.newPart(recordsName)
	parts, indexes := []*part{schema}, []*part{}
	for _, j := range e.columns {
		e.catalog.shapes, parts = append(e.catalog.shapes, j.shape), append(parts, j.parts...)
		if j.lookup != nil {
			indexes = append(indexes, j.lookup)
		}
	}
	if _, err := schema.Write(e.catalog.marshal()); err != nil {
		return err
	}
	if err := e.mergeCodes(records); err != nil {
		return err
	}
	return writeContainer(w, slices.Concat(parts, []*part{records}, indexes))
}

func (e *encoder) mergeCodes(w io.Writer) error {
	size := e.catalog.recordBytes()
	batch := max(1<<18/max(size, 1)/8, 1) * 8 // rows whose codes are whole bytes in every column
	readers := make([]io.Reader, len(e.columns))
	for i, j := range e.columns {
		readers[i] = j.codes.Reader()
	}
	var codes, records []byte
	for first := 0; first < e.catalog.rows; first += batch {
		n, offset := min(batch, e.catalog.rows-first), 0
		records = append(records[:0], make([]byte, n*size+8)...)
		for i, j := range e.columns {
			bits := j.shape.bits()
			codes = append(codes[:0], make([]byte, (n*bits+7)/8)...)
			if _, err := io.ReadFull(readers[i], codes); err != nil {
				return err
			}
			for done := 0; done < bits; done += bitio.MaxWidth {
				width := min(bitio.MaxWidth, bits-done)
				for row := range n {
					bitio.Put(records, 8*row*size+offset+done, bitio.Get(codes, row*bits+done, width))
				}
			}
			offset += bits
		}
		if _, err := w.Write(records[:n*size]); err != nil {
			return err
		}
	}
	return nil
}
