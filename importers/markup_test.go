package importers_test

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/seeded"
	"github.com/zizu-records/zizu/record/rows"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// checkAnyText checks that a text gives either a table of even rows or an error that has a class.
func checkAnyText(t *testing.T, text, format string) outcome {
	t.Helper()
	got := importText(text, importers.Options{Stored: rows.Source{Format: format, Options: []byte(`{"drop_broken":true}`)}, Format: format})
	if _, ok := errors.AsType[*rows.Error](got.err); got.err != nil && !ok {
		t.Fatal(got.err)
	}
	if got.err != nil && strings.Contains(got.err.Error(), "changed while") {
		t.Fatalf("the two passes disagree: %v", got.err)
	}
	for _, row := range got.table {
		if len(row.Values) != len(got.schema.Columns) {
			t.Fatalf("a row has %d values for %d columns", len(row.Values), len(got.schema.Columns))
		}
	}
	return got
}

// cells returns the header and the rows as text.
func (o outcome) cells() [][]string {
	if o.err != nil {
		return [][]string{{o.err.Error()}}
	}
	all := [][]string{o.schema.Names()}
	for _, row := range o.table {
		var texts []string
		for _, v := range row.Values {
			texts = append(texts, string(v.Data))
		}
		all = append(all, texts)
	}
	return all
}

func TestMarkupOfAnyTableIsReadBack(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom([]rune("a0 \t\n\"'\\<>&]{},王𠮷\u2028")), 0, 8, -1)
	rapid.Check(t, func(t *rapid.T) {
		table := rapid.SliceOfN(rapid.SliceOfN(text, 2, 2), 1, 5).Draw(t, "table")
		var objects []string
		var elements, page strings.Builder
		for _, row := range table {
			row[1] = "(" + row[1] + ")" // or HTML would take it for padding
			object, _ := json.Marshal(map[string]string{"a": row[0], "b": row[1]})
			objects = append(objects, string(object))
			element, _ := xml.Marshal(struct {
				XMLName xml.Name `xml:"r"`
				A       string   `xml:"a,attr"`
				B       string   `xml:"b"`
			}{A: row[0], B: row[1]})
			elements.Write(element)
			fmt.Fprintf(&page, "<tr><td><pre>%s</pre>", html.EscapeString(row[1]))
		}
		check := func(document string, want [][]string) {
			got := importText(document, importers.Options{SkipRows: new(0)}).cells()
			if !slices.EqualFunc(got, want, slices.Equal) {
				t.Fatalf("%s gives %q, want %q", document, got, want)
			}
		}
		table = slices.Insert(table, 0, []string{"a", "b"})
		check("["+strings.Join(objects, ",\n")+"]", table)
		check(strings.Join(objects, "\n"), table)
		check("<l>"+elements.String()+"</l>", table)
		for i := range table {
			table[i] = table[i][1:]
		}
		check("<html><table><tr><th>b"+page.String()+"</table>", table)
	})
}

// The table is long enough for its values to straddle every buffer.
func TestMarkupOfPython(t *testing.T) {
	dir := t.TempDir()
	out := python(t, `
import json, os, random, sys
import xml.etree.ElementTree as ET
os.chdir(sys.argv[1])
random.seed(1)
names = ["編號", "姓名", "地址"]
word = lambda: "".join(random.choices("許功蓋臺北市路𠮷堃é<>&'\"\\/a1", k=random.randint(1, 20)))
table = [["%05d" % i, word(), word() + " " + word()] for i in range(2000)]
records = [dict(zip(names, row)) for row in table]
with open("a.json", "w") as f:
    json.dump(records, f, indent=1)
with open("a.jsonl", "w") as f:
    f.writelines(json.dumps(r, ensure_ascii=False) + "\n" for r in records)
root, page = ET.Element("名冊"), ET.Element("table")
for row in table:
    record = ET.SubElement(root, "列", {names[0]: row[0]})
    for name, value in zip(names[1:], row[1:]):
        ET.SubElement(record, name).text = value
for row in [names] + table:
    tr = ET.SubElement(page, "tr")
    for value in row:
        ET.SubElement(tr, "td").text = value
ET.ElementTree(root).write("a.xml", encoding="big5")
ET.ElementTree(page).write("a.xls", method="html")
from email.message import EmailMessage
bundle = EmailMessage()
bundle.add_related(ET.tostring(page, "unicode", "html"), subtype="html", cte="quoted-printable")
with open("a.mht", "wb") as f:
    f.write(bytes(bundle))
print(json.dumps([names] + table))
`, dir)
	var want [][]string
	if err := json.Unmarshal([]byte(out), &want); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"a.json", "a.jsonl", "a.xml", "a.xls", "a.mht"} {
		got := importPaths(importers.Options{}, dir+"/"+name).tells(t).cells()
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%s gives %d rows, beginning %q", name, len(got), got[:min(3, len(got))])
		}
	}
}

func TestMarkupLimits(t *testing.T) {
	const mebibyte = 1 << 20
	long := strings.Repeat("x", 4*mebibyte+1)
	var keys strings.Builder
	for i := range 1 << 16 {
		fmt.Fprintf(&keys, `"%d":0,`, i)
	}
	importJSON(strings.Repeat("[", 300)).fails(t, rows.ErrData, "256 deep")
	importJSON(`[{"a":"`+long+`"}]`).fails(t, rows.ErrData, "4 MiB")
	importJSON(`[{"a":"`+long[:mebibyte+1]+`"}]`).fails(t, rows.ErrData, "1 MiB")
	importJSON("{"+keys.String()+`"a":0}`).fails(t, rows.ErrData, "65,536")
	importXML(strings.Repeat("<a>", 300)).fails(t, rows.ErrData, "256 deep")
	importXML("<r><a>"+long+"</a></r>").fails(t, rows.ErrData, "4 MiB")
	importHTML(strings.Repeat("<table><td>", 65)).fails(t, rows.ErrData, "64 deep")
	importHTML(pageOf("<tr><td>1<td>"+long[:mebibyte+1])).fails(t, rows.ErrData, "1 MiB")
}
