package workbook

import (
	"archive/zip"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/zizu-records/zizu/importers/internal/numfmt"
	"github.com/zizu-records/zizu/importers/internal/xmlscan"
	"github.com/zizu-records/zizu/record/rows"
)

const (
	odsContent  = "content.xml"
	odsStyled   = "styles.xml"
	odsManifest = "META-INF/manifest.xml"
)

// ods is an OpenDocument spreadsheet. One part holds all its sheets, so they
// share a scanner, and reading them in order takes a single pass.
type ods struct {
	content *zip.File
	styles  *odsStyles
	x       *xmlscan.Scanner
	passed  int // sheets that x has entered
}

func openODS(p *parts) (*Book, error) {
	d := &ods{styles: newODSStyles()}
	if err := d.readPreamble(p); err != nil {
		return nil, err
	}
	book := &Book{Format: "ods"}
	for d.x = scan(d.content); d.nextSheet(d.styles.read); {
		index, name := d.passed-1, string(d.x.Attr("name"))
		sheet := Sheet{name, d.readSheet, p.size}
		for _, err := range sheet.Rows() {
			if err != nil {
				return nil, err
			}
			sheet.read = func(g *grid) error { return d.seekSheet(index, g) }
			book.Sheets = append(book.Sheets, sheet)
			break
		}
		if d.passed > maxSheets {
			return nil, errSheets
		}
	}
	return book, d.x.Err()
}

func (d *ods) readPreamble(p *parts) (err error) {
	encrypted := false
	// A manifest that cannot be read hides nothing: encrypted content is no XML.
	_ = p.each(odsManifest, func(x *xmlscan.Scanner) {
		encrypted = encrypted || string(x.Name()) == "encryption-data"
	})
	if encrypted {
		return passwordError()
	}
	if d.content, err = p.claim(odsContent); err != nil || !p.has(odsStyled) {
		return err
	}
	return p.each(odsStyled, d.styles.read)
}

// nextSheet moves to the start of a sheet, and shows visit what lies before the body.
func (d *ods) nextSheet(visit func(*xmlscan.Scanner)) bool {
	const bodyDepth, sheetDepth = 2, 4 // document-content, body, spreadsheet, table
	for d.x.Within(0) {
		switch name := string(d.x.Name()); {
		case name == "table" && d.x.Depth() == sheetDepth:
			d.passed++
			return true
		case name == "text" && d.x.Depth() == bodyDepth+1:
			d.x.Fail(errors.New("the file is an OpenDocument text, not a workbook"))
		case d.passed == 0:
			visit(d.x)
		}
	}
	return false
}

func (d *ods) seekSheet(index int, g *grid) error {
	if d.passed > index || d.x.Err() != nil {
		d.x, d.passed = scan(d.content), 0
	}
	for d.passed <= index {
		if !d.nextSheet(func(*xmlscan.Scanner) {}) {
			return errors.Join(errors.New("the file changed while it was read"), d.x.Err())
		}
	}
	return d.readSheet(g)
}

type odsSheet struct {
	*ods
	grid         *grid
	columnStyles []string
	text         []byte // of the last cell
}

func (d *ods) readSheet(g *grid) error {
	s := &odsSheet{ods: d, grid: g}
	for depth := d.x.Depth(); d.x.Within(depth); {
		switch string(d.x.Name()) {
		case "table-column":
			style := string(d.x.Attr("default-cell-style-name"))
			for range min(s.repeats("number-columns-repeated"), rows.MaxColumns-len(s.columnStyles)) {
				s.columnStyles = append(s.columnStyles, style)
			}
		case "table-row":
			if err := s.readRow(); err != nil {
				return err
			}
		case "shapes":
			d.x.Skip()
		}
	}
	return d.x.Err()
}

func (s *odsSheet) repeats(attribute string) int {
	n := integer(s.x.Attr(attribute), 1)
	if n < 1 {
		s.x.Fail(fmt.Errorf("row %d: %.20q is no number of repeats", s.grid.row.Number, s.x.Attr(attribute)))
	}
	return max(n, 1)
}

func (s *odsSheet) readRow() error {
	s.grid.row.Number++
	count, rowStyle := s.repeats("number-rows-repeated"), string(s.x.Attr("default-cell-style-name"))
	for column, depth := 0, s.x.Depth(); s.x.Child(depth); {
		if name := string(s.x.Name()); name != "table-cell" && name != "covered-table-cell" {
			continue
		}
		repeats := min(s.repeats("number-columns-repeated"), rows.MaxColumns+1)
		holdsValue, err := s.readCell(column, rowStyle)
		if err != nil {
			return s.grid.cellError(column, err)
		}
		for i := 0; holdsValue && i < repeats; i++ {
			if err := s.grid.set(column+i, s.text); err != nil {
				return err
			}
		}
		column = min(column+repeats, rows.MaxColumns)
	}
	if s.x.Err() != nil {
		return s.x.Err()
	}
	return s.grid.end(int64(count))
}

// readCell sets text, and reports whether the cell holds a value.
func (s *odsSheet) readCell(column int, rowStyle string) (bool, error) {
	typed, err := s.readTypedValue(column, rowStyle)
	if typed || err != nil {
		s.x.Skip()
		return true, err
	}
	formula, valueType := s.x.Attr("formula") != nil, s.x.Attr("value-type") != nil
	paragraphs := 0
	for depth := s.x.Depth(); s.x.Child(depth); {
		if name := string(s.x.Name()); name == "p" || name == "h" {
			if paragraphs++; paragraphs > 1 {
				s.text = append(s.text, '\n')
			}
			s.text = appendParagraph(s.text, s.x)
		}
	}
	if formula && !valueType && paragraphs == 0 {
		s.grid.markUncomputed(column)
	}
	return len(s.text) > 0, nil
}

// readTypedValue sets text from the cell's attributes, and reports whether they hold its value.
func (s *odsSheet) readTypedValue(column int, rowStyle string) (bool, error) {
	s.text = s.text[:0]
	var stored []byte
	ok := true
	switch valueType := s.x.Attr("value-type"); string(valueType) {
	case "float", "percentage", "currency":
		stored = s.x.Attr("value")
		s.text, ok = s.format(column, rowStyle).AppendDecimal(s.text, stored, numfmt.Excel1900)
	case "date":
		s.text = appendISODate(s.text, s.x.Attr("date-value"), s.format(column, rowStyle))
	case "time":
		s.text = appendISODuration(s.text, s.x.Attr("time-value"))
	case "boolean":
		stored = s.x.Attr("boolean-value")
		s.text, ok = appendBoolean(s.text, string(stored))
	default:
		s.text = append(s.text, s.x.Attr("string-value")...)
	}
	if !ok && len(stored) > 0 {
		return false, fmt.Errorf("%.40q is no value of type %.20q", stored, s.x.Attr("value-type"))
	}
	return len(s.text) > 0, nil
}

func (s *odsSheet) format(column int, rowStyle string) numfmt.Format {
	style := string(s.x.Attr("style-name"))
	if style == "" {
		style = rowStyle
	}
	if style == "" && column < len(s.columnStyles) {
		style = s.columnStyles[column]
	}
	return s.styles.format(style)
}

// appendISODuration reads a duration such as PT13H05M00S, and keeps any other text as it is.
func appendISODuration(dst, iso []byte) []byte {
	d, err := time.ParseDuration(strings.ToLower(strings.Replace(string(iso), "PT", "", 1)))
	if err != nil {
		return append(dst, iso...)
	}
	return numfmt.AppendDuration(dst, d)
}

func appendParagraph(dst []byte, x *xmlscan.Scanner) []byte {
	for depth := x.Depth(); x.Depth() >= depth && len(dst) <= rows.MaxCellBytes; {
		switch x.Next() {
		case xmlscan.Done:
			return dst
		case xmlscan.Text:
			dst = append(dst, x.Text()...)
		case xmlscan.Start:
			switch string(x.Name()) {
			case "s":
				spaces := integer(x.Attr("c"), 1)
				if spaces < 0 || spaces > rows.MaxCellBytes {
					spaces = rows.MaxCellBytes + 1
				}
				dst = append(dst, strings.Repeat(" ", spaces)...)
			case "tab":
				dst = append(dst, '\t')
			case "line-break":
				dst = append(dst, '\n')
			case "annotation", "ruby-text":
				x.Skip()
			}
		}
	}
	return dst
}
