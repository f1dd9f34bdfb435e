package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/zizu-records/zizu/converter"
)

func (w *writer) factSection() *section {
	t := &table{Title: w.say("table.facts"), Basis: w.measured(), Heads: []head{w.head("column", label, 0), w.head("mean", amount, 1)}}
	for _, key := range []string{"longest", "distinct", "duplicates", "empty", "nulls", "private-use", "stray", "cp950"} {
		t.Heads = append(t.Heads, w.head(key, amount, 0))
	}
	for i, c := range w.Columns {
		t.add(text(w.columnName(i)), number(c.Mean), number(c.Max), number(c.Distinct), number(c.Duplicates),
			number(c.Empty), number(c.Nulls), number(c.PrivateUse), number(c.StrayBytes), number(c.NotInCP950))
	}
	return w.section("facts", w.paragraph("facts.note"), block{Table: t})
}

func (w *writer) modelSection() *section {
	if w.Rows == 0 {
		return w.section("model", w.paragraph("model.empty"))
	}
	return w.section("model",
		w.paragraph("model.note"), block{Table: w.modelAgainstFiles()}, w.paragraph("model.tests"), block{Table: w.paperTests()})
}

// modelAgainstFiles prices the model's cells at the code width of the file that it describes.
func (w *writer) modelAgainstFiles() *table {
	t := &table{Title: w.say("table.model"), Heads: []head{
		w.head("column", label, 0), w.head("length", amount, 0), w.head("code-bits", amount, 0),
		w.modelHead("model-cells", amount, 2), w.modelHead("model-bytes", size, 0), w.head("even-plain", size, 0), w.head("learned", size, 0),
	}}
	for i, c := range w.Layout("even-plain").Columns {
		codeBits := c.RecordBits / max(c.Length, 1)
		cells := optional(w.Columns[i].At(c.Length).Measured)
		var bytes cell
		if cells.numeric {
			bytes = number(cells.number * float64(codeBits) * float64(w.Rows) / 8)
		}
		t.add(text(w.columnName(i)), number(c.Length), number(codeBits), cells, bytes,
			number(columnBytes(c)), number(columnBytes(w.Layout("learned").Columns[i])))
	}
	return t
}

func columnBytes(c converter.LayoutColumn) int64 { return c.RecordsBytes + c.TableBytes }

func (w *writer) paperTests() *table {
	t := &table{Title: w.say("table.tests"), Basis: w.model(), Heads: []head{
		w.head("column", label, 0), w.head("rule", label, 0), w.head("length", amount, 0),
		w.modelHead("phrase-space", amount, 2), w.modelHead("partitioned-space", amount, 2), w.modelHead("wins-space", amount, 0),
		w.modelHead("phrase-access", amount, 2), w.modelHead("partitioned-access", amount, 2), w.modelHead("wins-access", amount, 0),
	}}
	for i, c := range w.Columns {
		rules := []string{"rule.best", "rule.min-worst"}
		if c.BestLength == c.MinWorstLength {
			rules = []string{"rule.both"}
		}
		for j, rule := range rules {
			test := c.Tests[j]
			t.add(text(w.columnName(i)), text(w.say(rule)), number(test.Length),
				number(test.PhraseSpace), number(test.PartitionedSpace), w.yesNo(test.WinsSpace),
				number(test.PhraseAccess), number(test.PartitionedAccess), w.yesNo(test.WinsAccess))
		}
	}
	return t
}

// chartedColumns returns the columns that hold anything, or the largest if they are many.
func (w *writer) chartedColumns() (charted []int) {
	const most = 40
	for i, c := range w.Columns {
		if c.Max > 0 {
			charted = append(charted, i)
		}
	}
	columns := w.bestCoded().Columns
	slices.SortStableFunc(charted, func(a, b int) int { return cmp.Compare(columnBytes(columns[b]), columnBytes(columns[a])) })
	return slices.Sorted(slices.Values(charted[:min(len(charted), most)]))
}

func (w *writer) appendixGuide(charted int) *section {
	s := w.section("appendix", w.paragraph("appendix.note"))
	if charted < len(w.Columns) {
		s.Blocks = append(s.Blocks, w.paragraph("appendix.some", grouped(charted), grouped(len(w.Columns))))
	}
	return s
}

func (w *writer) columnSection(i int) *section {
	parts := w.partTable(w.say("table.column"), "layout")
	for _, l := range w.Layouts {
		if phraseCoded(l) {
			w.addLayout(parts, l, partCells(l.Columns[i])...)
		}
	}
	n := strconv.Itoa(i + 1)
	return &section{
		ID: "column-" + n, Title: w.columnName(i), Sheet: w.say("sheet.column", n),
		Blocks: []block{{Plots: w.figures(&w.Columns[i].ColumnStats)}, {Table: parts}},
	}
}
