package workbook

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"time"

	"github.com/zizu-records/zizu/importers/internal/numfmt"
	"github.com/zizu-records/zizu/importers/internal/xmlscan"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

type xlsxSheet struct {
	*excel
	x     *xmlscan.Scanner
	grid  *grid
	width *int // takes what the sheet claims

	stored, text []byte // a cell's value as it is stored, and as it is read
}

// read goes on to the end of the part, where its checksum is tested.
func (s *xlsxSheet) read() error {
	for s.x.Within(0) {
		if string(s.x.Name()) == "dimension" {
			_, last, _ := bytes.Cut(s.x.Attr("ref"), []byte(":"))
			*s.width, _ = cutColumn(last)
		}
		if string(s.x.Name()) != "sheetData" {
			continue
		}
		for depth := s.x.Depth(); s.x.Child(depth); {
			if string(s.x.Name()) == "row" {
				s.x.Fail(s.readRow())
			}
		}
	}
	return s.x.Err()
}

func (s *xlsxSheet) readRow() error {
	number := integer(s.x.Attr("r"), int(s.grid.row.Number)+1)
	if err := s.grid.begin(int64(number)); err != nil {
		return err
	}
	column := -1
	for depth := s.x.Depth(); s.x.Child(depth); {
		if string(s.x.Name()) != "c" {
			continue
		}
		if ref := s.x.Attr("r"); len(ref) == 0 {
			column++
		} else if n, row := cutColumn(ref); n > 0 && integer(row, number) == number {
			column = n - 1
		} else {
			return fmt.Errorf("row %d has a cell called %.20q", number, ref)
		}
		s.x.Fail(s.readCell(column))
	}
	if s.x.Err() != nil {
		return s.x.Err()
	}
	return s.grid.end(1)
}

// cutColumn splits a name such as B7 into its column, from 1, and its digits.
func cutColumn(ref []byte) (column int, row []byte) {
	for letters := 0; letters < 4 && len(ref) > 0 && 'a' <= ref[0]|0x20 && ref[0]|0x20 <= 'z'; letters++ {
		column = column*26 + int(ref[0]|0x20-'a') + 1
		ref = ref[1:]
	}
	return column, ref
}

func (s *xlsxSheet) readCell(column int) error {
	var typeBuffer [len("inlineStr")]byte
	cellType := append(typeBuffer[:0], s.x.Attr("t")...)
	style := integer(s.x.Attr("s"), 0)
	var formula, inline, hasValue bool
	s.stored = s.stored[:0]
	for depth := s.x.Depth(); s.x.Child(depth); {
		switch name := string(s.x.Name()); {
		case name == "f":
			formula = true
		case name == "v" && !inline:
			s.stored = s.x.AppendText(s.stored[:0])
			hasValue = true
		case name == "is":
			s.stored = appendRichText(s.stored[:0], s.x)
			inline = true
		}
	}
	switch {
	case inline:
		return s.grid.set(column, s.stored)
	case len(s.stored) == 0:
		if formula && (!hasValue || string(cellType) != "str") {
			return s.grid.setUncomputed(column)
		}
		return nil
	case !s.convert(cellType, style):
		if string(cellType) == "s" {
			return s.grid.cellError(column, fmt.Errorf("the workbook has no shared string %.20q", s.stored))
		}
		return s.grid.cellError(column, fmt.Errorf("%.40q is no value of type %.20q", s.stored, string(cellType)))
	}
	return s.grid.set(column, s.text)
}

// convert turns stored into text, and reports whether it is a value of its type.
func (s *xlsxSheet) convert(cellType []byte, style int) (ok bool) {
	s.text = s.text[:0]
	switch string(cellType) {
	case "", "n":
		s.text, ok = s.format(style).AppendDecimal(s.text, s.stored, s.epoch)
	case "s":
		i := integer(bytes.TrimSpace(s.stored), -1)
		ok = 0 <= i && i < len(s.strings)
		if ok {
			s.text = append(s.text, s.strings[i]...)
		}
	case "str", "inlineStr", "e":
		s.text = unescapeUnits(append(s.text, s.stored...), 0)
		ok = true
	case "b":
		s.text, ok = appendBoolean(s.text, string(s.stored))
	case "d":
		s.text = appendISODate(s.text, s.stored, s.format(style))
		ok = true
	}
	return ok
}

func appendBoolean(dst []byte, stored string) ([]byte, bool) {
	switch stored {
	case "1", "true":
		return append(dst, "TRUE"...), true
	case "0", "false":
		return append(dst, "FALSE"...), true
	}
	return dst, false
}

// appendISODate keeps as it is what is not a plain date: a time, say, or one with a zone.
func appendISODate(dst, iso []byte, f numfmt.Format) []byte {
	for _, layout := range [...]string{time.DateOnly, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z"} {
		if t, err := time.Parse(layout, string(iso)); err == nil {
			return f.AppendDate(dst, t)
		}
	}
	return append(dst, iso...)
}

// appendRichText joins the runs of a string, and leaves out its phonetic guide.
func appendRichText(dst []byte, x *xmlscan.Scanner) []byte {
	for depth := x.Depth(); x.Within(depth); {
		switch string(x.Name()) {
		case "rPh":
			x.Skip()
		case "t":
			start := len(dst)
			dst = unescapeUnits(x.AppendText(dst), start)
			if len(dst) > rows.MaxCellBytes {
				x.Fail(fmt.Errorf("a cell: %w", errCellSize))
			}
		}
	}
	return dst
}

// unescapeUnits resolves the escapes in text[from:]. Each, as in _x000D_, is one
// unit of UTF-16, so a character may take two.
func unescapeUnits(text []byte, from int) []byte {
	const size = len("_x000D_")
	rest := text[from:]
	if !bytes.Contains(rest, []byte("_x")) {
		return text
	}
	out := text[:from]
	rest = bytes.Clone(rest) // out is written over it
	var units []byte
	for len(rest) > 0 {
		var unit [2]byte
		if len(rest) >= size && rest[0] == '_' && rest[1] == 'x' && rest[size-1] == '_' {
			if _, err := hex.Decode(unit[:], rest[2:size-1]); err == nil {
				units = append(units, unit[1], unit[0])
				rest = rest[size:]
				continue
			}
		}
		out = charset.UTF16LE.Decode(out, units)
		out = append(out, rest[0])
		units = units[:0]
		rest = rest[1:]
	}
	return charset.UTF16LE.Decode(out, units)
}
