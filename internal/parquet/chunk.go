package parquet

import (
	"cmp"
	"io"

	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/zizu-records/zizu/record/rows"
)

// chunkChecker goes through the page headers of a row group's chunks before the library does.
type chunkChecker struct {
	file io.ReaderAt
	end  int64 // of the pages
	room int64 // for the expanded pages of the chunks that are still to be checked
}

// check tests a chunk of a flat column. The library reads all of a column's chunks
// with the codec of its first.
func (c *chunkChecker) check(chunk *format.ColumnChunk, column *Column, firstCodec format.CompressionCodec, rowCount int64) error {
	meta := &chunk.MetaData
	start := cmp.Or(meta.DictionaryPageOffset, meta.DataPageOffset)
	switch {
	case chunk.FilePath != "":
		return rows.Errorf(rows.ErrData, "its values are in another file").WithHint("Name the files that hold the data.")
	case meta.Codec == format.LZO || meta.Codec == format.Lz4:
		return unreadableCodec("it is compressed with " + meta.Codec.String())
	case meta.Codec != firstCodec:
		return unreadableCodec("its compression changes between row groups")
	case meta.Type != column.physical:
		return damaged("a chunk is not of its column's type")
	case start < int64(len(Magic)) || meta.TotalCompressedSize < 0 || meta.TotalCompressedSize > c.end-start:
		return damaged("a chunk lies outside the file")
	}
	return c.checkPages(io.NewSectionReader(c.file, start, meta.TotalCompressedSize), meta.Codec, column.width, rowCount)
}

func unreadableCodec(why string) error {
	return rows.Errorf(rows.ErrData, "%s, which cannot be read", why).WithHint("Export it again with zstd, snappy or gzip.")
}

func (c *chunkChecker) checkPages(chunk *io.SectionReader, codec format.CompressionCodec, width int, rowCount int64) error {
	var offset, dictionaryBytes, largestPage int64
	for rowCount > 0 {
		header, headerBytes, err := readHeader(chunk, offset)
		if err != nil {
			return err
		}
		offset += headerBytes
		stored := int64(header.CompressedPageSize)
		values := valuesIn(header)
		if stored < 0 || stored > chunk.Size()-offset || header.UncompressedPageSize < 0 || values < 0 {
			return damaged("a page does not fit its chunk")
		}
		const overhead = 5 // of a decoded value: its level, and its offset or its place in the dictionary
		expanded := int64(header.UncompressedPageSize) + values*int64(width+overhead)
		if header.Type == format.DictionaryPage {
			dictionaryBytes = max(dictionaryBytes, expanded)
		} else {
			largestPage = max(largestPage, expanded)
			rowCount -= values
		}
		if dictionaryBytes+largestPage > c.room {
			return rows.Errorf(rows.ErrData, "its pages need more memory than is allowed for a file of this size").
				WithHint("If it is sound, pick fewer columns with --columns, or export it again with smaller row groups.")
		}
		if codec == format.Lz4Raw {
			if err := checkLZ4(io.NewSectionReader(chunk, offset, stored), header); err != nil {
				return err
			}
		}
		offset += stored
	}
	if rowCount < 0 {
		return damaged("a chunk has more values than its row group has rows")
	}
	c.room -= dictionaryBytes + largestPage
	return nil
}

// readHeader also returns the header's size, which nothing gives in advance.
func readHeader(chunk *io.SectionReader, offset int64) (*format.PageHeader, int64, error) {
	limit := min(chunk.Size()-offset, maxHeaderBytes)
	for size := int64(256); ; size *= 16 {
		data := make([]byte, min(size, limit))
		if err := readAt(chunk, data, offset); err != nil {
			return nil, 0, err
		}
		header := new(format.PageHeader)
		n, err := decodeThrift(data, header)
		if err == nil {
			return header, int64(n), nil
		}
		if !endedEarly(err) || size >= limit {
			return nil, 0, damaged("the header of a page cannot be read: %s", err.Error())
		}
	}
}

func valuesIn(header *format.PageHeader) int64 {
	switch header.Type {
	case format.DictionaryPage:
		return int64(header.DictionaryPageHeader.V.NumValues)
	case format.DataPageV2:
		return int64(header.DataPageHeaderV2.V.NumValues)
	}
	return int64(header.DataPageHeader.V.NumValues)
}

// checkLZ4 expands a page on trial. The library takes any fault in LZ4 for a lack of
// room, and doubles its buffer until the memory runs out.
func checkLZ4(page *io.SectionReader, header *format.PageHeader) error {
	var levelBytes int64 // which version 2 leaves uncompressed
	if header.Type == format.DataPageV2 {
		v2 := header.DataPageHeaderV2.V
		if v2.IsCompressed.Valid && !v2.IsCompressed.V {
			return nil
		}
		levelBytes = int64(v2.RepetitionLevelsByteLength) + int64(v2.DefinitionLevelsByteLength)
	}
	if levelBytes < 0 || levelBytes > page.Size() {
		return damaged("the levels of a page are longer than the page")
	}
	stored := make([]byte, page.Size()-levelBytes)
	if len(stored) == 0 {
		return nil
	}
	if err := readAt(page, stored, levelBytes); err != nil {
		return err
	}
	if _, err := lz4.UncompressBlock(stored, make([]byte, header.UncompressedPageSize)); err != nil {
		return damaged("a page cannot be decompressed")
	}
	return nil
}
