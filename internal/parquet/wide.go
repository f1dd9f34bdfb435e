package parquet

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// DuckDB stores the differences between 32-bit numbers in up to 33 bits, and the library
// then reads other numbers, with no error. But DELTA_BINARY_PACKED is the same for 64-bit
// numbers, so such a chunk is read as one of those, and each value is cut to its low half.

// needsWidening reports whether a chunk has only differences between 32-bit numbers.
func needsWidening(meta *format.ColumnMetaData) bool {
	hasWholeValues := slices.ContainsFunc(meta.Encoding, func(e format.Encoding) bool {
		isOldDictionary := e == format.PlainDictionary //nolint:staticcheck // old files have it
		return e == format.Plain || isOldDictionary || e == format.RLEDictionary || e == format.ByteStreamSplit
	})
	return meta.Type == format.Int32 && slices.Contains(meta.Encoding, format.DeltaBinaryPacked) && !hasWholeValues
}

// widened opens a copy of the footer in which every INT32 is an INT64. The pages are not in it.
func widened(footer format.FileMetaData) (*parquet.File, error) {
	footer.Schema = slices.Clone(footer.Schema)
	for i, e := range footer.Schema {
		if !isGroup(&e) && e.Type.V == format.Int32 {
			footer.Schema[i] = format.SchemaElement{Name: e.Name, Type: thrift.New(format.Int64), RepetitionType: e.RepetitionType}
		}
	}
	file, err := footerFile([]byte(Magic), &footer)
	if err != nil {
		return nil, err
	}
	return openFile(bytes.NewReader(file), int64(len(file)))
}

// footerFile returns a file of the given start and footer.
func footerFile(start []byte, footer *format.FileMetaData) ([]byte, error) {
	data, err := thrift.Marshal(compact, footer)
	size := binary.LittleEndian.AppendUint32(nil, uint32(len(data)))
	return slices.Concat(start, data, size, []byte(Magic)), err
}
