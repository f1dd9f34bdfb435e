package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/internal/compressor"
)

// conclusion is the first screen, for a reader who has to decide and knows none of our terms.
func (w *writer) conclusion() *section {
	s := w.section("conclusion", block{Lead: w.advice()})
	if w.Rows > 0 {
		s.Blocks = append(s.Blocks, block{Table: w.choices()}, block{Text: w.join(w.tradeOffs())}, block{Note: w.join(w.footnotes())})
	}
	for _, caution := range slices.Concat(w.limits(), w.cautions()) {
		s.Blocks = append(s.Blocks, block{Caution: caution})
	}
	prices := &table{Heads: []head{{Kind: label}, {Kind: price}}}
	prices.add(text(w.say("price", w.currency())), number(w.Price))
	s.Blocks = append(s.Blocks, block{List: prices})
	return s
}

func (w *writer) join(sentences []string) string { return strings.Join(sentences, w.say("space")) }

// isArchive reports whether l is one of the archives that need no zizu.
func isArchive(l converter.Layout) bool { return slices.Contains(compressor.Names(), l.Name) }

// bestArchive returns the smallest of those.
func (w *writer) bestArchive() (best converter.Layout) {
	for _, l := range w.Layouts {
		if isArchive(l) && (best.Name == "" || l.Bytes < best.Bytes) {
			best = l
		}
	}
	return best
}

// offered returns the layouts that a user might choose: the source, zizu's default, and their rivals.
func (w *writer) offered() (layouts []converter.Layout) {
	for _, name := range slices.Compact([]string{"source", "learned", "parquet", "sqlite", w.bestArchive().Name, "gzip"}) {
		if l := w.Layout(name); l.Name != "" {
			layouts = append(layouts, l)
		}
	}
	return layouts
}

// advised returns the choice that the advice names first. Of equals it takes one that needs no zizu.
func (w *writer) advised() converter.Layout {
	best := w.Layout("learned")
	for _, name := range []string{"sqlite", "parquet", "source"} {
		if l := w.Layout(name); l.Name != "" && l.Bytes <= best.Bytes {
			best = l
		}
	}
	if packed := w.bestArchive(); best.Name == "learned" && packed.Name != "" && packed.Bytes <= best.Bytes {
		return packed
	}
	return best
}

// advice is the audit in a sentence or two.
func (w *writer) advice() string {
	ours, best := w.Layout("learned"), w.advised()
	size := byteSize(ours.Bytes)
	switch {
	case w.Rows == 0:
		return w.say("advice.empty")
	case best.Name == "source":
		return w.say("advice.keep", size, byteSize(best.Bytes))
	case isArchive(best):
		return w.say("advice.depends", best.Name, byteSize(best.Bytes), size, percent(ours.Saving))
	case best.Name != "learned":
		return w.say("advice.other", w.choiceName(best), byteSize(best.Bytes), size)
	}
	rivals := slices.DeleteFunc(w.offered(), func(l converter.Layout) bool { return l.Name == "learned" })
	next := slices.MinFunc(rivals, func(a, b converter.Layout) int { return cmp.Compare(a.Bytes, b.Bytes) })
	return w.say("advice.zizu", size, percent(ours.Saving), w.choiceName(next), byteSize(next.Bytes))
}

func (w *writer) choiceName(l converter.Layout) string {
	if isArchive(l) {
		return w.say("choice.archive", l.Name)
	}
	return w.say("choice." + l.Name)
}

// readers says who can read a choice.
func (w *writer) readers(l converter.Layout) string {
	if isArchive(l) {
		return w.say("readers.archive")
	}
	return w.say("readers." + l.Name)
}

func (w *writer) choices() *table {
	t := &table{Main: true, Heads: []head{
		w.head("choice", label, 0), w.head("size", bulk, 0), w.head("one-row", duration, 0), w.head("all-rows", duration, 0),
		w.costHead(), w.head("readers", label, 0),
	}}
	for _, l := range w.offered() {
		name := w.choiceName(l)
		if l.Library != "" {
			name += libraryMark
		}
		t.Rows = append(t.Rows, row{w.tone(l), []cell{
			text(name), number(l.Bytes), milliseconds(l.RowSeconds), milliseconds(l.TableSeconds), number(l.CostPerTerabyteYear), text(w.readers(l)),
		}})
	}
	return t
}

// libraryMark follows the name of a choice that its own program might make smaller.
const libraryMark = "*"

func milliseconds(seconds float64) cell {
	if seconds == 0 {
		return cell{}
	}
	return number(1000 * seconds)
}

// footnotes explain the table of choices.
func (w *writer) footnotes() []string {
	notes := []string{w.say("note.cost", decimal(w.Price, -1), w.currency()), w.say("note.times")}
	if w.CompressedAsCSV {
		notes = append(notes, w.say("note.as-csv"))
	}
	if slices.ContainsFunc(w.offered(), func(l converter.Layout) bool { return l.Library != "" }) {
		notes = append(notes, libraryMark+" "+w.say("note.library"))
	}
	return notes
}

// tradeOffs says what the table of choices does not.
func (w *writer) tradeOffs() []string {
	sentences := []string{w.say("trade.zizu")}
	smallest := w.Layout(w.Smallest)
	if strings.HasPrefix(smallest.Command, "pack") {
		sentences = append(sentences, w.say("trade.pack", smallest.Command, byteSize(smallest.Bytes)))
	}
	return sentences
}

// limits lists what the comparison does not cover.
func (w *writer) limits() (limits []string) {
	if failed := w.failures(); failed > 0 {
		limits = append(limits, w.say("caution.failed", grouped(failed)))
	}
	if w.SelectionFormat != "" {
		limits = append(limits, w.say("caution.selection", w.SelectionFormat))
	} else if w.Selection {
		limits = append(limits, w.say("caution.parts"))
	}
	if len(w.Missing) > 0 {
		limits = append(limits, w.say("caution.missing", strings.Join(w.Missing, ", ")))
	}
	for _, name := range w.LeftOut {
		limits = append(limits, w.say("caution.left-out", name))
	}
	return limits
}

// cautions lists what a reader must know of the data before acting on the advice.
func (w *writer) cautions() (cautions []string) {
	columns := slices.Clone(w.Columns)
	for _, o := range w.tables {
		if o.Audit != nil {
			columns = append(columns, o.Audit.Columns...)
		}
	}
	var private, stray, lacking int
	for _, c := range columns {
		private += c.PrivateUse
		stray += c.StrayBytes
		lacking += c.NotInCP950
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
	return cautions
}
