package importers_test

import (
	"encoding/base64"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func importHTML(text string) outcome { return importText(text, importers.Options{Format: "html"}) }

// pageOf puts rows below a header.
func pageOf(body string) string { return "<table><tr><th>id<th>name" + body + "</table>" }

func TestHTMLCells(t *testing.T) {
	for cell, want := range map[string]string{
		"<td>\n a \t <b>b</b>c ":                 "a bc",
		"<td>a<br>b<p>c</p>":                     `a\nb\nc`,
		"<td><pre>a  b</pre>":                    "a  b",
		"<td>&amp;&#29579;":                      "&王",
		"<td>&nbsp;":                             "",
		`<td>="007"`:                             "007",
		`<td x:num="1234.567">1,234.57`:          "1234.567",
		`<td x:num="7">007`:                      "007",
		`<td x:num="45306">2024/1/15`:            "2024/1/15",
		"<td>a<script>f('<td>')</script>":        "a",
		"<td><table><tr><td>a</td></tr></table>": "a",
	} {
		importHTML(pageOf("<tr><td>1"+cell)).is(t, "id¦name / 1¦"+want)
	}
}

func TestHTMLSaysWhatIsNotInTheCells(t *testing.T) {
	importHTML(pageOf("<tr><td rowspan=2>1<td>a<tr><td>b<tr><td colspan=2>c")).is(t, "id¦name / 1¦a / ¦b / c¦").tells(t, "2 merged cells")
	importHTML("<h1>名冊</h1>"+pageOf("<tr><td>1<td><a href=x>a</a>")).is(t, "id¦name / 1¦a").leavesOut(t, "名冊", "links")
	importHTML("<table><tr><th>id<th>name<tr><td>1<td>a").warns(t, "cut short")
	importHTML(pageOf("<tr><td>1<td>a<tr><td>2<td><table><tr><td>b<td>c</table>")).fails(t, rows.ErrData, "line 3", "table of its own")
}

func TestHTMLTableIsChosen(t *testing.T) {
	first, second := pageOf("<tr><td>1<td>a"), pageOf("<tr><td>2<td>b")
	importHTML("<table><tr><td>menu<td>"+first+"<tr><td>footer</table>").is(t, "id¦name / 1¦a").leavesOut(t, "menu")
	importHTML(first+second).fails(t, rows.ErrData, "2 tables", "--table")
	importText(first+second, importers.Options{Table: "2"}).is(t, "id¦name / 2¦b").leavesOut(t, "1 other table")
	importText(first, importers.Options{Table: "2"}).fails(t, rows.ErrOption, `no table "2"`)
}

// bundleOf returns MHTML with a page in Big5 and an image.
func bundleOf(t testing.TB, page string) string {
	return "MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=B\r\n\r\n" +
		"--B\r\nContent-Type: text/html; charset=big5\r\nContent-Transfer-Encoding: base64\r\n\r\n" +
		base64.StdEncoding.EncodeToString([]byte(inEncoding(t, charset.CP950, page))) +
		"\r\n--B\r\nContent-Type: image/png\r\n\r\nx\r\n--B--\r\n"
}

func TestMHTML(t *testing.T) {
	bundle := bundleOf(t, pageOf("<tr><td>1<td>許功蓋"))
	importHTML(bundle).is(t, "id¦name / 1¦許功蓋").leavesOut(t, "1 part")
	importHTML(bundle[:len(bundle)-60]).fails(t, rows.ErrData, "MHTML", "cut short")
}

func FuzzHTML(f *testing.F) {
	f.Add(pageOf(`<tr><td rowspan=0 x:num=1.5>2<td colspan=3><table><td>a<td>b</table><tfoot><td><pre> </pre><title/>`))
	f.Add(bundleOf(f, pageOf("<tr><td>1<td>王")))
	f.Fuzz(func(t *testing.T, text string) { checkAnyText(t, text, "html") })
}
