package importers_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func TestDownloads(t *testing.T) {
	download := func(name string) outcome { return importPaths(importers.Options{}, "testdata/downloads/"+name) }
	table := download("one-csv.zip").begins(t, "編號¦姓名¦地址 / 0001¦陳測一¦臺北市中正區範例路1號").String()
	for _, name := range []string{"html-div.xls", "mhtml.xls", "records.xml", "records.json", "records.jsonl"} {
		download(name).is(t, table).tells(t).leavesOut(t)
	}
	download("html-as.ods").fails(t, rows.ErrData, "is HTML,", `"blocked"`)
	download("spreadsheetml.xls").fails(t, rows.ErrData, "SpreadsheetML")
}

func TestOtherContentIsNamedUnderAnyExtension(t *testing.T) {
	for content, words := range map[string]string{
		"%PDF-1.7\n1 0 obj\n":                         "PDF",
		"\xFD7zXZ\x00\x00\x04":                        "xz",
		"\x89PNG\r\n\x1A\n\x00\x00\x00\rIHDR\x00\x00": "image",
		"\x00\x01\x00\x00Standard Jet DB\x00\x01\x00": "Access",
		"\x00\x01\x00\x00Standard ACE DB\x00\x02\x00": "Access",
		"\x09\x00\x04\x00\x02\x00\x10\x00":            "Excel 2",
		"\xFF\xFE\x00\x00a\x00\x00\x00":               "UTF-32",
		"\x02\x01\x00\x01\x01\x55\x0B\x00NAME\x00\x00\x00\x00\x00\x00\x00C\x0A\x00\x00\x00\r": "dBASE II",
		"<!DOCTYPE html>\n<table>\n":                  "is HTML,",
		"<style>\n" + strings.Repeat("td {}\n", 2000): "is HTML,",
		"From: <Saved by Blink>\r\nMIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n\ttype=x\r\n": "MHTML",
		"\uFEFF [ 1, 2 ]":        "JSON holds arrays or plain values",
		"[1,\"a\"]\n[2,\"b\"]\n": "JSON holds arrays or plain values",
		"{\n  id: 1\n}":          "line 2: the JSON is malformed",
	} {
		for _, name := range []string{"a.csv", "a.xls", "a.dbf"} {
			importPaths(importers.Options{}, saveText(t, name, content)).fails(t, rows.ErrData, words)
		}
	}
}

func TestMarkupIsReadUnderAnyExtension(t *testing.T) {
	const table = "<table><tr><td>id</td></tr>\n<tr><td>1,2</td></tr></table>"
	for content, want := range map[string]string{
		"\r\n\t" + table:                               "id / 1,2",
		"車主名冊<br>\n" + table:                           "id / 1,2",
		inEncoding(t, charset.UTF16LE, "\uFEFF"+table): "id / 1,2",
		"<NewDataSet>\n\t<Table>\n\t\t<id>1</id>\n\t</Table>\n</NewDataSet>\n": "id / 1",
		"<table><row><id>1</id></row></table>":                                 "id / 1",
		inEncoding(t, charset.CP950, "<名冊><列 姓名=\"王小明\"/></名冊>"):               "姓名 / 王小明",
		"<row id=\"1\"/>\n<row id=\"2\"/>\n":                                   "id / 1 / 2",
		`{"id":1,"name":"x"}` + "\n":                                           "id¦name / 1¦x",
		`[{"id":NaN}]`:                                                         "id / NaN",
		"[" + strings.Repeat(`{"姓名":"王"},`, 1000) + "{}]":                      "姓名" + strings.Repeat(" / 王", 1000) + " / ∅",
		strings.Repeat(`{ "n": "王" }`+"\n", 1000):                              "n" + strings.Repeat(" / 王", 1000),
	} {
		for _, name := range []string{"a.csv", "a.xls", "a.dbf"} {
			importPaths(importers.Options{}, saveText(t, name, content)).is(t, want)
		}
	}
}

func TestDataIsNotText(t *testing.T) {
	importText(strings.Repeat("\x00", 5000), importers.Options{}).fails(t, rows.ErrData, "not text")
	random := rand.NewChaCha8([32]byte{})
	for size := 200; size < 20000; size += size / 20 {
		junk := make([]byte, size)
		_, _ = random.Read(junk) // never fails
		importText(string(junk), importers.Options{}).fails(t, rows.ErrData, "not text")
	}
}

func TestTableThatBeginsLikeMarkupIsRead(t *testing.T) {
	for text, want := range map[string]string{
		"<5歲,5-9歲\n1,2\n":                 "<5歲¦5-9歲 / 1¦2",
		"<p>a</p>,<img src=x>,>\n1,2,3\n": "<p>a</p>¦<img src=x>¦> / 1¦2¦3",
		"<id>,<name>\n1,王\n":              "<id>¦<name> / 1¦王",
		"<table>,<column>\nt,c\n":         "<table>¦<column> / t¦c",
		"<TICKER>\t<DATE>\nA\t<b/>\n":     "<TICKER>¦<DATE> / A¦<b/>",
		"<b>name</b>\n<b>王</b>\n":         "<b>name</b> / <b>王</b>",
		"id,page\n1,<table><tr><td>\n":    "id¦page / 1¦<table><tr><td>",
		"{id},{name}\n1,王\n":              "{id}¦{name} / 1¦王",
		"[id],[name]\n1,王\n":              "[id]¦[name] / 1¦王",
		"[1],[2]\n3,4\n":                  "[1]¦[2] / 3¦4",
		"[0;10)\t[10;20)\n3\t4\n":         "[0;10)¦[10;20) / 3¦4",
		"[2024]\n王\n":                     "[2024] / 王",
	} {
		importText(text, importers.Options{}).is(t, want)
	}
	importText("[[a\n", importers.Options{Format: "csv"}).is(t, "[[a")
}

func TestFromIsTestedAgainstTheContent(t *testing.T) {
	importText(xlsxOf(t, "s", "id\n1"), importers.Options{Format: "csv"}).fails(t, rows.ErrData, "content is xlsx")
}
