package rule

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/record/internal/bitio"
	"github.com/zizu-records/zizu/record/internal/page"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// An example is field 1 of a file, whose parent may be field 0.
type example struct {
	chain          Chain
	parent         []uint32
	codes          []uint32
	phrases, count int // of the field's table, and of the parent's
}

// someOf returns places below n: a share of them, which come in runs of about the given length.
func someOf(random *rand.Rand, n int, share float64, run int) (places []uint32) {
	member := false
	for place := range n {
		if random.IntN(run) == 0 {
			member = random.Float64() < share
		}
		if member {
			places = append(places, uint32(place))
		}
	}
	return places
}

// newExample makes up rules of any kind, and works out their codes by the definition.
func newExample(seed uint64, rows int) *example {
	random := rand.New(rand.NewPCG(seed, 0))
	e := &example{count: 1 + random.IntN(5000), phrases: 1 << 20, codes: make([]uint32, rows)}
	e.chain.Offsets = make([]uint32, rows)
	var left []uint32
	for row := range rows {
		left = append(left, uint32(row))
		e.parent = append(e.parent, uint32(random.IntN(e.count)))
	}
	for width := 0; len(left) > 0; {
		width += random.IntN(3)
		r := Fitted{Form: Form(random.IntN(4)), Width: width, Parent: ByRow, ParentValues: len(left)}
		if r.Form != Whole && random.IntN(2) == 0 {
			r.Parent = 0
			r.ParentValues = e.count
		}
		if len(e.chain.Rules) < 3 {
			r.Exceptions = someOf(random, len(left), random.Float64(), 1+random.IntN(9))
		}
		if r.Form != Whole {
			r.Map = newMap(random, &r)
		}
		for place, row := range left {
			e.chain.Offsets[row], e.codes[row] = e.pick(random, &r, uint32(place), row)
		}
		e.chain.Rules = append(e.chain.Rules, r)
		left = pick(left, r.Exceptions)
	}
	return e
}

func newMap(random *rand.Rand, r *Fitted) (t Map) {
	t.Starts = slices.Compact(append([]uint32{0}, someOf(random, r.ParentValues, random.Float64()*float64(random.IntN(3)), 1)...))
	for range t.Starts {
		target := uint32(r.ParentValues + random.IntN(1+random.IntN(1<<16)))
		t.Targets = append(t.Targets, target)
		if r.Form == List {
			for range random.IntN(min(1<<r.Width, 20)) {
				target += 1 + uint32(random.IntN(2)*random.IntN(100))
				t.Targets = append(t.Targets, target)
			}
			t.Ends = append(t.Ends, uint32(len(t.Targets)))
		}
	}
	return t
}

func (e *example) pick(random *rand.Rand, r *Fitted, place, row uint32) (offset, code uint32) {
	offset = uint32(random.IntN(1 << r.Width))
	if r.Form == Whole {
		return offset, offset
	}
	parent := place
	if r.Parent != ByRow {
		parent = e.parent[row]
	}
	after, _ := slices.BinarySearch(r.Map.Starts, parent+1)
	targets := r.Map.Of(after - 1)
	switch r.Form {
	case Base:
		return offset, targets[0] + offset
	case Slope:
		return offset, targets[0] + offset + parent - uint32(r.ParentValues)
	}
	offset %= uint32(len(targets))
	return offset, targets[offset]
}

func (e *example) open(field Field, data []byte) (*Reader, error) {
	var sums page.Summer
	_, _ = sums.Write(data) // it never fails
	section := page.NewSection("rules", len(data), data, sums.Sums)
	f, err := NewFile(section, len(e.codes), []Field{Plain(13), field}, []int{e.count, e.phrases})
	if err != nil {
		return nil, err
	}
	return f.Field(1)
}

func (e *example) recordBits(field Field, row int) uint32 {
	return e.chain.Offsets[row] & (1<<field.Width - 1)
}

func (e *example) readOne(r *Reader, field Field, row int) (uint32, error) {
	found := []Located{r.Start(uint32(row), e.recordBits(field, row))}
	if err := LocateAll(found, make([]uint32, 1)); err != nil {
		return 0, err
	}
	codes := []uint32{e.parent[row], 0}
	err := CodeAll(found, []int{1}, codes)
	return codes[1], err
}

func (e *example) readRun(r *Reader, field Field, from, to int) ([]uint32, error) {
	var codes []uint32
	for row := from; row < to; row++ {
		codes = append(codes, e.recordBits(field, row))
	}
	parents := make([][]uint32, len(field.Rules))
	for i, rule := range field.Rules {
		if rule.Parent != ByRow {
			parents[i] = e.parent[from:to]
		}
	}
	return codes, r.ReadRun(codes, uint32(from), parents, new(Scratch))
}

func TestAnyRulesGiveTheirCodes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SampledFrom([]int{1, 33, 500, markBlock, 2*markBlock + 1}).Draw(t, "rows")
		e := newExample(rapid.Uint64().Draw(t, "seed"), rows)
		stored := e.chain.Store()
		var entry bitio.Writer
		stored.Field.Marshal(&entry)
		field := ReadField(bitio.NewReader(entry.Bytes()), rows, 1<<30)
		r, err := e.open(field, slices.Concat(stored.Head, stored.Body))
		if err != nil {
			t.Fatal(err)
		}
		from := rapid.IntRange(0, rows-1).Draw(t, "from")
		if got, err := e.readRun(r, field, from, rows); err != nil || !slices.Equal(got, e.codes[from:]) {
			t.Fatalf("a run of %+v gave other codes, or %v", field, err)
		}
		for row, want := range e.codes {
			if got, err := e.readOne(r, field, row); err != nil || got != want {
				t.Fatalf("row %d of %+v is %d, %v; want %d", row, field, got, err, want)
			}
		}
		if _, err := r.ExpandAll(); err != nil {
			t.Fatal(err)
		}
	})
}

func TestLevelsRefuseCirclesAndLongLines(t *testing.T) {
	withParents := func(parents ...int) (fields []Field) {
		for _, parent := range parents {
			fields = append(fields, Field{Rules: []Rule{{Parent: ByRow}, {Parent: parent}}})
		}
		return fields
	}
	line := []int{ByRow}
	for parent := range MaxDepth + 1 {
		line = append(line, parent)
	}
	for _, parents := range [][]int{{0}, {1, 0}, {ByRow, 2, 3, 1}, {1}, line} {
		if levels, ok := Levels(withParents(parents...)); ok {
			t.Errorf("the parents %v gave the levels %v", parents, levels)
		}
	}
	if levels, ok := Levels(withParents(line[:MaxDepth+1]...)); !ok || len(levels) != MaxDepth+1 {
		t.Errorf("the longest line gave %v, %v", levels, ok)
	}
	if levels, _ := Levels(withParents(2, 2, ByRow)); !slices.EqualFunc(levels, [][]int{{2}, {0, 1}}, slices.Equal) {
		t.Errorf("got %v", levels)
	}
}

// Whatever a field's entry and bytes are, a read gives an error or a code of the table,
// and a run that can be read agrees with its rows.
func FuzzField(f *testing.F) {
	const rows = 300
	for seed := range uint64(12) {
		stored := newExample(seed, rows).chain.Store()
		var entry bitio.Writer
		stored.Field.Marshal(&entry)
		f.Add(seed, entry.Bytes(), slices.Concat(stored.Head, stored.Body))
	}
	f.Fuzz(func(t *testing.T, seed uint64, entry, data []byte) {
		e := newExample(seed%12, rows)
		entryReader := bitio.NewReader(entry)
		field := ReadField(entryReader, rows, len(data))
		if _, ok := Levels([]Field{Plain(13), field}); !ok || !entryReader.OK() {
			return
		}
		r, err := e.open(field, data)
		if err != nil {
			return
		}
		run, runErr := e.readRun(r, field, 0, rows)
		for row := range rows {
			code, err := e.readOne(r, field, row)
			if err == nil && int(code) >= e.phrases || runErr == nil && (err != nil || code != run[row]) {
				t.Fatalf("row %d is %d, %v, and in a run %d, %v", row, code, err, run[row], runErr)
			}
		}
	})
}
