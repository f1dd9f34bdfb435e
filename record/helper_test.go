package record

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/record/internal/encoder"
	"github.com/zizu-records/zizu/record/rows"
	"github.com/zizu-records/zizu/samples"
)

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

type table struct {
	schema *rows.Schema
	rows   []rows.Row
}

func (tb table) reader() rows.Reader { return rows.NewReader(tb.schema, tb.rows...) }

func column1(values ...string) table {
	tb := table{schema: rows.NewSchema("v")}
	for _, v := range values {
		tb.rows = append(tb.rows, rows.Strings(v))
	}
	return tb
}

func sampleTable(t failer, n int) table {
	t.Helper()
	r := samples.New(n, 1)
	all, err := rows.ReadAll(r)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return table{r.Schema(), all}
}

func encodeTable(t failer, tb table, o Options) []byte {
	t.Helper()
	return encodeWithin(t, tb, o, encoder.Memory{Spool: 1 << 30, Live: 1 << 30})
}

func encodeWithin(t failer, tb table, o Options, memory encoder.Memory) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := encode(context.Background(), &file, tb.reader(), o, memory); err != nil {
		t.Fatalf("encode with %+v: %v", o, err)
	}
	return file.Bytes()
}

// openSound opens a file and runs its consistency check.
func openSound(t failer, data []byte) *File {
	t.Helper()
	f, err := OpenBytes(data)
	if err != nil {
		t.Fatalf("open: %v", err)
	}
	if problems := problemsOf(t, f); problems != nil {
		t.Fatalf("verify: %v", problems)
	}
	return f
}

func problemsOf(t failer, f *File) []Problem {
	t.Helper()
	problems, err := f.Verify(context.Background())
	if err != nil {
		t.Fatalf("verify: %v", err)
	}
	return problems
}

func sameRow(a, b rows.Row) bool {
	return slices.EqualFunc(a.Values, b.Values, rows.Value.Equal) && bytes.Equal(a.Residue, b.Residue)
}

// wantTable reads f in order, by row and by cell.
func wantTable(t failer, f *File, want table) {
	t.Helper()
	got, err := rows.ReadAll(f.Reader())
	if err != nil || f.Len() != len(want.rows) || !slices.EqualFunc(got, want.rows, sameRow) {
		t.Fatalf("read in order: %v\n got %.300q\nwant %.300q", err, fmt.Sprint(got), fmt.Sprint(want.rows))
	}
	for i, row := range want.rows {
		if got, err := f.Row(i); err != nil || !sameRow(got, row) {
			t.Fatalf("Row(%d) = %q, %v; want %q", i, got, err, row)
		}
		for col, v := range row.Values {
			if got, err := f.Cell(i, col); err != nil || !got.Equal(v) {
				t.Fatalf("Cell(%d, %d) = %q, %v; want %q", i, col, got, err, v)
			}
			if groups, err := f.Groups(i, col); err != nil || !bytes.Equal(slices.Concat(groups...), v.Data) {
				t.Fatalf("Groups(%d, %d) = %q, %v; want the pieces of %q", i, col, groups, err, v)
			}
			const most = 3
			cells, err := f.Cells(i, most, col)
			isRight := func(got rows.Value, row rows.Row) bool { return got.Equal(row.Values[col]) }
			if err != nil || len(cells) == 0 || len(cells) > most || !slices.EqualFunc(cells, want.rows[i:][:len(cells)], isRight) {
				t.Fatalf("Cells(%d, %d, %d) = %q, %v", i, most, col, cells, err)
			}
		}
	}
}

// everyLayout returns options for each method with each table layout or link.
func everyLayout() map[string]Options {
	all := map[string]Options{}
	for _, tables := range layouts {
		all["learned-"+string(tables)] = Options{Method: Learned, Tables: tables}
		all["even-"+string(tables)] = Options{Method: Even, Tables: tables}
	}
	for _, link := range links {
		all["partitioned-"+string(link)] = Options{Method: Partitioned, Link: link}
	}
	return all
}

// drawText joins pieces that repeat, so that phrases are shared, with some that are
// awkward: NUL, half a character, a tag's byte, a marked stray byte.
func drawText(t *rapid.T) []byte {
	piece := rapid.OneOf(
		rapid.SampledFrom([]string{"a", "b", "0", "台", "北", "有限公司", "𠀀", "\x00", "\xe5", "\x8f\xb0", "\xf9", "\xff", "\xed\xa6\xa9"}),
		rapid.SampledFrom([]string{"a", "台", "路", "號"}),
		rapid.StringN(0, 4, -1),
	)
	var text []byte
	for _, s := range rapid.SliceOfN(piece, 0, 9).Draw(t, "pieces") {
		text = append(text, s...)
	}
	return text
}

func drawValue(t *rapid.T) rows.Value {
	kinds := []rows.Kind{rows.Text, rows.Text, rows.Text, rows.Text, rows.Null, rows.Integer, rows.Real, rows.Blob}
	if kind := rapid.SampledFrom(kinds).Draw(t, "kind"); kind != rows.Null {
		return rows.Value{Kind: kind, Data: drawText(t)}
	}
	return rows.Value{Kind: rows.Null}
}

func drawTable(t *rapid.T) table {
	tb := table{schema: rows.NewSchema([]string{"a", "b", "c", "d"}[:rapid.IntRange(1, 4).Draw(t, "columns")]...)}
	pool := rapid.SliceOfN(rapid.Custom(drawValue), 1, 300).Draw(t, "values")
	withResidue := rapid.Bool().Draw(t, "residue")
	for range rapid.IntRange(0, 300).Draw(t, "rows") {
		n := len(tb.schema.Columns)
		row := rows.Row{Values: rapid.SliceOfN(rapid.SampledFrom(pool), n, n).Draw(t, "row")}
		if withResidue && rapid.IntRange(0, 9).Draw(t, "has residue") == 9 {
			row.Residue = drawText(t)
		}
		tb.rows = append(tb.rows, row)
	}
	return tb
}

func drawOptions(t *rapid.T) Options {
	o := Options{
		Method:   rapid.SampledFrom(methods).Draw(t, "method"),
		Tables:   rapid.SampledFrom(layouts).Draw(t, "tables"),
		Length:   rapid.SampledFrom([]Length{Auto, Auto, MinWorst, 1, 2, 3, 4, 7, 50}).Draw(t, "length"),
		CodeBits: rapid.SampledFrom([]int{0, 0, 0, 18, 32}).Draw(t, "code bits"),
	}
	if o.Method == Partitioned {
		if o.Link = rapid.SampledFrom(links).Draw(t, "link"); o.Length == 1 {
			o.Link = LinkNone
		}
	}
	if o.Method == Learned && o.CodeBits == 0 {
		o.FormatVersion = rapid.IntRange(0, 2).Draw(t, "format")
	}
	if rapid.Bool().Draw(t, "index") {
		o.Index = []string{"a"}
	}
	return o
}

func TestMain(m *testing.M) { seeded.Main(m) }
