package record

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/record/internal/encoder"
	"github.com/zizu-records/zizu/record/rows"
)

func TestAnyTableComesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tb, o := drawTable(t), drawOptions(t)
		f := openSound(t, encodeTable(t, tb, o))
		wantTable(t, f, tb)
		for _, c := range f.Info().Columns {
			if c.Method != o.Method || o.Length > 0 && c.Length != int(o.Length) || o.CodeBits > 0 && slices.Min(c.CodeBits) != o.CodeBits {
				t.Fatalf("asked for %+v, and got %+v", o, c)
			}
		}
	})
}

func TestEdgeTablesComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := make([]rune, 70_000) // more letters than 16 bits can tell apart
	for i, n := range random.Perm(len(noise)) {
		noise[i] = rune(0x10000 + n)
	}
	long := strings.Repeat("一二三", rows.MaxCellBytes/9)
	for name, tb := range map[string]table{
		"no rows":    column1(),
		"only empty": column1("", "", ""),
		"one value":  column1("王小明"),
		"long":       column1(long, long+"四", "", long[3:]),
		"noise":      column1(string(noise), "x"),
	} {
		options := everyLayout()
		options["format 2"] = Options{FormatVersion: 2}
		for layout, o := range options {
			t.Run(name+"/"+layout, func(t *testing.T) {
				t.Parallel()
				o.Index = []string{"v"}
				wantTable(t, openSound(t, encodeTable(t, tb, o)), tb)
			})
		}
	}
}

func TestReaderCopesWithARunOfLongValues(t *testing.T) {
	long := strings.Repeat("x", rows.MaxCellBytes)
	tb := column1(slices.Concat(slices.Repeat([]string{"short"}, 5000), slices.Repeat([]string{long}, 40), []string{"last"})...)
	wantTable(t, openSound(t, encodeTable(t, tb, Options{})), tb)
}

func TestSchemaComesBack(t *testing.T) {
	schema := &rows.Schema{
		Name: "車籍", Columns: []rows.Column{{Name: "", Type: "TEXT"}, {Name: "\xff"}, {Name: ""}},
		Source: rows.Source{Format: "dbf", Encoding: "cp950", Options: []byte("{}"), Head: []byte{0, 1}, Tail: []byte{0x1A}},
	}
	if got := openSound(t, encodeTable(t, table{schema: schema}, Options{})).Schema(); !reflect.DeepEqual(got, schema) {
		t.Errorf("got %+v, want %+v", got, schema)
	}
}

func TestEvenGroupsAsInThePaper(t *testing.T) {
	f := openSound(t, encodeTable(t, column1("中央科學研究院", "國賓大飯店", "王明"), Options{Method: Even, Length: 3}))
	for row, want := range []string{"[中央 科學 研究院]", "[國賓 大 飯店]", "[王 明 ]"} {
		if groups, err := f.Groups(row, 0); err != nil || fmt.Sprintf("%s", groups) != want {
			t.Errorf("row %d: got %s, %v; want %s", row, groups, err, want)
		}
	}
}

func TestLearnedFindsTheSeam(t *testing.T) {
	var values []string
	for _, street := range []string{"中山路", "民生東路", "育賢街", "光復南路", "和平路", "忠孝東路", "信義路", "仁愛路"} {
		for _, tail := range []string{"甲乙丙丁大樓", "子丑寅卯", "天地玄黃宇宙", "春夏秋冬"} {
			values = append(values, street+tail)
		}
	}
	f := openSound(t, encodeTable(t, column1(values...), Options{Tables: Plain, Length: 2}))
	if got := f.Info().Columns[0].Phrases; !slices.Equal(got, []int{8, 4}) {
		t.Errorf("the tables have %v phrases, want the 8 streets and the 4 endings", got)
	}
}

func TestLearnedIsNeverLargerThanItsRivals(t *testing.T) {
	whole := sampleTable(t, 3000)
	columns := map[string][]string{"flag": {"有", "無", "有"}}
	for col, name := range whole.schema.Names() {
		for _, row := range whole.rows {
			columns[name] = append(columns[name], row.Values[col].String())
		}
	}
	for name, values := range columns {
		size := func(o Options) int {
			o.FormatVersion = 1
			return len(encodeTable(t, column1(values...), o))
		}
		learned := size(Options{})
		for _, rival := range []Options{{Method: Even}, {Length: 1}, {Length: 1, Tables: Plain}} {
			if size(rival) < learned {
				t.Errorf("column %s takes %d bytes, and only %d with %+v", name, learned, size(rival), rival)
			}
		}
	}
}

func TestRecordsLieAtFixedPlaces(t *testing.T) {
	tb := sampleTable(t, 50)
	tb.rows = append(tb.rows, tb.rows[7])
	data := encodeTable(t, tb, Options{FormatVersion: 1})
	info := openSound(t, data).Info()
	record := func(i int) []byte { return data[int(info.RecordsOffset)+i*info.RecordBytes:][:info.RecordBytes] }
	if !bytes.Equal(record(7), record(50)) || bytes.Equal(record(7), record(8)) {
		t.Errorf("records 7, 8 and 50 are %x, %x and %x; want the first and the last alike", record(7), record(8), record(50))
	}
	end := int64(0)
	for _, s := range info.Sections {
		if s.Offset != end {
			t.Errorf("section %s starts at %d, want %d", s.Name, s.Offset, end)
		}
		end += s.Bytes
	}
	if end != int64(len(data)) || info.FileBytes != end {
		t.Errorf("the sections end at %d, and the file at %d", end, len(data))
	}
}

func TestConstantColumnTakesNoBits(t *testing.T) {
	info := openSound(t, encodeTable(t, column1(slices.Repeat([]string{"臺北市"}, 1000)...), Options{})).Info()
	if info.RecordBytes != 0 {
		t.Errorf("a record has %d bytes", info.RecordBytes)
	}
}

// The column is large enough to be sampled, and to be worked on in spans.
func TestSameBytesOnAnyCoresAndMemory(t *testing.T) {
	tb := table{schema: rows.NewSchema("id", "address", "kind")}
	for i, row := range sampleTable(t, 140_000).rows {
		tb.rows = append(tb.rows, rows.Strings(fmt.Sprint(i*i%1_000_003), row.Values[2].String()[:9], row.Values[4].String()))
	}
	tb.rows[100_000].Residue = []byte("late")
	o := Options{Index: []string{"address"}}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	want := encodeTable(t, tb, o)
	openSound(t, want)

	runtime.GOMAXPROCS(1)
	if !bytes.Equal(encodeWithin(t, tb, o, encoder.Memory{Spool: 1 << 12, Live: 1 << 20}), want) {
		t.Error("one core and little memory give other bytes than five cores and plenty")
	}
}

func TestWhatCannotBeEncodedIsRefused(t *testing.T) {
	many := make([]string, 5000)
	for i := range many {
		many[i] = fmt.Sprint(i)
	}
	one := func(v ...rows.Value) table { return table{rows.NewSchema("v"), []rows.Row{{Values: v}}} }
	for _, test := range []struct {
		table table
		o     Options
		class error
		says  string
	}{
		{column1(), Options{Method: "best"}, rows.ErrOption, "learned, even, partitioned"},
		{column1(), Options{Link: LinkNone}, rows.ErrOption, "--method partitioned"},
		{column1(), Options{Method: Partitioned, Length: 1}, rows.ErrOption, "--link none"},
		{column1(), Options{Length: MaxLength + 1}, rows.ErrOption, "1 to 4096"},
		{column1(), Options{CodeBits: 11}, rows.ErrOption, "12 to 32"},
		{column1(), Options{FormatVersion: 3}, rows.ErrOption, "1 or 2"},
		{column1(), Options{FormatVersion: 2, Method: Even}, rows.ErrOption, "only for the learned method"},
		{column1(), Options{Index: []string{"w"}}, rows.ErrOption, `The columns are "v"`},
		{column1(), Options{Lengths: map[string]Length{"w": 2}}, rows.ErrOption, `no column is called "w"`},
		{column1(many...), Options{Length: 1, CodeBits: 12}, rows.ErrData, "need 13 bits"},
		{column1(strings.Repeat("x", rows.MaxCellBytes+1)), Options{}, rows.ErrData, "row 1, column v"},
		{one(), Options{}, rows.ErrData, "0 values for 1 columns"},
		{one(rows.Value{Kind: rows.Null, Data: []byte("x")}), Options{}, rows.ErrData, "null"},
		{table{schema: rows.NewSchema()}, Options{}, rows.ErrData, "0 columns"},
	} {
		var out bytes.Buffer
		_, err := Write(t.Context(), &out, test.table.reader(), test.o)
		if !errors.Is(err, test.class) || !strings.Contains(err.Error(), test.says) || out.Len() > 0 {
			t.Errorf("%+v: wrote %d bytes, and returned %v; want %v with %q", test.o, out.Len(), err, test.class, test.says)
		}
	}
}

func TestAutoLengthMakesCodesFit(t *testing.T) {
	values := make([]string, 5000)
	for i := range values {
		values[i] = fmt.Sprintf("%04d", i)
	}
	tb := column1(slices.Repeat(values, 2)[:9000]...)
	for _, method := range []Method{Learned, Even} {
		wantTable(t, openSound(t, encodeTable(t, tb, Options{Method: method, CodeBits: 12})), tb)
	}
}

func TestCancelStopsEncoding(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for range 50 { // the two goroutines that read can notice in either order
		if _, err := Write(ctx, new(bytes.Buffer), column1("a").reader(), Options{}); !errors.Is(err, context.Canceled) {
			t.Fatalf("got %v", err)
		}
	}
}

func TestManyReadersShareOneFile(t *testing.T) {
	tb := sampleTable(t, 1000)
	for name, o := range everyLayout() {
		o.Index = []string{"#2"}
		f, err := OpenBytes(encodeTable(t, tb, o))
		if err != nil {
			t.Fatal(err)
		}
		var readers sync.WaitGroup
		for seed := range uint64(8) {
			readers.Go(func() {
				for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(f.Len())[:100] {
					row, err := f.Row(i)
					if err != nil || !sameRow(row, tb.rows[i]) || !slices.Contains(findAll(t, f, 1, Query{Text: row.Values[1].String()}), i) {
						t.Errorf("%s: row %d is %q, %v, or is not found", name, i, row, err)
					}
				}
			})
		}
		readers.Wait()
	}
}

func TestWarmReadAllocatesNothing(t *testing.T) {
	tb := sampleTable(t, 300)
	for name, o := range everyLayout() {
		f, buffer, row := openSound(t, encodeTable(t, tb, o)), make([]byte, 0, 256), 0
		if n := testing.AllocsPerRun(200, func() {
			row++
			if _, _, err := f.AppendCell(buffer, row, 2); err != nil {
				t.Fatal(err)
			}
		}); n > 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}
