package report

import (
	"cmp"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/patterns"
)

func (w *writer) currency() string { return cmp.Or(printable(w.Currency), w.say("currency")) }

func (w *writer) costHead() head {
	h := head{Title: w.say("head.cost"), Kind: cost, Digits: 2, SourceBytes: max(w.SourceBytes, 1)}
	if w.Currency != "" {
		h.Title = w.say("head.cost-in", w.currency())
	}
	return h
}

func (w *writer) costHeads() []head {
	return []head{w.head("bytes", size, 0), w.head("per-row", amount, 2), w.head("saving", share, 1), w.costHead()}
}

func (w *writer) costCells(l converter.Layout) []cell {
	var perRow, saving cell
	if w.Rows > 0 {
		perRow = number(l.BytesPerRow)
	}
	if l.Name != "source" {
		saving = number(l.Saving)
	}
	return []cell{number(l.Bytes), perRow, saving, number(l.CostPerTerabyteYear)}
}

func (w *writer) costs() *table {
	t := &table{Title: w.say("table.costs"), Basis: w.measured()}
	t.Heads = append(append([]head{w.head("layout", label, 0)}, w.costHeads()...), w.head("random-access", amount, 0))
	for _, l := range w.Layouts {
		w.addLayout(t, l, append(w.costCells(l), w.yesNo(l.RandomAccess))...)
	}
	return t
}

func (w *writer) costSection() *section {
	costs := w.costs()
	ranking := &chart{
		Title: w.say("chart.layouts"), Note: w.say("chart.layouts.note"), Basis: w.measured(), Unit: w.say("head.bytes"),
		data: costs, series: []series{{1, bars, mist}},
	}
	return w.section("costs", block{Ranking: ranking}, block{Table: costs}, w.paragraph("costs.note", cmp.Or(w.TextEncoding, w.say("own-encoding"))))
}

func (w *writer) layoutSection() *section {
	t := &table{Heads: []head{w.head("layout", label, 0), w.head("is", prose, 0), w.head("gives-up", prose, 0), w.head("command", code, 0)}}
	for _, l := range w.Layouts {
		w.addLayout(t, l, text(w.say(l.Name+".is")), text(w.say(l.Name+".gives-up")), w.maker(l))
	}
	terms := &table{Title: w.say("table.terms"), Heads: []head{w.head("term", label, 0), w.head("meaning", prose, 0)}}
	for _, term := range []string{"phrase", "length", "record", "partitioned", "cell", "min-worst"} {
		terms.add(text(w.say("term."+term)), text(w.say("term."+term+".is")))
	}
	return w.section("layouts", w.paragraph("layouts.note"), block{Table: terms}, block{Table: t})
}

// maker names the command, the program or the library that wrote a layout.
func (w *writer) maker(l converter.Layout) cell {
	switch {
	case l.Library != "":
		return text(w.say("library", l.Library))
	case l.Command != "":
		return text("zizu " + l.Command)
	}
	return text(l.Program)
}

// partSection sets records against tables, for whole files and then by column.
func (w *writer) partSection() *section {
	files := &table{Title: w.say("table.files"), Basis: w.measured(), Heads: []head{
		w.head("layout", label, 0), w.head("record", size, 0), w.head("records", size, 0),
		w.head("tables", size, 0), w.head("other", size, 0), w.head("memory", size, 0),
	}}
	for _, l := range w.Layouts {
		if l.Columns != nil {
			w.addLayout(files, l, number(l.RecordBytes), number(l.RecordsBytes), number(l.TableBytes), number(l.OtherBytes), number(l.MemoryBytes))
		}
	}
	best := w.bestCoded()
	columns := w.partTable(w.say("table.columns", best.Name), "column")
	for i, c := range best.Columns {
		columns.add(append([]cell{text(w.columnName(i))}, partCells(c)...)...)
	}
	s := w.section("parts", w.paragraph("parts.note"), block{Table: files}, block{Table: columns})
	if sentences := w.found(); len(sentences) > 0 {
		found := &table{Title: w.say("table.found"), Basis: w.measured(), Heads: []head{w.head("found", prose, 0)}}
		for _, sentence := range sentences {
			found.add(text(sentence))
		}
		s.Blocks = append(s.Blocks, w.paragraph("found.note"), block{Table: found})
	}
	return s
}

// found returns a sentence for each pattern that the learned layout uses.
func (w *writer) found() []string {
	var columns []patterns.Column
	for i, c := range w.Layout("learned").Columns {
		columns = append(columns, patterns.Column{Name: c.Name, Length: c.Length, Patterns: w.Columns[i].Patterns})
	}
	return patterns.Sentences(columns, w.Rows, w.lang)
}

func (w *writer) partTable(title, first string) *table {
	return &table{Title: title, Basis: w.measured(), Heads: []head{
		w.head(first, label, 0), w.head("length", amount, 0), w.head("bits", amount, 0),
		w.head("records", size, 0), w.head("tables", size, 0), w.head("memory", size, 0),
	}}
}

func partCells(c converter.LayoutColumn) []cell {
	return []cell{number(c.Length), number(c.RecordBits), number(c.RecordsBytes), number(c.TableBytes), number(c.MemoryBytes)}
}
