package report

import (
	"math"
	"strings"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/patterns"
)

// advice is the audit in one sentence.
func (w *writer) advice() string {
	best := w.layout(w.Recommended)
	switch {
	case w.Rows == 0:
		return w.say("advice.empty")
	case best.Name == "source":
		return w.say("advice.keep")
	case best.Saving <= 0:
		return w.say("advice.no-saving", best.Name, byteSize(best.Bytes), byteSize(w.SourceBytes))
	}
	return w.say("advice.change", best.Name, byteSize(best.Bytes), percent(best.Saving))
}

func (w *writer) conclusion() *section {
	s := w.section("conclusion", block{Lead: w.advice()})
	if w.Rows > 0 {
		s.Blocks = append(s.Blocks, block{Cards: w.choices()}, block{Text: strings.Join(w.tradeOffs(), w.say("space"))})
	}
	for _, caution := range w.cautions() {
		s.Blocks = append(s.Blocks, block{Caution: caution})
	}
	prices := &table{Heads: []head{{Kind: label}, {Kind: price}}}
	prices.add(text(w.say("price")), number(w.Price))
	s.Blocks = append(s.Blocks, block{List: prices})
	return s
}

// bestArchive returns the smallest layout that must be read from its start.
func (w *writer) bestArchive() (best converter.Layout) {
	for _, l := range w.Layouts {
		if w.tone(l) == archive && (best.Name == "" || l.Bytes < best.Bytes) {
			best = l
		}
	}
	return best
}

func (w *writer) choices() *table {
	t := &table{Heads: append([]head{w.head("choice", label, 0), w.head("layout", label, 0)}, w.costHeads()...)}
	add := func(key string, l converter.Layout) {
		t.Rows = append(t.Rows, row{w.tone(l), append([]cell{text(w.say(key)), text(l.Name)}, w.costCells(l)...)})
	}
	add("choice.now", w.layout("source"))
	add("choice.recommended", w.layout(w.Recommended))
	add("choice.archive", w.bestArchive())
	return t
}

// tradeOffs says what the recommended layout costs besides its bytes.
func (w *writer) tradeOffs() (sentences []string) {
	best, packed := w.layout(w.Recommended), w.bestArchive()
	if phraseCoded(best) {
		sentences = append(sentences, w.say("trade.coded", grouped(best.RecordBytes), byteSize(best.MemoryBytes), best.Command))
	} else {
		sentences = append(sentences, w.say("trade.uncoded", byteSize(w.bestCoded().Bytes)))
	}
	if packed.Bytes < best.Bytes {
		return append(sentences, w.say("trade.archive", packed.Name, byteSize(best.Bytes-packed.Bytes)))
	}
	return append(sentences, w.say("trade.free"))
}

// cautions lists what a reader must know before acting on the advice.
func (w *writer) cautions() (cautions []string) {
	var private, stray, lacking int
	for _, c := range w.Columns {
		private, stray, lacking = private+c.PrivateUse, stray+c.StrayBytes, lacking+c.NotInCP950
	}
	count := func(key string, n int64) {
		if n > 0 {
			cautions = append(cautions, w.say(key, grouped(n)))
		}
	}
	count("caution.rejected", w.Rejected)
	count("caution.private-use", int64(private))
	count("caution.stray", int64(stray))
	count("caution.cp950", int64(lacking))
	if w.Selection {
		cautions = append(cautions, w.say("caution.selection"))
	}
	for _, name := range w.LeftOut {
		cautions = append(cautions, w.say("caution.left-out", name))
	}
	return cautions
}

func (w *writer) costHeads() []head {
	// Most registries cost less than a cent a year, so the least cost sets the digits.
	const fewest, most = 2, 10
	digits := fewest
	for _, l := range w.Layouts {
		if l.CostPerYear > 0 {
			digits = max(digits, min(1-int(math.Floor(math.Log10(l.CostPerYear))), most))
		}
	}
	return []head{w.head("bytes", size, 0), w.head("per-row", amount, 2), w.head("saving", share, 1), w.head("cost", cost, digits)}
}

func (w *writer) costCells(l converter.Layout) []cell {
	var perRow, saving cell
	if w.Rows > 0 {
		perRow = number(l.BytesPerRow)
	}
	if l.Name != "source" {
		saving = number(l.Saving)
	}
	return []cell{number(l.Bytes), perRow, saving, number(l.CostPerYear)}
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
	return w.section("costs", block{Ranking: ranking}, block{Table: costs}, w.paragraph("costs.note", w.TextEncoding))
}

func (w *writer) layoutSection() *section {
	t := &table{Heads: []head{w.head("layout", label, 0), w.head("is", prose, 0), w.head("gives-up", prose, 0), w.head("command", code, 0)}}
	for _, l := range w.Layouts {
		var command cell
		if l.Command != "" {
			command = text("zizu " + l.Command)
		}
		w.addLayout(t, l, text(w.say(l.Name+".is")), text(w.say(l.Name+".gives-up")), command)
	}
	return w.section("layouts", w.paragraph("layouts.note"), block{Table: t})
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
	for i, c := range w.layout("learned").Columns {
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
