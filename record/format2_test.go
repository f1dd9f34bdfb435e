package record

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/record/internal/encoder"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/rule"
	"github.com/zizu-records/zizu/record/rows"
	"github.com/zizu-records/zizu/samples"
)

func wideSample(t failer, n int) table {
	t.Helper()
	r := samples.NewWide(n, 1)
	all, err := rows.ReadAll(r)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return table{r.Schema(), all}
}

// dependentTable makes up columns that each follow an earlier one, the row or nothing, in one
// of several ways and with some noise. Some are NULL in places, and some rows have residue.
func dependentTable(seed uint64, n, columns int) table {
	random := rand.New(rand.NewPCG(seed, 2))
	numbers := [][]int{make([]int, n)} // the row, and then each column
	for row := range n {
		numbers[0][row] = row
	}
	tb := table{schema: &rows.Schema{}, rows: make([]rows.Row, n)}
	for column := range columns {
		tb.schema.Columns = append(tb.schema.Columns, rows.Column{Name: string(rune('a' + column))})
		parent := numbers[random.IntN(len(numbers))]
		coarse, spread, scatter := 1<<random.IntN(6), 1<<random.IntN(4), []int{1, 1, 7919}[random.IntN(3)]
		values, noise := 2<<random.IntN(12), random.IntN(3)*random.IntN(20)
		pattern := []string{"%05d", "第%d號地址的名稱", "%d"}[random.IntN(3)]
		own := make([]int, n)
		for row := range n {
			own[row] = (parent[row]/coarse*spread + random.IntN(spread)) * scatter % values
			if random.IntN(100) < noise {
				own[row] = random.IntN(values)
			}
			v := rows.Value{Data: fmt.Appendf(nil, pattern, own[row])}
			if own[row] == 1 {
				v = rows.Value{Kind: rows.Null}
			}
			tb.rows[row].Values = append(tb.rows[row].Values, v)
			if seed%3 == 0 && own[row] == 0 {
				tb.rows[row].Residue = []byte{byte(column)}
			}
		}
		numbers = append(numbers, own)
	}
	return tb
}

func TestDependentTablesComeBackAndAreFound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tb := dependentTable(rapid.Uint64().Draw(t, "seed"), rapid.SampledFrom([]int{2, 40, 400, 1100}).Draw(t, "rows"), rapid.IntRange(1, 5).Draw(t, "columns"))
		o := Options{
			FormatVersion: 2,
			Tables:        rapid.SampledFrom([]Tables{Front, Front, Trie, Plain}).Draw(t, "tables"),
			Length:        rapid.SampledFrom([]Length{Auto, Auto, Auto, 3}).Draw(t, "length"),
			Index:         rapid.SampledFrom([][]string{nil, {"a"}}).Draw(t, "index"),
		}
		f := openSound(t, encodeTable(t, tb, o))
		wantTable(t, f, tb)
		for column, v := range tb.rows[len(tb.rows)/2].Values {
			for _, q := range []Query{{Text: v.String()}, {Text: v.String()[:len(v.Data)/2], Prefix: true}, {Null: true}} {
				if got, want := findAll(t, f, column, q), filter(tb, column, q); !slices.Equal(got, want) {
					t.Fatalf("find %+v in column %d: got %v, want %v", q, column, got, want)
				}
			}
		}
	})
}

func TestPatternsOfARegistryAreFound(t *testing.T) {
	tb := wideSample(t, 20_000)
	info := openSound(t, encodeTable(t, tb, Options{})).Info()
	named := func(name string) int { return slices.Index(tb.schema.Names(), name) }
	has := func(column string, kind PatternKind, other string) bool {
		return slices.ContainsFunc(info.Columns[named(column)].Patterns, func(p Pattern) bool { return p.Kind == kind && p.Column == named(other)+1 })
	}
	for what, found := range map[string]bool{
		"numbers count up":         has("編號", PatternCounts, ""),
		"dates ascend":             has("登記日期", PatternNeighbours, ""),
		"remarks are mostly empty": has("備註", PatternConstant, ""),
		"a model fixes its engine": has("排氣量", PatternFollows, "型號"),
		"the addresses are alike":  has("通訊地址", PatternShared, "戶籍地址"),
		"a station has a code":     has("監理站", PatternFollows, "監理站代碼") || has("監理站代碼", PatternFollows, "監理站"),
		"the owners differ":        !has("車主", PatternConstant, ""),
	} {
		if !found {
			t.Errorf("it was not found that %s: %+v", what, info.Columns)
		}
	}
	sum := int64(0)
	for _, c := range info.Columns {
		sum += c.TableBytes + int64(c.RecordBits*info.Rows/8)
	}
	if other := info.FileBytes - sum; other != info.Sections[3].Offset {
		t.Errorf("the columns leave %d bytes, and the header, checksums and schema take %d", other, info.Sections[3].Offset)
	}
}

func TestPatternsAreTrueOfTheTable(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	tb := table{schema: rows.NewSchema("newest first", "grade", "model", "make")}
	const n = 20_000
	other := 0 // grades than the usual one
	for row := range n {
		grade := "AAAAAAAABBC"[random.IntN(10)+random.IntN(10)/9:][:1]
		if grade != "A" {
			other++
		}
		model := random.IntN(1 + random.IntN(1+random.IntN(900)))
		tb.rows = append(tb.rows, rows.Strings(fmt.Sprintf("%06d", 5*(n-row)), grade, fmt.Sprint(model), fmt.Sprint(model*model%13)))
	}
	columns := openSound(t, encodeTable(t, tb, Options{})).Info().Columns
	if c := columns[0]; c.RecordBits > 0 || c.TableBytes > n/8/2 {
		t.Errorf("a descending serial number takes half a bit a row or more: %+v", c)
	}
	for column, want := range map[int]Pattern{
		1: {Kind: PatternConstant, Position: 1, Exceptions: other},
		3: {Kind: PatternFollows, Position: 1, Column: 3},
	} {
		if got := columns[column].Patterns; !slices.Equal(got, []Pattern{want}) {
			t.Errorf("%s: got %+v, want %+v", columns[column].Name, got, want)
		}
	}
}

func TestFormatIsChosenByWhatItSaves(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	noise := table{schema: rows.NewSchema("a", "b")}
	for range 3000 {
		noise.rows = append(noise.rows, rows.Strings(fmt.Sprintf("%x", random.Uint64()), fmt.Sprint(random.IntN(250))))
	}
	var flags []string
	for range 3000 {
		flags = append(flags, fmt.Sprint(random.IntN(2)))
	}
	wide := wideSample(t, 2000)
	for _, test := range []struct {
		name    string
		table   table
		o       Options
		version int
	}{
		{"a registry", wide, Options{}, 2},
		{"a registry, as asked", wide, Options{FormatVersion: 1}, 1},
		{"even", wide, Options{Method: Even}, 1},
		{"partitioned", wide, Options{Method: Partitioned}, 1},
		{"fixed code bits", wide, Options{CodeBits: 16}, 1},
		{"noise", noise, Options{}, 1},
		{"noise, as asked", noise, Options{FormatVersion: 2}, 2},
		{"codes of one bit", column1(flags...), Options{}, 2},
		{"three rows", column1("甲", "乙", "甲"), Options{}, 1},
		{"no rows, as asked", column1(), Options{FormatVersion: 2}, 2},
	} {
		if got := openSound(t, encodeTable(t, test.table, test.o)).Info().FormatVersion; got != test.version {
			t.Errorf("%s: got format %d, want %d", test.name, got, test.version)
		}
	}
	if !bytes.Equal(encodeTable(t, noise, Options{}), encodeTable(t, noise, Options{FormatVersion: 1})) {
		t.Error("a table that gains nothing is not the file that format 1 gives")
	}
}

// The table is large enough to be sampled, and has columns that share a table.
func TestSameRulesOnAnyCoresAndMemory(t *testing.T) {
	tb := wideSample(t, 12_000)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	want := encodeTable(t, tb, Options{})
	runtime.GOMAXPROCS(1)
	if !bytes.Equal(encodeWithin(t, tb, Options{}, encoder.Memory{Spool: 1 << 12, Live: 1 << 30}), want) {
		t.Error("one core and little memory give other bytes than five cores and plenty")
	}
}

// ruledTable is small, and yet gets rules of every form, exceptions and a shared table.
func ruledTable() table {
	tb := table{schema: rows.NewSchema("name", "town", "former", "serial", "kind")}
	random := rand.New(rand.NewPCG(7, 8))
	for i := range 260 {
		town, n := i/40, random.IntN(8)
		name := fmt.Sprintf("%c鄉第%d國民小學", 0x4E00+town, n)
		row := rows.Strings(name, string(rune(0x4E00+town*5%7)), name, fmt.Sprintf("%03d", i), string("ahqz"[random.IntN(4)]))
		if random.IntN(12) == 0 {
			row.Values[2] = rows.Value{Kind: rows.Null}
			row.Values[4].Data = []byte{byte('a' + random.IntN(26))}
		}
		tb.rows = append(tb.rows, row)
	}
	tb.rows[4].Residue = []byte{0xA1, 0x40}
	return tb
}

func ruledFile(t failer) []byte { return encodeTable(t, ruledTable(), Options{FormatVersion: 2}) }

// editCatalog returns a file whose catalog has been changed, with fresh checksums.
func editCatalog(t *testing.T, data []byte, edit func(fields []*rule.Field)) []byte {
	t.Helper()
	catalog := openSound(t, data).table.Catalog
	var fields []*rule.Field
	for _, c := range catalog.Columns {
		coding := c.Coding.(*format.Phrases)
		for i := range coding.Fields {
			fields = append(fields, &coding.Fields[i])
		}
	}
	edit(fields)
	return rebuild(t, data, func(name string, content []byte) []byte {
		if name == format.SchemaName {
			return catalog.Marshal()
		}
		return content
	})
}

func TestACircleOfParentsIsDamage(t *testing.T) {
	data := editCatalog(t, ruledFile(t), func(fields []*rule.Field) {
		child := slices.IndexFunc(fields, func(f *rule.Field) bool { return f.Rules[0].Parent != rule.ByRow })
		first := &fields[fields[child].Rules[0].Parent].Rules[0]
		*first = rule.Rule{Form: rule.Base, Width: first.Width, Parent: child, Ranges: 1, Exceptions: first.Exceptions}
	})
	if _, err := OpenBytes(data); !errors.Is(err, rows.ErrDamaged) || !strings.Contains(err.Error(), "circle") {
		t.Errorf("got %v", err)
	}
}

func TestAWildOffsetIsDamageInItsRowAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	tb := table{schema: rows.NewSchema("v")}
	for row := range 16_000 { // 200 values at a time, each among all that there are
		tb.rows = append(tb.rows, rows.Strings(fmt.Sprint((row/4000*200+random.IntN(200))*7919%10007)))
	}
	data := encodeTable(t, tb, Options{Length: 1})
	if info := openSound(t, data).Info(); info.RecordBytes != 1 || info.Columns[0].CodeBits[0] != 10 {
		t.Fatalf("want offsets of a byte for codes of 10 bits, got %+v", info)
	}
	const wild = 15_000
	f, err := OpenBytes(rebuild(t, data, func(name string, content []byte) []byte {
		if name == format.RecordsName {
			content[wild] = 0xFF
		}
		return content
	}))
	if err != nil {
		t.Fatal(err)
	}
	if problems := problemsOf(t, f); len(problems) != 1 || !slices.Equal(problems[0].Rows, []Range{{wild, wild + 1}}) {
		t.Errorf("verify found %+v", problems)
	}
	if row, err := f.Row(wild); !errors.Is(err, rows.ErrDamaged) {
		t.Errorf("got %q, %v", row, err)
	}
}

func TestDamagedRulesLeaveOtherRowsReadable(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	tb := table{schema: rows.NewSchema("v")}
	for range 40_000 { // a third are exceptions, of several pages
		tb.rows = append(tb.rows, rows.Strings(fmt.Sprint(random.IntN(3)/2*random.IntN(4000))))
	}
	data := encodeTable(t, tb, Options{})
	sections := openSound(t, data).Info().Sections
	rules := sections[slices.IndexFunc(sections, func(s Section) bool { return s.Name == format.RulesName })]
	data[rules.Offset+rules.Bytes/2] ^= 1
	if lost := len(tb.rows) - wantDamage(t, data, tb, format.RulesName); lost == 0 || lost > len(tb.rows)/10 {
		t.Errorf("a damaged page of exceptions lost %d rows", lost)
	}
}

// The files in testdata/format2 and their tables, which lie beside them, may never change.
func TestFormat2FilesOpenWhole(t *testing.T) {
	forms := map[rule.Rule]bool{} // with 1 for any number
	for _, name := range []string{"registry", "patterns"} {
		path := filepath.Join("testdata", "format2", name)
		tb := readCSV(t, path+".csv")
		f := openSound(t, readFile(t, path+".zizu"))
		wantTable(t, f, tb)
		q := Query{Text: tb.rows[100].Values[1].String()}
		if got, want := findAll(t, f, 1, q), filter(tb, 1, q); !slices.Equal(got, want) || f.Info().FormatVersion != 2 {
			t.Errorf("%s has format %d, and find gave %v; want %v", name, f.Info().FormatVersion, got, want)
		}
		fields, _ := f.table.Catalog.Fields()
		for _, field := range fields {
			for _, r := range field.Rules {
				forms[rule.Rule{Form: r.Form, Parent: min(r.Parent, 0), Ranges: min(r.Ranges-1, 1)}] = true
			}
		}
	}
	for _, form := range []rule.Form{rule.Base, rule.Slope, rule.List} {
		for _, parent := range []int{rule.ByRow, 0} {
			if !forms[rule.Rule{Form: form, Parent: parent, Ranges: 1}] {
				t.Errorf("no fixture has form %d with parent %d and several ranges", form, parent)
			}
		}
	}
}
