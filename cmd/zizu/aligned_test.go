package main

import (
	"strings"
	"testing"

	"github.com/zizu-records/zizu/record/rows"
)

func TestAlignedRowsAreHarmlessAndLineUp(t *testing.T) {
	var out, summary strings.Builder
	r := rows.NewReader(rows.NewSchema("車主", "count", "note"),
		rows.Row{Values: []rows.Value{{Data: []byte("陳怡君")}, {Kind: rows.Integer, Data: []byte("12")}, {Data: []byte("a\n\x1b[2J")}}},
		rows.Row{Values: []rows.Value{{Data: []byte("Lee")}, {Kind: rows.Null}, {Kind: rows.Blob, Data: []byte{7}}}})
	err := (&terminal{out: &out, err: &summary}).printAligned(r)
	want := `  車主    count  note
  ------  -----  ----------
  陳怡君     12  a\n\x1b[2J
  Lee      NULL  \x07
`
	if err != nil || out.String() != want || summary.String() != "2 rows\n" {
		t.Errorf("got %v and\n%s%swant\n%s", err, &out, &summary, want)
	}
}

func TestALongResultComesInPages(t *testing.T) {
	var out strings.Builder
	table := make([]rows.Row, 2001)
	for i := range table {
		table[i] = rows.Strings("value")
	}
	err := (&terminal{out: &out, quiet: true}).printAligned(rows.NewReader(rows.NewSchema("name"), table...))
	if headings, values := strings.Count(out.String(), "name"), strings.Count(out.String(), "value"); err != nil || headings != 3 || values != 2001 {
		t.Errorf("got %d headings and %d values, %v", headings, values, err)
	}
}
