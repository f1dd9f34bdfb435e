package report

import "github.com/xuri/excelize/v2"

// The sizes of charts, in pixels. Two plots fit side by side.
const (
	plotWidth, plotHeight       = 580, 320
	rankingWidth, rankingHeight = 860, 440
)

// addChart draws c at a cell, from the rows that its table has on the sheet.
func (s *sheet) addChart(c *chart, cell string) {
	var barSeries, lineSeries []excelize.ChartSeries
	for _, one := range c.series {
		if one.shape == bars {
			barSeries = append(barSeries, s.chartSeries(c, one))
		} else {
			lineSeries = append(lineSeries, s.chartSeries(c, one))
		}
	}
	lines := lineChart(c, lineSeries)
	bars := *lines
	bars.Type, bars.Series = excelize.Col, barSeries
	switch {
	case barSeries == nil:
		s.check(s.AddChart(s.name, cell, lines))
	case lineSeries != nil:
		s.check(s.AddChart(s.name, cell, &bars, lines))
	default: // a ranking lies on its side, and its bars bear their values
		bars.Type, bars.Legend.Position = excelize.Bar, "none"
		bars.Dimension = excelize.ChartDimension{Width: rankingWidth, Height: rankingHeight}
		bars.XAxis = excelize.ChartAxis{Font: lines.XAxis.Font, ReverseOrder: true}
		bars.YAxis = excelize.ChartAxis{None: true, Minimum: new(0.0)}
		bars.PlotArea = excelize.ChartPlotArea{ShowVal: true, NumFmt: lines.YAxis.NumFmt}
		s.check(s.AddChart(s.name, cell, &bars))
	}
}

func lineChart(c *chart, series []excelize.ChartSeries) *excelize.Chart {
	font := excelize.Font{Size: 9, Color: "404040"}
	lines := &excelize.Chart{
		Type: excelize.Line, Series: series, VaryColors: new(false), ShowBlanksAs: "gap", GapWidth: new(uint(30)),
		Dimension: excelize.ChartDimension{Width: plotWidth, Height: plotHeight},
		Format:    excelize.GraphicOptions{AltText: c.Title},
		Title: excelize.ChartTitle{Paragraph: []excelize.RichTextRun{
			{Text: caption(c.Title, c.Basis), Font: &excelize.Font{Size: 11, Bold: true, Color: font.Color}}, {Text: c.Unit, Font: &font},
		}},
		Legend: excelize.ChartLegend{Position: "bottom"},
		XAxis:  excelize.ChartAxis{Font: font, Title: excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: c.data.Heads[0].Title, Font: &font}}}},
		YAxis:  excelize.ChartAxis{Font: font, MajorGridLines: true, Minimum: new(0.0), NumFmt: excelize.ChartNumFmt{CustomNumFmt: "#,##0"}},
	}
	switch {
	case c.shares():
		lines.YAxis.Maximum, lines.YAxis.NumFmt.CustomNumFmt = new(1.0), "0%"
	case c.data.Heads[c.series[0].column].Digits > 0:
		lines.YAxis.NumFmt.CustomNumFmt = "General"
	}
	return lines
}

func (s *sheet) chartSeries(c *chart, one series) excelize.ChartSeries {
	top := s.tables[c.data]
	column := func(i int) string { return s.reference(i, top+1) + ":" + absolute(i, top+len(c.data.Rows)) }
	fill := solid(palette[one.ink])
	drawn := excelize.ChartSeries{Name: s.reference(one.column, top), Categories: column(0), Values: column(one.column), Fill: fill}
	switch one.shape {
	case line:
		drawn.Line = excelize.LineOptions{Type: excelize.LineSolid, Width: 1.75, Fill: fill}
		drawn.Marker = excelize.ChartMarker{Symbol: "circle", Size: 3, Fill: fill}
	case ring:
		drawn.Line = excelize.LineOptions{Type: excelize.LineNone}
		drawn.Marker = excelize.ChartMarker{Symbol: "diamond", Size: 11, Fill: fill}
	}
	return drawn
}
