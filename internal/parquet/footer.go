package parquet

import (
	"encoding/binary"
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/zizu-records/zizu/record/rows"
)

// A file ends with its footer, the footer's size in four bytes, and the magic.
const tailBytes = 4 + len(Magic)

// readFooter also returns the footer's offset, where the pages must have ended.
func readFooter(file io.ReaderAt, size int64) (*format.FileMetaData, int64, error) {
	var tail [tailBytes]byte
	room := size - int64(len(Magic)+tailBytes)
	if room >= 0 {
		if err := readAt(file, tail[:], size-int64(tailBytes)); err != nil {
			return nil, 0, err
		}
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	magic := string(tail[4:])
	switch {
	case magic == "PARE":
		return nil, 0, encrypted()
	case magic != Magic:
		return nil, 0, rows.Errorf(rows.ErrData, "it does not end as a Parquet file does, and may have been cut short").
			WithHint("Fetch or export it again.")
	case length > room:
		return nil, 0, damaged("its footer is longer than the file")
	case length > maxFooterBytes:
		return nil, 0, rows.Errorf(rows.ErrData, "its footer is over 64 MiB, which is the limit").
			WithHint("Export it again with larger row groups.")
	}
	data := make([]byte, length)
	offset := size - int64(tailBytes) - length
	if err := readAt(file, data, offset); err != nil {
		return nil, 0, err
	}
	footer := new(format.FileMetaData)
	if _, err := decodeThrift(data, footer); err != nil {
		return nil, 0, damaged("its footer cannot be read: %s", err.Error())
	}
	if footer.EncryptionAlgorithm.Value != nil {
		return nil, 0, encrypted()
	}
	return footer, offset, nil
}

func encrypted() *rows.Error {
	return rows.Errorf(rows.ErrData, "the Parquet file is encrypted").WithHint("Export it again without encryption.")
}

// checkGroups makes sure that each row group has a chunk for each leaf of the schema, and that their rows add up.
func checkGroups(footer *format.FileMetaData, leaves int) error {
	left := footer.NumRows
	for i, group := range footer.RowGroups {
		if len(group.Columns) != leaves {
			return damaged("row group %d has %d columns, not %d", i+1, len(group.Columns), leaves)
		}
		if group.NumRows < 0 || group.NumRows > left {
			return damaged("its row groups do not add up to its %d rows", footer.NumRows)
		}
		left -= group.NumRows
	}
	if left != 0 {
		return damaged("its row groups do not add up to its %d rows", footer.NumRows)
	}
	return nil
}

// readAt fills p. A file that has shrunk must not pass for the end of the table.
func readAt(file io.ReaderAt, p []byte, offset int64) error {
	n, err := file.ReadAt(p, offset)
	switch {
	case n == len(p):
		return nil
	case endedEarly(err):
		return damaged("it ends too early")
	}
	return err
}
