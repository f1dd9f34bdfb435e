package report

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/record/charset"
)

// A writer turns an audit into a document. It never reads the audit's Import, whose
// notes and warnings quote the table.
type writer struct {
	*converter.Audited
	words
	tables []converter.Outcome // of which the audit is the total, if it is one
}

func (w *writer) subject() string {
	if w.tables != nil {
		return w.say("subject.total", grouped(len(w.tables)-w.failures()), grouped(w.Rows))
	}
	var names []string
	for _, in := range w.Inputs {
		names = append(names, w.inputName(filepath.Base(in.Path)))
	}
	return w.say("subject", strings.Join(names, ", "), grouped(w.Rows), grouped(len(w.Columns)))
}

func (w *writer) document(o Options) *document {
	if w.tables != nil {
		return w.totalDocument(o)
	}
	charted := w.chartedColumns()
	d := &document{
		Lang: w.lang, Title: w.say("title"), Subject: w.subject(),
		Sections: []*section{
			w.conclusion(), w.costSection(), w.layoutSection(), w.partSection(),
			w.modelSection(), w.factSection(), w.provenance(o),
		},
	}
	if len(charted) > 0 {
		d.Sections = append(d.Sections, w.appendixGuide(len(charted)))
	}
	for _, i := range charted {
		d.Appendix = append(d.Appendix, w.columnSection(i))
	}
	return d
}

func (w *writer) section(id string, blocks ...block) *section {
	title := w.say("section." + id)
	return &section{ID: id, Title: title, Sheet: title, Blocks: blocks}
}

func (w *writer) paragraph(key string, args ...string) block { return block{Text: w.say(key, args...)} }

func (w *writer) head(key string, k kind, digits int) head {
	return head{Title: w.say("head." + key), Kind: k, Digits: digits}
}

func (w *writer) modelHead(key string, k kind, digits int) head {
	h := w.head(key, k, digits)
	h.Model = true
	return h
}

func (w *writer) measured() basis { return basis{Label: w.say("measured")} }
func (w *writer) model() basis    { return basis{Label: w.say("model"), Model: true} }

func (w *writer) yesNo(yes bool) cell {
	if yes {
		return text(w.say("yes"))
	}
	return text(w.say("no"))
}

func (w *writer) tone(l converter.Layout) tone {
	switch {
	case l.Name == w.advised().Name && w.Rows > 0:
		return chosen
	case l.Name == "source":
		return baseline
	case !l.RandomAccess:
		return archive
	}
	return ""
}

// addLayout adds a row that begins with the layout's name.
func (w *writer) addLayout(t *table, l converter.Layout, cells ...cell) {
	t.Rows = append(t.Rows, row{w.tone(l), append([]cell{text(l.Name)}, cells...)})
}

func phraseCoded(l converter.Layout) bool {
	return strings.HasPrefix(l.Name, "even") || strings.HasPrefix(l.Name, "learned")
}

// bestCoded returns the smallest of the phrase-coded layouts.
func (w *writer) bestCoded() converter.Layout {
	best := w.Layout("learned")
	for _, l := range w.Layouts {
		if phraseCoded(l) && l.Bytes < best.Bytes {
			best = l
		}
	}
	return best
}

// columnName begins with the column's number, since names may be long, blank or alike.
func (w *writer) columnName(i int) string {
	const longest = 60
	name := []rune(printable(w.Columns[i].Name))
	if len(name) > longest {
		name = append(name[:longest], '…')
	}
	return grouped(i+1) + ". " + string(name)
}

func (w *writer) inputName(path string) string {
	if path == "-" {
		return w.say("standard-input")
	}
	return printable(path)
}

func printable(s string) string { return charset.Printable([]byte(s)) }

func (w *writer) provenance(o Options) *section {
	s := w.section("provenance")
	list := func(keysAndValues ...string) {
		t := &table{Heads: []head{{Kind: label}, {Kind: code}}}
		for pair := range slices.Chunk(keysAndValues, 2) {
			if pair[1] != "" {
				t.add(text(w.say(pair[0])), text(pair[1]))
			}
		}
		s.Blocks = append(s.Blocks, block{List: t})
	}
	for _, in := range w.Inputs {
		list("input", w.inputName(in.Path), "format", strings.TrimSpace(in.Format+" "+in.Encoding),
			"head.bytes", grouped(in.Bytes), "sha256", in.SHA256)
	}
	list("version", "zizu "+cmp.Or(printable(o.Version), "?"), "head.command", printable(o.Command))
	s.Blocks = append(s.Blocks, w.paragraph("provenance.note"))
	return s
}
