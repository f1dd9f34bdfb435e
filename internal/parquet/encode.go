package parquet

import (
	"io"
	"math"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/encoding"

	"github.com/zizu-records/zizu/record/rows"
)

// pageBytes is far above the library's default, since zstd finds repeats only within a page.
const pageBytes = 4 << 20

// orderedGroup keeps its fields in order, where a parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

func fieldOf(name string, node parquet.Node) parquet.Field {
	return parquet.Group{name: node}.Fields()[0]
}

func newFileWriter(out io.Writer, fields []parquet.Field, codec compress.Codec) *parquet.GenericWriter[any] {
	return parquet.NewGenericWriter[any](out,
		parquet.NewSchema("schema", orderedGroup{fields: fields}),
		parquet.Compression(codec),
		parquet.PageBufferSize(pageBytes),
		parquet.DataPageVersion(1), // which every reader knows, and which compresses the NULLs too
		parquet.DataPageStatistics(false),
	)
}

// writeChunk writes the held cells of a column.
func writeChunk(column *parquet.ColumnWriter, held []byte, kind rows.Kind) error {
	batch := make([]parquet.Value, 0, batchValues)
	for len(held) > 0 {
		batch = batch[:0]
		for len(held) > 0 && len(batch) < batchValues {
			var cell rows.Value
			cell, held = nextHeld(held)
			batch = append(batch, storedValue(cell, kind))
		}
		if _, err := column.WriteRowValues(batch); err != nil {
			return err
		}
	}
	return column.Flush()
}

// choicesFor returns the Parquet type of a kind, and the encodings that are worth trying.
func choicesFor(kind rows.Kind) (parquet.Node, []encoding.Encoding) {
	forBytes := []encoding.Encoding{&parquet.Plain, &parquet.RLEDictionary, &parquet.DeltaLengthByteArray, &parquet.DeltaByteArray}
	switch kind {
	case rows.Integer:
		return parquet.Int(64), []encoding.Encoding{&parquet.Plain, &parquet.RLEDictionary, &parquet.DeltaBinaryPacked}
	case rows.Real:
		return parquet.Leaf(parquet.DoubleType), []encoding.Encoding{&parquet.Plain, &parquet.RLEDictionary}
	case rows.Blob:
		return parquet.Leaf(parquet.ByteArrayType), forBytes
	}
	return parquet.String(), forBytes
}

// smallestNode describes a column with the encoding in which a quick compression makes its held cells smallest.
func smallestNode(held []byte, kind rows.Kind) (parquet.Node, error) {
	leaf, encodings := choicesFor(kind)
	var best parquet.Node
	bestSize := int64(math.MaxInt64)
	for _, e := range encodings {
		node := parquet.Optional(parquet.Encoded(leaf, e))
		trial := newFileWriter(io.Discard, []parquet.Field{fieldOf("trial", node)}, &parquet.Zstd)
		if err := writeChunk(trial.ColumnWriters()[0], held, kind); err != nil {
			return nil, err
		}
		if err := trial.Close(); err != nil {
			return nil, err
		}
		if trial.Size() < bestSize {
			best = node
			bestSize = trial.Size()
		}
	}
	return best, nil
}
