package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A workbook holds its first error, so that the code that fills it can run on.
type workbook struct {
	*excelize.File
	styles map[look]int
	err    error
}

// priceName is the name of the cell that the cost formulas follow.
const priceName = "Price"

func writeWorkbook(w io.Writer, d *document) error {
	b := &workbook{File: excelize.NewFile(), styles: map[look]int{}}
	defer b.Close()
	b.check(b.SetDocProps(&excelize.DocProperties{Title: d.Title, Creator: "zizu", Language: d.Lang}))
	b.check(b.SetSheetName("Sheet1", d.Sections[0].Sheet))
	for i, section := range slices.Concat(d.Sections, d.Appendix) {
		s := newSheet(b, section)
		if i == 0 {
			s.paragraph(d.Title, look{points: 18, bold: true})
			s.paragraph(d.Subject, look{ink: palette[slate]})
		}
		s.paragraph(section.Title, look{points: 13, bold: true, ink: palette[teal]})
		for _, block := range section.Blocks {
			s.block(block)
		}
		s.finish()
	}
	if b.err != nil {
		return b.err
	}
	return b.Write(w)
}

func (b *workbook) check(err error) { b.err = cmp.Or(b.err, err) }

// A look is the style of a cell.
type look struct {
	points       float64 // 0 for the usual size
	bold         bool
	ink, wash    string
	format       string // of a number
	right, ruled bool
}

const (
	usualPoints = 10
	chosenWash  = "E7F3F4"
	modelWash   = "FDF5E9"
	headWash    = "EEF1F4"
	inputWash   = "FFF7B2"
	cautionInk  = "B3362B"
)

func (b *workbook) style(l look) int {
	if id, ok := b.styles[l]; ok {
		return id
	}
	style := &excelize.Style{
		Font:      &excelize.Font{Family: "Arial", Size: cmp.Or(l.points, usualPoints), Bold: l.bold, Color: l.ink},
		Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "center", WrapText: l.format == ""},
	}
	if l.right {
		style.Alignment.Horizontal = "right"
	}
	if l.format != "" {
		style.CustomNumFmt = &l.format
	}
	if l.wash != "" {
		style.Fill = solid(l.wash)
	}
	if l.ruled {
		style.Border = []excelize.Border{{Type: "bottom", Color: "DDE3E8", Style: 1}}
	}
	id, err := b.NewStyle(style)
	b.check(err)
	b.styles[l] = id
	return id
}

func solid(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

func (h head) look() look {
	l := look{ruled: true, right: h.Kind != label && h.Kind != prose && h.Kind != code}
	if h.Model {
		l.wash = modelWash
	}
	return l
}

func (h head) numberFormat() string {
	format := strings.TrimSuffix("#,##0."+strings.Repeat("0", h.Digits), ".")
	switch h.Kind {
	case share:
		return format + "%"
	case bulk:
		return format + `" B"`
	case duration:
		return `#,##0.00" ms"`
	case price:
		return "General"
	}
	return format
}

// caption returns a title with its basis, which the page shows as a tag.
func caption(title string, b basis) string {
	if b.Label == "" {
		return title
	}
	return fmt.Sprintf("%s [%s]", title, b.Label)
}
