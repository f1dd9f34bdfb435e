package importers_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

func importJSON(text string) outcome { return importText(text, importers.Options{Format: "json"}) }

func TestJSONValues(t *testing.T) {
	for text, want := range map[string]rows.Value{
		`"007"`:                  {Data: []byte("007")},
		`"\u738b\ud842\udfb7\n"`: {Data: []byte("王𠮷\n")},
		`true`:                   {Data: []byte("true")},
		`null`:                   {Kind: rows.Null},
		`-12`:                    {Kind: rows.Integer, Data: []byte("-12")},
		`1.50`:                   {Kind: rows.Real, Data: []byte("1.50")},
		`0.30000000000000004`:    {Kind: rows.Real, Data: []byte("0.30000000000000004")},
		`9e999`:                  {Kind: rows.Real, Data: []byte("+Inf")},
		`12345678901234567890`:   {Data: []byte("12345678901234567890")},
		`0.10000000000000000001`: {Data: []byte("0.10000000000000000001")},
		`1e-999`:                 {Data: []byte("1e-999")},
		`{"base64":"AP8="}`:      {Kind: rows.Blob, Data: []byte("\x00\xFF")},
	} {
		got := importJSON(`[{"a":` + text + `}]`)
		if got.err != nil {
			t.Fatal(got.err)
		}
		v := got.table[0].Values[0]
		if v.Kind != want.Kind || string(v.Data) != string(want.Data) {
			t.Errorf("%s gives %q of kind %v, want %q of kind %v", text, v.Data, v.Kind, want.Data, want.Kind)
		}
	}
	importJSON(`[{"a":12345678901234567890}]`).tells(t, "1 number as text")
	importJSON(`[{"a":"\ud800"}]`).warns(t, "ED A0 80")
}

func TestJSONColumnsComeFromEveryRecord(t *testing.T) {
	importJSON(`[{"a":1},{"b":2,"a":3}]`).is(t, "a¦b / 1¦∅ / 3¦2").tells(t, "NULL for 1 field")
	importJSON(`[{"a":1,"a":2}]`).is(t, "a¦a / 1¦2").warns(t, `"a" more than once`)
}

func TestJSONRecordsInAWrapper(t *testing.T) {
	const portal = `{"ok":true,"result":{"fields":[{"id":"a"}],"records":[{"a":1},{"a":2}]}}`
	importJSON(portal).is(t, "a / 1 / 2").leavesOut(t, `"ok", "result/fields"`)
	importText(portal, importers.Options{Table: "fields"}).is(t, "id / a").leavesOut(t, "result/records")

	const two = `{"x":[{"a":1}],"y":[{"b":2}]}`
	importJSON(two).fails(t, rows.ErrData, `--table with one of "x" (1 record), "y"`)
	importText(two, importers.Options{Table: "z"}).fails(t, rows.ErrOption, `no records at "z"`)
	first := importText(two, importers.Options{Table: "y"}).is(t, "b / 2")
	importText(two, importers.Options{Stored: first.schema.Source}).is(t, "b / 2")
}

func TestNestedJSONIsRefusedWithItsPlace(t *testing.T) {
	const text = "[\n{\"a\":1},\n{\"a\":2,\"b\":[{\"c\":3}]}\n]"
	importJSON(text).fails(t, rows.ErrData, "line 3", "record 2", `"b" is an array`, "--columns", `--table "b"`)
	importText(text, importers.Options{Columns: []string{"a"}}).is(t, "a / 1 / 2")
	importText(text, importers.Options{Table: "b"}).is(t, "c / 3")
	importJSON(`[{"a":{"base64":"AP8=","n":1}}]`).fails(t, rows.ErrData, `"a" is an object`)
}

func TestBadJSONIsPlaced(t *testing.T) {
	for text, words := range map[string]string{
		"[]":                       "empty",
		"[{\"a\":1},\n{\"a\":":     "line 2: the JSON is cut short",
		`[{"a":007}]`:              "has 007",
		`[{"a":"\x"}]`:             "an escape",
		`[{"a":1},]`:               "needs a value",
		`[{"a":1},3]`:              "record 2 is not an object",
		"{\"a\":1}\n{\"a\":\n{}\n": "line 2: the JSON is cut short",
	} {
		importJSON(text).fails(t, rows.ErrData, words)
	}
}

func TestBrokenLineOfJSONCostsOnlyItself(t *testing.T) {
	o := importers.Options{Rejects: t.TempDir() + "/rejects.csv"}
	got := importText("{\"a\":1}\n{\"b\":2,\n{\"a\":3}\n", o).is(t, "a / 1 / 3")
	if got.Rejected != 1 {
		t.Errorf("%d rows are rejected, want 1", got.Rejected)
	}
}

// Whatever encoding/json takes for an array of objects with strings is read alike.
func FuzzJSON(f *testing.F) {
	for _, seed := range []string{`[{"a":"\u738b\\","b":""},{"b":"x"}]`, "{\"a\":1.5e3}\n{\"a\":[\n", `{"d":[{"a":{"base64":"AA=="}}],"n":null}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got := checkAnyText(t, text, "json")
		var records []map[string]string
		isPlain := utf8.ValidString(text) && !strings.Contains(text, "null") && !strings.Contains(strings.ToLower(text), `\ud`)
		if !isPlain || json.Unmarshal([]byte(text), &records) != nil || len(got.Warnings) > 0 {
			return
		}
		if !slices.ContainsFunc(records, func(r map[string]string) bool { return len(r) > 0 }) {
			return
		}
		if got.err != nil || len(got.table) != len(records) {
			t.Fatalf("got %s, want %q", got, records)
		}
		for i, row := range got.table {
			for k, name := range got.schema.Names() {
				if string(row.Values[k].Data) != records[i][name] {
					t.Fatalf("got %s, want %q", got, records)
				}
			}
		}
	})
}
