package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/mattn/go-runewidth"
	"github.com/xuri/excelize/v2"
)

// A sheet sets a section's blocks one under another. Rows and columns count from 0.
//
// It is written as a stream, because only there does excelize keep a number beside
// a formula, for the viewers that calculate nothing.
type sheet struct {
	*workbook
	name   string
	widths []float64 // of the columns, in characters
	lines  []sheetRow
	tables map[*table]int // the row of each table's headings
	charts []placedChart
}

type sheetRow struct {
	cells    []any
	height   float64 // in points
	mergedAt int     // from this column to the last; -1 for none
}

type placedChart struct {
	*chart
	cell string
}

const (
	rowPoints, rowPixels = 15, 18 // of a plain row, as excelize counts them to place a chart
	sheetWidth           = 150    // in characters, at least: room for two charts
)

func newSheet(b *workbook, section *section) *sheet {
	s := &sheet{workbook: b, name: section.Sheet, widths: []float64{30}, tables: map[*table]int{}}
	for _, block := range section.Blocks {
		if block.Table == nil {
			continue
		}
		for _, h := range block.Table.Heads[min(len(s.widths), len(block.Table.Heads)):] {
			s.widths = append(s.widths, max(map[kind]float64{prose: 50, code: 32, label: 20}[h.Kind], 15))
		}
	}
	for s.widthFrom(0) < sheetWidth {
		s.widths = append(s.widths, 15)
	}
	return s
}

func (s *sheet) widthFrom(column int) (width float64) {
	for _, w := range s.widths[column:] {
		width += w
	}
	return width
}

func (s *sheet) block(b block) {
	s.paragraph(b.Lead, look{points: 12, bold: true})
	s.paragraph(b.Text, look{})
	s.paragraph(b.Caution, look{ink: cautionInk})
	s.paragraph(b.Note, look{ink: palette[slate]})
	if b.Table != nil {
		s.table(b.Table)
	}
	if b.List != nil {
		s.list(b.List)
	}
	if b.Ranking != nil {
		s.reserve(rankingHeight, b.Ranking)
	}
	for pair := range slices.Chunk(b.Plots, 2) {
		s.reserve(plotHeight, pair...)
	}
}

// reserve leaves rows free for charts that stand side by side.
func (s *sheet) reserve(pixels int, charts ...*chart) {
	const columnsEach = 4
	for i, c := range charts {
		s.charts = append(s.charts, placedChart{c, cellName(i*columnsEach, len(s.lines))})
	}
	for range pixels/rowPixels + 1 {
		s.add(sheetRow{mergedAt: -1})
	}
}

func (s *sheet) add(r sheetRow) {
	r.height = max(r.height, rowPoints)
	s.lines = append(s.lines, r)
}

// height returns the points that text needs when it is wrapped. No program fits a
// merged row by itself.
func height(text string, width float64, l look) float64 {
	const slack, tallest = 1.1, excelize.MaxRowHeight
	scale := max(l.points, usualPoints) / usualPoints
	return min(4+13*scale*math.Ceil(slack*scale*float64(runewidth.StringWidth(text))/width), tallest)
}

func (s *sheet) paragraph(text string, l look) {
	if text != "" {
		s.add(sheetRow{cells: []any{excelize.Cell{StyleID: s.style(l), Value: text}}, height: height(text, s.widthFrom(0), l)})
	}
}

func (s *sheet) table(t *table) {
	s.add(sheetRow{mergedAt: -1})
	s.paragraph(caption(t.Title, t.Basis), look{bold: true})
	s.tables[t] = len(s.lines)
	titles := sheetRow{mergedAt: -1}
	for i, h := range t.Heads {
		l := h.look()
		if l.bold = true; !h.Model {
			l.wash = headWash
		}
		titles.cells = append(titles.cells, excelize.Cell{StyleID: s.style(l), Value: h.Title})
		titles.height = max(titles.height, height(h.Title, s.widths[i]-2, l))
	}
	s.add(titles)
	for _, r := range t.Rows {
		line := sheetRow{mergedAt: -1}
		for i, c := range r.Cells {
			line.cells = append(line.cells, s.cell(t, r, i))
			line.height = max(line.height, height(c.text, s.widths[i], look{}))
		}
		s.add(line)
	}
	s.add(sheetRow{mergedAt: -1})
}

func (s *sheet) list(t *table) {
	for _, r := range t.Rows {
		line := sheetRow{
			cells: []any{s.cell(t, r, 0), s.cell(t, r, 1)}, mergedAt: 1,
			height: max(height(r.Cells[0].text, s.widths[0], look{}), height(r.Cells[1].text, s.widthFrom(1), look{})),
		}
		if t.Heads[1].Kind == price {
			line.mergedAt = -1
			s.check(s.SetDefinedName(&excelize.DefinedName{Name: priceName, RefersTo: s.reference(1, len(s.lines))}))
		}
		s.add(line)
	}
	s.add(sheetRow{mergedAt: -1})
}

// cell returns a cell of the row that is added next.
func (s *sheet) cell(t *table, r row, column int) excelize.Cell {
	h, c := t.Heads[column], r.Cells[column]
	l := h.look()
	if r.Tone == chosen {
		l.wash, l.bold = chosenWash, h.Kind != prose
	}
	l.bold = l.bold || r.Tone == total
	var written excelize.Cell
	if c.numeric {
		written.Value, l.format = c.number, h.numberFormat()
	} else if c.text != "" {
		written.Value = c.text
	}
	switch h.Kind {
	case price:
		l.wash = inputWash
	case cost:
		bytes := slices.IndexFunc(t.Heads, func(h head) bool { return h.Kind == size || h.Kind == bulk })
		written.Formula = fmt.Sprintf("%s/%d*1000*%s*12", cellName(bytes, len(s.lines)), h.SourceBytes, priceName)
	}
	written.StyleID = s.style(l)
	return written
}

// finish adds the tables that the page shows only as charts, and writes the sheet.
func (s *sheet) finish() {
	for _, c := range s.charts {
		if _, shown := s.tables[c.data]; !shown {
			s.table(c.data)
			s.paragraph(c.Note, look{})
		}
	}
	_, err := s.NewSheet(s.name)
	s.check(err)
	const a4 = 9
	s.check(s.SetSheetView(s.name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	s.check(s.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	s.check(s.SetPageLayout(s.name, &excelize.PageLayoutOptions{Size: new(a4), FitToWidth: new(1), FitToHeight: new(0)}))
	stream, err := s.NewStreamWriter(s.name)
	if s.check(err); err != nil {
		return
	}
	for i, width := range slices.Backward(s.widths) { // each goes before the last, and Excel wants them ascending
		s.check(stream.SetColWidth(i+1, i+1, width))
	}
	for i, r := range s.lines {
		s.check(stream.SetRow(cellName(0, i), r.cells, excelize.RowOpts{Height: r.height}))
		if r.mergedAt >= 0 {
			s.check(stream.MergeCell(cellName(r.mergedAt, i), cellName(len(s.widths)-1, i)))
		}
	}
	for _, c := range s.charts {
		s.addChart(c.chart, c.cell)
	}
	s.check(stream.Flush())
}

// No table of a report is wider than the alphabet.
func cellName(column, row int) string { return fmt.Sprintf("%c%d", 'A'+column, row+1) }
func absolute(column, row int) string { return fmt.Sprintf("$%c$%d", 'A'+column, row+1) }

func (s *sheet) reference(column, row int) string { return "'" + s.name + "'!" + absolute(column, row) }
