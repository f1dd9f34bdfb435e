package workbook

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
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

// openODS reads every sheet at once and records it, because one part holds them
// all, and the only way to a sheet is through those before it.
func (b *Book) openODS(p *parts) error {
	if isEncryptedODS(p) {
		return passwordError()
	}
	styles := newODSStyles()
	if p.has(odsStyled) {
		if err := p.each(odsStyled, styles.read); err != nil {
			return err
		}
	}
	const sheetDepth = 4 // document-content, body, spreadsheet, table
	cells := b.cells
	sheets := 0
	return p.each(odsContent, func(x *xmlscan.Scanner) {
		switch name := string(x.Name()); {
		case name == "text" && x.Depth() == sheetDepth-1:
			x.Fail(errors.New("the file is an OpenDocument text, not a workbook"))
		case name == "table" && x.Depth() == sheetDepth:
			sheets++
			if sheets > maxSheets {
				x.Fail(errSheets)
			}
			title := string(x.Attr("name"))
			r := &recording{memory: &b.memory}
			r.record(&cells, (&odsSheet{x: x, styles: styles}).read)
			b.add(&Sheet{Name: title, Width: r.width, read: r.replay})
		default:
			styles.read(x)
		}
	})
}

func isEncryptedODS(p *parts) (encrypted bool) {
	// A manifest that cannot be read hides nothing: encrypted content is no XML.
	_ = p.each(odsManifest, func(x *xmlscan.Scanner) {
		encrypted = encrypted || string(x.Name()) == "encryption-data"
	})
	return encrypted
}

type odsSheet struct {
	x            *xmlscan.Scanner
	styles       *odsStyles
	grid         *grid
	columnStyles []string
	text         []byte // of the last cell
	shown        []byte // scratch
}

func (s *odsSheet) read(g *grid) error {
	s.grid = g
	for depth := s.x.Depth(); s.x.Within(depth); {
		switch string(s.x.Name()) {
		case "table-column":
			style := string(s.x.Attr("default-cell-style-name"))
			for range min(s.repeats("number-columns-repeated"), rows.MaxColumns-len(s.columnStyles)) {
				s.columnStyles = append(s.columnStyles, style)
			}
		case "table-row":
			if err := s.readRow(); err != nil {
				return err
			}
		case "shapes":
			s.x.Skip()
		}
	}
	return s.x.Err()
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
	count := s.repeats("number-rows-repeated")
	rowStyle := string(s.x.Attr("default-cell-style-name"))
	for column, depth := 0, s.x.Depth(); s.x.Child(depth); {
		if name := string(s.x.Name()); name != "table-cell" && name != "covered-table-cell" {
			continue
		}
		repeats := min(s.repeats("number-columns-repeated"), rows.MaxColumns+1)
		uncomputed, err := s.readCell(column, rowStyle)
		if err != nil {
			return s.grid.cellError(column, err)
		}
		if uncomputed {
			err = s.grid.setUncomputed(column)
		}
		for i := 0; len(s.text) > 0 && i < repeats && err == nil; i++ {
			err = s.grid.set(column+i, s.text)
		}
		if err != nil {
			return err
		}
		column = min(column+repeats, rows.MaxColumns)
	}
	if s.x.Err() != nil {
		return s.x.Err()
	}
	return s.grid.end(int64(count))
}

// readCell sets text, which is empty if the cell holds no value.
func (s *odsSheet) readCell(column int, rowStyle string) (uncomputed bool, _ error) {
	if err := s.readTypedValue(column, rowStyle); err != nil {
		return false, err
	}
	formula := s.x.Attr("formula") != nil
	valueType := string(s.x.Attr("value-type"))
	switch {
	case len(s.text) == 0:
		var paragraphs int
		s.text, paragraphs = appendParagraphs(s.text, s.x)
		return formula && valueType == "" && paragraphs == 0, nil
	case valueType != "string" && (formula || string(s.x.Attr("value")) == "0"):
		// OpenDocument has no type for errors, so some programs store a zero and show the error.
		s.shown, _ = appendParagraphs(s.shown[:0], s.x)
		if errorName().Match(s.shown) {
			s.text = append(s.text[:0], s.shown...)
		}
	default:
		s.x.Skip()
	}
	return false, nil
}

// errorName matches #DIV/0!, #N/A and their like in any language, and LibreOffice's Err:502.
var errorName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(#[¡¿]?\pL[\pL/.]*(/0)?[!?！？]?|(Err|Fehler|Erreur|Errore|错误|錯誤|エラー|오류) ?[:：] ?[57]\d\d)$`)
})

// appendParagraphs adds the text that a cell shows, with a line for each paragraph.
func appendParagraphs(dst []byte, x *xmlscan.Scanner) (_ []byte, paragraphs int) {
	for depth := x.Depth(); x.Child(depth); {
		if name := string(x.Name()); name != "p" && name != "h" {
			continue
		}
		if paragraphs > 0 && len(dst) <= rows.MaxCellBytes {
			dst = append(dst, '\n')
		}
		dst = appendParagraph(dst, x)
		paragraphs++
	}
	return dst, paragraphs
}

// readTypedValue sets text from the cell's attributes, if they hold its value.
func (s *odsSheet) readTypedValue(column int, rowStyle string) error {
	s.text = s.text[:0]
	var stored []byte
	ok := true
	switch valueType := s.x.Attr("value-type"); string(valueType) {
	case "float", "percentage", "currency":
		stored = s.x.Attr("value")
		s.text, ok = s.format(column, rowStyle).AppendDecimal(s.text, stored, s.styles.epoch)
	case "date":
		s.text = appendISODate(s.text, s.x.Attr("date-value"), s.format(column, rowStyle))
	case "time":
		s.text = appendISODuration(s.text, s.x.Attr("time-value"), s.format(column, rowStyle), s.styles.epoch)
	case "boolean":
		stored = s.x.Attr("boolean-value")
		s.text, ok = appendBoolean(s.text, string(stored))
	default:
		s.text = append(s.text, s.x.Attr("string-value")...)
	}
	if !ok && len(stored) > 0 {
		return fmt.Errorf("%.40q is no value of type %.20q", stored, s.x.Attr("value-type"))
	}
	return nil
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
func appendISODuration(dst, iso []byte, f numfmt.Format, epoch numfmt.Epoch) []byte {
	d, err := time.ParseDuration(strings.ToLower(strings.Replace(string(iso), "PT", "", 1)))
	if err != nil {
		return append(dst, iso...)
	}
	return f.AppendDuration(dst, d, epoch)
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
