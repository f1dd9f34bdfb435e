package parquet

import (
	"context"
	"io"
	"runtime"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"
	"golang.org/x/sync/errgroup"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// A row group ends at either bound. Its bytes are counted as the encoding PLAIN would
// have them, so they bound the memory of both the writer and a reader.
const (
	maxGroupRows  = 1 << 20
	maxGroupBytes = 64 << 20
)

// maxEncoders is how many columns are encoded at once. Each needs several times its size.
const maxEncoders = 4

// bestZstd is shared, since it keeps a pool of encoders that are slow to build.
var bestZstd = zstd.Codec{Level: zstd.SpeedBestCompression}

// Writer writes a table. A column's type depends on all its cells, so the rows wait
// until Finish: the last group in memory, and the others in a scratch file.
type Writer struct {
	names []string
	types []typeFinder

	held       [][]byte // for each column, its cells in the group being gathered
	groupRows  int64
	groupBytes int

	scratch      *temp.File
	scratchBytes int64
	spilled      [][]int64 // for each group there, the offsets of its columns and of its end
}

// NewWriter begins a table whose names are UTF-8, and all different. The caller closes it.
func NewWriter(names []string) *Writer {
	return &Writer{names: names, types: make([]typeFinder, len(names)), held: make([][]byte, len(names))}
}

// Write adds a row, whose text must be valid UTF-8.
func (w *Writer) Write(row []rows.Value) error {
	if w.groupRows == maxGroupRows || w.groupBytes >= maxGroupBytes {
		if err := w.spill(); err != nil {
			return err
		}
	}
	for i, v := range row {
		w.types[i].add(v)
		w.held[i] = appendHeld(w.held[i], v)
		w.groupBytes += 4 + len(v.Data)
	}
	w.groupRows++
	return nil
}

func (w *Writer) spill() (err error) {
	if w.scratch == nil {
		if w.scratch, err = temp.NewFile(); err != nil {
			return err
		}
	}
	offsets := []int64{w.scratchBytes}
	for i, held := range w.held {
		if _, err := w.scratch.Write(held); err != nil {
			return err
		}
		w.scratchBytes += int64(len(held))
		offsets = append(offsets, w.scratchBytes)
		w.held[i] = nil // another column may be the large one in the next group
	}
	w.spilled = append(w.spilled, offsets)
	w.groupRows = 0
	w.groupBytes = 0
	return nil
}

// Fallback says why a column is stored as text, though not all its cells are text.
type Fallback struct {
	Column int
	Kinds  []rows.Kind // of its cells, apart from NULL
	Number []byte      // if they have one kind: the first that would come back with other digits
}

// Fallbacks lists the columns whose cells will come back with another kind.
func (w *Writer) Fallbacks() []Fallback {
	var list []Fallback
	for i, t := range w.types {
		if len(t.kinds) > 1 || t.misspelt != nil {
			list = append(list, Fallback{Column: i, Kinds: t.kinds, Number: t.misspelt})
		}
	}
	return list
}

// Finish writes the file.
func (w *Writer) Finish(ctx context.Context, out io.Writer) error {
	fields := make([]parquet.Field, len(w.names))
	err := w.eachColumn(ctx, 0, func(i int, held []byte) error {
		node, err := smallestNode(held, w.types[i].kind())
		fields[i] = fieldOf(w.names[i], node)
		return err
	})
	if err != nil {
		return err
	}
	file := newFileWriter(out, fields, &bestZstd)
	for group := range len(w.spilled) + 1 {
		err := w.eachColumn(ctx, group, func(i int, held []byte) error {
			return writeChunk(file.ColumnWriters()[i], held, w.types[i].kind())
		})
		if err != nil {
			return err
		}
		if err := file.Flush(); err != nil {
			return err
		}
	}
	return file.Close()
}

// eachColumn gives f the held cells of each column in a row group, several columns at once.
func (w *Writer) eachColumn(ctx context.Context, group int, f func(column int, held []byte) error) error {
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(min(runtime.GOMAXPROCS(0), maxEncoders))
	for i := range w.names {
		workers.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			held, err := w.load(group, i)
			if err != nil {
				return err
			}
			return f(i, held)
		})
	}
	return workers.Wait()
}

func (w *Writer) load(group, column int) ([]byte, error) {
	if group == len(w.spilled) {
		return w.held[column], nil
	}
	offsets := w.spilled[group]
	held := make([]byte, offsets[column+1]-offsets[column])
	_, err := w.scratch.ReadAt(held, offsets[column])
	return held, err
}

// Close removes the scratch file.
func (w *Writer) Close() error {
	if w.scratch == nil {
		return nil
	}
	return w.scratch.Close()
}
