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
			s.paragraph(d.Title, look{points: 20, bold: true})
			s.paragraph(d.Subject, look{ink: palette[slate]})
		}
		s.paragraph(section.Title, look{points: 14, bold: true, ink: palette[teal]})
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
	usualPoints = 11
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
		Font:      &excelize.Font{Family: "Calibri", Size: cmp.Or(l.points, usualPoints), Bold: l.bold, Color: l.ink},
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

// chartSize is in pixels. Two charts fit side by side.
var chartSize = excelize.ChartDimension{Width: 470, Height: 320}

// addChart draws c at a cell, from the rows that its table has on the sheet.
func (s *sheet) addChart(c *chart, at place) {
	byShape := map[bool][]excelize.ChartSeries{}
	for _, one := range c.series {
		byShape[one.shape == bars] = append(byShape[one.shape == bars], s.chartSeries(c, one))
	}
	font := excelize.Font{Size: 9, Color: "404040"}
	title := func(text string, f excelize.Font) excelize.ChartTitle {
		return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: text, Font: &f}}}
	}
	first := excelize.Chart{
		Type: excelize.Line, Series: byShape[false], Dimension: chartSize, VaryColors: new(false), ShowBlanksAs: "gap", GapWidth: new(uint(30)),
		Format: excelize.GraphicOptions{OffsetX: at.offset, AltText: c.Title, PrintObject: new(true)},
		Title:  title(caption(c.Title, c.Basis), excelize.Font{Size: usualPoints, Bold: true}),
		Legend: excelize.ChartLegend{Position: "bottom"},
		XAxis:  excelize.ChartAxis{Font: font, Title: title(c.data.Heads[0].Title, font)},
		YAxis:  excelize.ChartAxis{Font: font, Title: title(c.Unit, font), MajorGridLines: true, Minimum: new(0.0), NumFmt: excelize.ChartNumFmt{CustomNumFmt: "#,##0"}},
	}
	if c.shares() {
		first.YAxis.Maximum, first.YAxis.NumFmt.CustomNumFmt = new(1.0), "0%"
	}
	var over []*excelize.Chart
	switch lines := first; {
	case byShape[false] == nil: // a ranking
		first.Type, first.Series, first.Legend.Position = excelize.Bar, byShape[true], "none"
		first.Dimension = excelize.ChartDimension{Width: 2 * chartSize.Width, Height: rankingHeight}
		first.XAxis = excelize.ChartAxis{Font: font, ReverseOrder: true}
		first.YAxis, first.PlotArea.ShowVal = excelize.ChartAxis{None: true, Minimum: new(0.0)}, true
		first.PlotArea.NumFmt.CustomNumFmt = "#,##0"
	case byShape[true] != nil:
		first.Type, first.Series, over = excelize.Col, byShape[true], []*excelize.Chart{&lines}
	}
	s.check(s.AddChart(s.name, cellName(0, at.row), &first, over...))
}

const rankingHeight = 420

func (s *sheet) chartSeries(c *chart, one series) excelize.ChartSeries {
	top := s.tables[c.data]
	column := func(i int) string {
		return s.reference(i, top+1) + ":" + absolute(i, top+len(c.data.Rows))
	}
	fill := solid(palette[one.ink])
	drawn := excelize.ChartSeries{
		Name: s.reference(one.column, top), Categories: column(0), Values: column(one.column), Fill: fill,
		Line:   excelize.LineOptions{Type: excelize.LineSolid, Width: 1.75, Fill: fill},
		Marker: excelize.ChartMarker{Symbol: "circle", Size: 3, Fill: fill},
	}
	switch one.shape {
	case ring:
		drawn.Line.Type, drawn.Marker.Symbol, drawn.Marker.Size = excelize.LineNone, "diamond", 11
	case bars:
		drawn.Line, drawn.Marker = excelize.LineOptions{}, excelize.ChartMarker{}
		for i, r := range c.data.Rows {
			if r.Tone != "" {
				drawn.DataPoint = append(drawn.DataPoint, excelize.ChartDataPoint{Index: i, Fill: solid(palette[r.Tone.ink()])})
			}
		}
	}
	return drawn
}
