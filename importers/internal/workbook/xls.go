package workbook

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/richardlehane/mscfb"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/numfmt"
	"github.com/zizu-records/zizu/record/rows"
)

func isOLE(r io.ReaderAt) bool {
	var head [8]byte
	n, _ := r.ReadAt(head[:], 0) // an error here comes up again
	return string(head[:n]) == "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"
}

// isEarlyExcel reports whether r begins with the BOF record of Excel 2, 3 or 4.
func isEarlyExcel(r io.ReaderAt) bool {
	var head [4]byte
	n, _ := r.ReadAt(head[:], 0) // an error here comes up again
	return slices.Contains([]string{"\x09\x00\x04\x00", "\x09\x02\x06\x00", "\x09\x04\x06\x00"}, string(head[:n]))
}

func earlyExcelError() error {
	return rows.Errorf(rows.ErrData, "workbooks of Excel 95 and earlier are not supported").
		WithHint("Save it as .xlsx, or as an Excel 97-2003 workbook.")
}

// openOLE opens a compound file: Excel 97, or an encrypted XLSX workbook.
func (b *Book) openOLE(r io.ReaderAt, size int64) error {
	// mscfb takes quadratic memory in the depth of the directory, so it gets only so much of one.
	directory := content.LimitDirectory(r, maxOLEDirectory)
	doc, err := mscfb.New(directory)
	directory.Lift()
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut short (%w)", err)
	}
	streams := map[string]*mscfb.File{}
	for _, f := range doc.File {
		if len(f.Path) == 0 {
			streams[strings.ToLower(f.Name)] = f
		}
	}
	f := cmp.Or(streams["workbook"], streams["book"])
	switch {
	case streams["encryptedpackage"] != nil:
		return b.openEncrypted(r, size)
	case f == nil:
		return errors.New("the file is an Office document, but not a workbook")
	case f.Size > size:
		return errors.New("the workbook is cut short")
	}
	if err := b.memory.spend(f.Size, 1); err != nil {
		return err
	}
	stream := make([]byte, f.Size)
	// In pieces, because mscfb takes quadratic time in the size of one read.
	for piece := range slices.Chunk(stream, 16<<10) {
		if _, err := io.ReadFull(f, piece); err != nil {
			return fmt.Errorf("the workbook is damaged or cut short (%w)", err)
		}
	}
	return b.openBIFF(stream)
}

type boundSheet struct {
	name   string
	offset uint64 // of its records in the stream
}

func (b *Book) openBIFF(stream []byte) error {
	const biff8 = 0x0600
	globals := &biff{rest: stream}
	if isEarlyExcel(bytes.NewReader(stream)) {
		return earlyExcelError()
	}
	if globals.next() != recBOF {
		return errBIFF
	}
	if globals.int(2) != biff8 {
		return earlyExcelError()
	}
	e := newExcel(b.memory)
	sheets := e.readGlobals(globals)
	if globals.err != nil {
		return globals.err
	}
	for _, sheet := range sheets {
		// A sheet ends where another begins, so that no record is read for two.
		end := uint64(len(stream))
		for _, other := range sheets {
			if other != sheet && other.offset >= sheet.offset {
				end = min(end, other.offset)
			}
		}
		records := stream[min(sheet.offset, end):end]
		b.add(&Sheet{Name: sheet.name, read: func(g *grid) error { return e.readBIFFSheet(records, g) }})
	}
	return nil
}

func (e *excel) readGlobals(b *biff) (sheets []*boundSheet) {
	for id := b.next(); id != recEOF; id = b.next() {
		switch id {
		case recFilePass:
			b.fail(encryptedXLSError())
		case recDate1904:
			if b.int(2) != 0 {
				e.epoch = numfmt.Excel1904
			}
		case recFormat:
			number := b.int(2)
			e.codes[number] = b.formatCode()
		case recCountry: // that of the program, and then that of the system's settings, which counts more
			for len(b.body) >= 2 {
				if region, ok := regionOfCountry(b.int(2)); ok {
					e.region = region
				}
			}
		case recXF:
			b.skip(2)
			e.styles = append(e.styles, b.int(2))
		case recSST:
			b.skip(8) // two counts, which some programs get wrong
			for b.more() {
				e.strings = append(e.strings, b.string(2))
				if err := e.memory.spend(stringOverhead, 1); err != nil {
					b.fail(err)
					return nil
				}
			}
		case recBoundSheet:
			const worksheet = 0
			offset := b.uint(4)
			b.skip(1) // whether it is hidden
			kind := b.int(1)
			name := b.string(1)
			if kind == worksheet {
				sheets = append(sheets, &boundSheet{name, offset})
			}
			if len(sheets) > maxSheets {
				b.fail(errSheets)
			}
		}
	}
	return sheets
}

const biffCellBytes = 40

// A biffCell is a text, or else a number with a style.
type biffCell struct {
	row, column, style uint16
	isText             bool
	number             float64
	text               string
}

// readBIFFSheet gathers the cells first, since they may come in any order.
func (e *excel) readBIFFSheet(records []byte, g *grid) error {
	cells, err := e.readBIFFCells(&biff{rest: records})
	if err != nil {
		return err
	}
	slices.SortStableFunc(cells, func(a, b biffCell) int {
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
	})
	var text []byte
	for i, c := range cells {
		endsRow := i+1 == len(cells) || cells[i+1].row != c.row
		if !endsRow && cells[i+1].column == c.column {
			continue // written again later, and Excel shows the last
		}
		text = append(text[:0], c.text...)
		if !c.isText {
			text = e.format(int(c.style)).AppendNumber(text, c.number, e.epoch)
		}
		g.row.Number = int64(c.row) + 1
		err := g.set(int(c.column), text)
		if err == nil && endsRow {
			err = g.end(1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *excel) readBIFFCells(b *biff) (cells []biffCell, _ error) {
	if b.next() != recBOF {
		return nil, errBIFF
	}
	for depth := 1; depth > 0 && b.err == nil; {
		switch id := b.next(); {
		case id == recBOF: // of a chart, which has numbers of its own
			depth++
		case id == recEOF:
			depth--
		case depth == 1:
			cells = e.appendBIFFCells(cells, id, b)
			if err := e.memory.check(biffCellBytes, int64(len(cells))); err != nil {
				return nil, err
			}
		}
	}
	return cells, b.err
}

// appendBIFFCells adds the cells of one record, if it has any.
func (e *excel) appendBIFFCells(cells []biffCell, id int, b *biff) []biffCell {
	switch {
	case id == recFormula3 || id == recFormula4:
		id = recFormula
	case recInteger2 <= id && id <= recBoolErr2:
		b.fail(rows.Errorf(rows.ErrData, "the sheet has cells in the form of Excel 2, which is not supported").WithHint("Save it as .xlsx."))
	}
	if !slices.Contains([]int{recNumber, recRK, recMulRk, recLabelSst, recLabel, recRString, recBoolErr, recFormula}, id) {
		return cells
	}
	c := biffCell{row: uint16(b.uint(2)), column: uint16(b.uint(2)), style: uint16(b.uint(2))}
	switch id {
	case recNumber:
		c.number = math.Float64frombits(b.uint(8))
	case recRK:
		c.number = b.rk()
	case recMulRk:
		for c.number = b.rk(); len(b.body) > 2; c.number = b.rk() {
			cells = append(cells, c)
			c.column++
			c.style = uint16(b.uint(2))
		}
	case recLabelSst:
		if i := b.uint(4); i < uint64(len(e.strings)) {
			c.text = e.strings[i]
			c.isText = true
		} else {
			b.fail(fmt.Errorf("row %d: the workbook has no shared string %d", int(c.row)+1, i))
		}
	case recLabel, recRString:
		c.text = b.string(2)
		c.isText = true
	case recBoolErr:
		c.text = boolErr(b.int(1), b.int(1) != 0)
		c.isText = true
	case recFormula:
		c.readResult(b)
		if c.isText && c.text == "" {
			return cells
		}
	}
	return append(cells, c)
}

// readResult reads the value that was saved with a formula.
func (c *biffCell) readResult(b *biff) {
	const isString, isBoolean, isError = 0, 1, 2
	const sharedFormula, array, table = 0x04BC, 0x0221, 0x0236
	bits := b.uint(8)
	c.isText = bits>>48 == 0xFFFF
	if !c.isText {
		c.number = math.Float64frombits(bits)
		return
	}
	switch kind := byte(bits); kind {
	case isBoolean, isError:
		c.text = boolErr(int(byte(bits>>16)), kind == isError)
	case isString:
		id := b.next()
		for id == sharedFormula || id == array || id == table || id == recContinue {
			id = b.next()
		}
		if id != recString {
			b.fail(fmt.Errorf("row %d: a formula lacks its result", int(c.row)+1))
		}
		c.text = b.string(2)
	}
}

func boolErr(value int, isError bool) string {
	if !isError {
		return [...]string{"FALSE", "TRUE"}[min(value, 1)]
	}
	names := map[int]string{0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!"}
	return cmp.Or(names[value], "#N/A")
}
