package converter_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"
	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func named(paths ...string) converter.Source { return converter.Source{Paths: paths} }

// noError fails the test if the last of a call's results is an error.
func noError[T any](result T, err error) func(rapid.TB) T {
	return func(t rapid.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
}

// spell shows a row with its kinds, as in `integer:7 text:7`.
func spell(row rows.Row) string {
	var cells []string
	for _, v := range row.Values {
		cells = append(cells, v.Kind.String()+":"+v.String())
	}
	return strings.Join(cells, " ")
}

func spelledRows(t rapid.TB, path string) (spelled []string) {
	t.Helper()
	f := noError(record.Open(path))(t)
	defer f.Close()
	for _, row := range noError(rows.ReadAll(f.Reader()))(t) {
		spelled = append(spelled, spell(row))
	}
	return spelled
}

func infoOf(t rapid.TB, path string) *record.Info {
	t.Helper()
	f := noError(record.Open(path))(t)
	defer f.Close()
	return f.Info()
}

func value(kind rows.Kind, text string) rows.Value { return rows.Value{Kind: kind, Data: []byte(text)} }

func TestApplyingADiffGivesTheNewRows(t *testing.T) {
	// Few values, so that rows and keys repeat, and most of them differ only in kind.
	mixed := []rows.Value{
		value(rows.Null, ""), value(rows.Text, ""), value(rows.Blob, ""),
		value(rows.Text, "7"), value(rows.Integer, "7"), value(rows.Blob, "7"), value(rows.Text, `\x37`),
		value(rows.Real, "7.5"), value(rows.Text, "王"),
	}
	texts := rows.Strings("", "7", "007", " 7", "王", "a,\"b\"\r\n", "removed").Values
	for _, c := range []struct {
		changes string
		values  []rows.Value
	}{{"changes.zizu", mixed}, {"changes.db", mixed}, {"changes.csv", texts}} {
		t.Run(c.changes, func(t *testing.T) {
			t.Chdir(t.TempDir())
			rapid.Check(t, func(t *rapid.T) { checkDiffAndUpdate(t, c.changes, rapid.SampledFrom(c.values)) })
		})
	}
}

func checkDiffAndUpdate(t *rapid.T, changes string, cell *rapid.Generator[rows.Value]) {
	row := rapid.Map(rapid.SliceOfN(cell, 3, 3), func(values []rows.Value) rows.Row { return rows.Row{Values: values} })
	older := rapid.SliceOfN(row, 0, 10).Draw(t, "old rows")
	newer := rapid.SliceOfN(row, 0, 3).Draw(t, "added rows")
	for _, kept := range older {
		kept = kept.Clone()
		switch rapid.SampledFrom([]string{"keep", "edit", "remove"}).Draw(t, "fate") {
		case "remove":
			continue
		case "edit":
			kept.Values[rapid.IntRange(0, 2).Draw(t, "column")] = cell.Draw(t, "cell")
		}
		newer = append(newer, kept)
	}
	newer = rapid.Permutation(newer).Draw(t, "new rows")
	key := rapid.SampledFrom([][]string{nil, {"id"}, {"change", "id"}}).Draw(t, "key")

	schema := rows.NewSchema("id", "change", "note")
	noError(record.Create(t.Context(), "old.zizu", rows.NewReader(schema, older...), record.Options{Force: true}))(t)
	noError(record.Create(t.Context(), "new.zizu", rows.NewReader(schema, newer...), record.Options{Force: true}))(t)
	toChanges := converter.DiffOptions{Key: key, Output: changes, Export: exporters.Options{Force: true}}
	d := noError(converter.Diff(t.Context(), named("old.zizu"), named("new.zizu"), toChanges))(t)
	u := noError(converter.Update(t.Context(), "old.zizu", named(changes), converter.UpdateOptions{Key: key}))(t)

	got, want := spelledRows(t, "old.zizu"), spelledRows(t, "new.zizu")
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
	if u.Added != d.Added || u.Changed != d.Changed || u.Removed != d.Removed || u.Rows != len(want) || u.Written == d.Equal {
		t.Fatalf("the update counts %+v, and the diff %+v", u, d)
	}
}

func TestTextTakesTheKindsOfItsColumn(t *testing.T) {
	t.Chdir(t.TempDir())
	table := rows.NewReader(rows.NewSchema("id", "area", "photo", "note"),
		rows.Row{Values: []rows.Value{value(rows.Integer, "1"), value(rows.Real, "1.5"), value(rows.Blob, "a"), value(rows.Null, "")}},
		rows.Row{Values: []rows.Value{value(rows.Integer, "2"), value(rows.Null, ""), value(rows.Blob, "b"), value(rows.Text, "x")}})
	noError(record.Create(t.Context(), "t.zizu", table, record.Options{}))(t)
	changes := piped("id,area,photo,note\n1,2.5,\\x61,\n3,,\\x63,7\n004,1.50,c,\n")
	u := noError(converter.Update(t.Context(), "t.zizu", changes, converter.UpdateOptions{Key: []string{"id"}}))(t)
	want := []string{
		"integer:1 real:2.5 blob:a null:",
		"integer:2 null: blob:b text:x",
		"integer:3 null: blob:c text:7",
		"text:004 text:1.50 text:c null:", // as numbers, these would be spelled otherwise
	}
	if got := spelledRows(t, "t.zizu"); !slices.Equal(got, want) || len(u.Notes) != 1 {
		t.Errorf("got %q with the notes %q, want %q", got, u.Notes, want)
	}
}

func TestUpdatesAtOnceLoseNoRows(t *testing.T) {
	const writers, turns = 4, 5
	path := filepath.Join(t.TempDir(), "t.zizu")
	noError(converter.Encode(t.Context(), piped("writer,turn\n"), path, record.Options{}))(t)
	var group errgroup.Group
	for writer := range writers {
		group.Go(func() error {
			for turn := range turns {
				row := piped(fmt.Sprintf("writer,turn\n%d,%d\n", writer, turn))
				if _, err := converter.Update(t.Context(), path, row, converter.UpdateOptions{}); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	got := spelledRows(t, path)
	slices.Sort(got)
	if len(got) != writers*turns || len(slices.Compact(got)) != writers*turns {
		t.Errorf("the file has %q", got)
	}
}

// owners returns the rows from one number up to another, as CSV.
func owners(from, to int) converter.Source {
	var b strings.Builder
	b.WriteString("id,name,town\n")
	for i := from; i < to; i++ {
		fmt.Fprintf(&b, "A%05d,王%c%c,%c市\n", i, 0x4E00+i%53, 0x5000+i%37, 0x6000+i%3)
	}
	return piped(b.String())
}

// The same rows and options give the same bytes, so equal files show that every option was kept.
func TestUpdateGivesTheFileThatEncodeWould(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, o := range []record.Options{
		{FormatVersion: 1},
		{FormatVersion: 2, Index: []string{"id", "town"}},
		{FormatVersion: 1, Tables: record.Trie},
		{CodeBits: 16},
		{Method: record.Even, Tables: record.Plain, Length: 2, Lengths: map[string]record.Length{"id": 3}, Index: []string{"name"}},
		{Method: record.Partitioned, Link: record.LinkFixed, Length: 3},
		{Method: record.Partitioned, Link: record.LinkNone, Length: 2, CodeBits: 16},
	} {
		o.Force = true
		noError(converter.Encode(t.Context(), owners(0, 200), "updated.zizu", o))(t)
		noError(converter.Update(t.Context(), "updated.zizu", owners(200, 600), converter.UpdateOptions{}))(t)
		noError(converter.Encode(t.Context(), owners(0, 600), "encoded.zizu", o))(t)
		if !slices.Equal(noError(os.ReadFile("updated.zizu"))(t), noError(os.ReadFile("encoded.zizu"))(t)) {
			t.Errorf("with %+v the update gives\n%+v\nwant\n%+v", o, infoOf(t, "updated.zizu"), infoOf(t, "encoded.zizu"))
		}
	}
}

func TestChangesInDoubtAreRefusedAndChangeNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	noError(converter.Encode(t.Context(), piped("id,name\n1,王\n2,李\n2,林\n"), "t.zizu", record.Options{}))(t)
	before := noError(os.ReadFile("t.zizu"))(t)
	for _, c := range []struct {
		changes, key string
		class        error
		says         string
	}{
		{"id,name\n3,張\n2,陳\n", "id", rows.ErrData, `row 2: 2 rows of the file have the key "2"`},
		{"id,name\n3,張\n3,陳\n", "id", rows.ErrData, `row 2: the key "3" is in row 1 of the changes too`},
		{"id,name\n3,張\n", "nope", rows.ErrOption, `"nope"`},
		{"id,town\n3,北\n", "", rows.ErrData, `lack columns that the file has: "name"`},
		{"id,name,town\n3,張,北\n", "", rows.ErrData, `columns that the file lacks: "town"`},
		{"change,id,name\nremoved,1,王\nremoved,1,王\n", "", rows.ErrData, "row 2: the row is to be removed, and the file has no such row"},
		{"change,id,name\nremoved,1,汪\n", "id", rows.ErrData, "no such row"},
		{"change,id,name\nremoved,9,\n", "id", rows.ErrData, `no row of the file has the key "9"`},
		{"change,id,name\nchanged,9,張\n", "id", rows.ErrData, `no row of the file has the key "9"`},
		{"change,id,name\nchanged,1,張\n", "", rows.ErrOption, "only a key can tell"},
		{"change,id,name\ndeleted,1,王\n", "", rows.ErrData, `says "deleted"`},
	} {
		_, err := converter.Update(t.Context(), "t.zizu", piped(c.changes), converter.UpdateOptions{Key: strings.Fields(c.key)})
		if !errors.Is(err, c.class) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%q: got %v, want %s", c.changes, err, c.says)
		}
		if !slices.Equal(before, noError(os.ReadFile("t.zizu"))(t)) {
			t.Fatalf("%q has changed the file", c.changes)
		}
	}
}
