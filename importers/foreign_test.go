package importers_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func TestDownloadsAreNamed(t *testing.T) {
	for name, format := range map[string]string{
		"html-as.ods":       "is HTML,",
		"html-div.xls":      "is HTML,",
		"mhtml.xls":         "MHTML",
		"spreadsheetml.xls": "SpreadsheetML",
		"records.xml":       "is XML,",
		"records.json":      "is JSON,",
		"records.jsonl":     "is JSON Lines,",
	} {
		importPaths(importers.Options{}, "testdata/downloads/"+name).fails(t, rows.ErrData, format)
	}
}

func TestOtherContentIsNamedUnderAnyExtension(t *testing.T) {
	const table = "<table><tr><td>a,b</td></tr>\n<tr><td>1,2</td></tr></table>"
	for content, words := range map[string]string{
		"%PDF-1.7\n1 0 obj\n":                         "PDF",
		"\xFD7zXZ\x00\x00\x04":                        "xz",
		"\x89PNG\r\n\x1A\n\x00\x00\x00\rIHDR\x00\x00": "image",
		"\x00\x01\x00\x00Standard Jet DB\x00\x01\x00": "Access",
		"\x00\x01\x00\x00Standard ACE DB\x00\x02\x00": "Access",
		"\x09\x00\x04\x00\x02\x00\x10\x00":            "Excel 2",
		"\xFF\xFE\x00\x00a\x00\x00\x00":               "UTF-32",
		"\x02\x01\x00\x01\x01\x55\x0B\x00NAME\x00\x00\x00\x00\x00\x00\x00C\x0A\x00\x00\x00\r": "dBASE II",
		"<!DOCTYPE html>\n<table>\n":                   "is HTML,",
		"\r\n\t" + table:                               "is HTML,",
		"車主名冊<br>\n" + table:                           "is HTML,",
		"<style>\n" + strings.Repeat("td {}\n", 2000):  "is HTML,",
		inEncoding(t, charset.UTF16LE, "\uFEFF"+table): "is HTML,",
		"From: <Saved by Blink>\r\nMIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n\ttype=x\r\n": "MHTML",
		"<NewDataSet>\n\t<Table>\n\t\t<id>1</id>\n\t</Table>\n</NewDataSet>\n":                            "is XML,",
		inEncoding(t, charset.CP950, "<名冊><列 姓名=\"王小明\"/></名冊>"):                                          "is XML,",
		"<row id=\"1\"/>\n<row id=\"2\"/>\n":                                                              "is XML,",
		`{"id":1,"name":"x"}` + "\n":                                                                      "is JSON,",
		"\uFEFF [ 1, 2 ]":                                                                                 "is JSON,",
		"{\n  id: 1\n}":                                                                                   "is JSON,",
		`[{"id":NaN}]`:                                                                                    "is JSON,",
		"[" + strings.Repeat(`{"姓名":"王小明"},`, 1000) + "{}]":                                               "is JSON,",
		"[1,\"a\"]\n[2,\"b\"]\n":                                                                          "is JSON Lines,",
		strings.Repeat(`{ "id": 1, "n": "王" }`+"\n", 1000):                                                "is JSON Lines,",
	} {
		for _, name := range []string{"a.csv", "a.xls", "a.dbf"} {
			importPaths(importers.Options{}, saveText(t, name, content)).fails(t, rows.ErrData, words)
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
