package report

import (
	"path/filepath"

	"github.com/zizu-records/zizu/converter"
)

// totalDocument is the report on many tables. Their columns are left to an audit of each.
func (w *writer) totalDocument(o Options) *document {
	return &document{
		Lang: w.lang, Title: w.say("title"), Subject: w.subject(),
		Sections: []*section{
			w.conclusion(), w.section("tables", block{Table: w.tableByTable()}, w.paragraph("tables.note")),
			w.costSection(), w.layoutSection(), w.provenance(o),
		},
	}
}

func (w *writer) failures() (n int) {
	for _, o := range w.tables {
		if o.Audit == nil {
			n++
		}
	}
	return n
}

// tableByTable gives no reason for a failure, since that may quote a cell.
func (w *writer) tableByTable() *table {
	t := &table{Heads: []head{w.head("table", label, 0), w.head("rows", amount, 0)}}
	compared := []string{"source", "learned", "parquet", w.bestArchive().Name}
	for _, title := range []string{w.say("choice.source"), "zizu", "Parquet", w.bestArchive().Name} {
		t.Heads = append(t.Heads, head{Title: title, Kind: bulk})
	}
	add := func(name string, a *converter.Audited) {
		cells := make([]cell, len(t.Heads))
		cells[0] = text(name)
		cells[1] = text(w.say("failed"))
		if a != nil {
			cells[1] = number(a.Rows)
			for i, layout := range compared {
				if l := a.Layout(layout); l.Name != "" {
					cells[2+i] = number(l.Bytes)
				}
			}
		}
		t.add(cells...)
	}
	for _, o := range w.tables {
		name := filepath.Base(o.Input)
		if o.Part != "" {
			name += " [" + o.Part + "]"
		}
		add(printable(name), o.Audit)
	}
	add(w.say("total"), w.Audited)
	t.Rows[len(t.Rows)-1].Tone = total
	return t
}
