package importers_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

const tableStart = "編號¦姓名¦地址 / 0001¦陳測一¦臺北市中正區範例路1號 / "

func importCase(name string, o importers.Options) outcome {
	return importPaths(o, "testdata/text/"+name)
}

func (o outcome) begins(t *testing.T, want string) outcome {
	t.Helper()
	if !strings.HasPrefix(o.String(), want) {
		t.Errorf("got  %.300s\nwant %s…", o, want)
	}
	return o
}

// warns checks that the warnings have the words, or with none, that there are none.
func (o outcome) warns(t *testing.T, words ...string) outcome {
	t.Helper()
	outcome{Report: importers.Report{Warnings: o.Warnings}}.tells(t, words...)
	if o.err != nil {
		t.Error(o.err)
	}
	return o
}

func TestUnusualDelimiters(t *testing.T) {
	for name, delimiter := range map[string]string{"delim-2pipes.txt": "||", "delim-atbang.txt": "@!", "delim-soh.txt": `\x01`} {
		detected := importCase(name, importers.Options{}).begins(t, tableStart).tells(t)
		importCase(name, importers.Options{Delimiter: delimiter}).is(t, detected.String())
		if detected.err == nil && !slices.Contains(detected.Inputs[0].Flags, delimiter) {
			t.Errorf("%s is read as %q", name, detected.Inputs[0].Flags)
		}
	}
	for _, delimiter := range []string{"||", "|||", "|~|", "~|~", "@#@", "::", "$$", "^^", ",|,", ";;", "|,|", "<|>", ";|", "|\t|", "\x1F", "\x01\x02"} {
		text := strings.ReplaceAll("id¦name¦town\n1¦Wang, Ming¦台北\n2¦¦\n3¦a|b¦\"x¦y\"\n", "¦", delimiter)
		if got := importText(text, importers.Options{}).tells(t); got.err != nil || got.table[2].Values[2].String() != "x"+delimiter+"y" {
			t.Errorf("with %q, got %s", delimiter, got)
		}
	}
	for text, want := range map[string]string{
		"a|b||c\n1|2||3\n":       "a¦b¦¦c / 1¦2¦¦3",
		"a||b\n1|2|3\n":          "a¦¦b / 1¦2¦3",
		"a,,b\n1,,2\n":           "a¦¦b / 1¦¦2",
		"id,a::b\n1,c::d\n":      "id¦a::b / 1¦c::d",
		"item|$price\na|$1\n":    "item¦$price / a¦$1",
		"a%,b%,c\n1%,2%,3\n":     "a%¦b%¦c / 1%¦2%¦3",
		"mask\n王**\n李**\n":       "mask / 王** / 李**",
		"price $$\n1 $$\n2 $$\n": "price $$ / 1 $$ / 2 $$",
	} {
		importText(text, importers.Options{}).is(t, want)
	}
}

func TestOneColumnIsDoubted(t *testing.T) {
	importText("id^name\n1^王\n2^李\n", importers.Options{}).warns(t, "--delimiter '^'")
	importText("id<>name\n1<>王\n2<>李\n", importers.Options{}).warns(t, "--delimiter '<>'")
	importText("zip-code\n100-01\n100-02\n", importers.Options{}).tells(t)
	importText("編號，姓名\n1，王\n2，李\n", importers.Options{}).warns(t, "--delimiter '，'")
	importText("id,name\n1,王\n2,李\n", importers.Options{Delimiter: ";"}).warns(t, "--delimiter ','")
	importText("id\tname\n1\t王\n2\t李\n", importers.Options{Delimiter: ","}).warns(t, "--delimiter 'tab'")
	importText("Full name\nAl Wu\nBo Li\n", importers.Options{}).warns(t).tells(t, "--delimiter ' '")
	importText("id~name~town\n1~王~x\n2~李~y\n", importers.Options{}).warns(t, "--delimiter '~'")
	for _, column := range []string{"起~迄\n1~3\n4~9\n", "長*寬*高\n1*2*3\n4*5*6\n", "price($)\n$1\n$2\n", "面積（坪）\n1（約）\n2（約）\n"} {
		importText(column, importers.Options{}).warns(t)
	}
	importText("name\nAl^Wu\nBo^Li\n", importers.Options{}).tells(t)
}

func TestQuotesAndEscapes(t *testing.T) {
	const escapeFlag = `--escape '\'`
	plain, escaped := importers.Options{}, importers.Options{Escape: `\`}
	const dumped = `編號¦姓名¦地址 / 0001¦陳測一¦範例路1號"甲",2樓 / 0002¦∅¦測試街2號`
	importCase("mysql-escape-comma.csv", plain).is(t, dumped).warns(t).tells(t, escapeFlag, "--escape none")
	importCase("mysql-escape-comma.csv", escaped).is(t, dumped).tells(t)
	importCase("mysql-escape-comma.csv", importers.Options{Escape: "none"}).fails(t, rows.ErrData, "line 2", escapeFlag)
	// Escapes are not assumed where the table is sound without them, or broken with them.
	importText("a,b\nC:\\new,\\N\n", plain).is(t, `a¦b / C:\new¦\N`)
	importText("a,b\n1,\\N\n2,x\\,y\n3,x,y\n", plain).fails(t, rows.ErrData, "line 3")
	importText("a\tb\n1\tO\\'Brien\n", plain).warns(t).tells(t, "line 2", escapeFlag)
	importText("a\tb\n1\t1號\\n2樓\n", plain).warns(t).tells(t, "line 2", escapeFlag)
	importText("a\tb\nC:\\t1\t{\"say\":\"\\\"hi\\\"\\n\"}\n", plain).tells(t)
	importCase("mysql-outfile.tsv", plain).tells(t, `line 4: \N`).warns(t, "end of line 2", escapeFlag)
	importCase("mysql-outfile.tsv", escaped).is(t, `編號¦姓名¦地址 / 0001¦陳測一¦範例路1號\n2樓 / 0002¦∅¦測試街2號`).tells(t)
	importCase("single-quotes.csv", plain).tells(t, `--quote "'"`)
	importCase("single-quotes.csv", importers.Options{Quote: "'"}).is(t, "編號¦姓名 / 1¦陳志明 / 2¦林美玲").tells(t)
	importCase("space-quote.csv", plain).tells(t, `--quote '"'`)
	importCase("space-quote.csv", importers.Options{Quote: `"`}).begins(t, tableStart).tells(t)

	importText("a,b\n"+strings.Repeat("1,2\n", 500)+"3,\\N\n", plain).tells(t, "line 502", escapeFlag)
	importText("a,b\n1,\"say \\\"hi\\\" now\"\n", plain).warns(t, escapeFlag)
	importText("a,b\n1,C:\\new\\N\n2,'tis\n", plain).tells(t)
	importText("a,b\n1,\"x\"\"y\"\n", importers.Options{Escape: `"`}).is(t, `a¦b / 1¦x"y`)
}

func TestSpaceAfterTheDelimiter(t *testing.T) {
	const text = "id, name\n1, Al Wu\n"
	importText(text, importers.Options{}).is(t, "id¦ name / 1¦ Al Wu").tells(t, "--delimiter ', '")
	importText(text, importers.Options{Delimiter: ", "}).is(t, "id¦name / 1¦Al Wu").tells(t)
}

func TestDelimiterThatMayBeLongerOrShorter(t *testing.T) {
	for _, delimiter := range []string{",,", " | ", " ;", "\t\t"} {
		text := strings.ReplaceAll("id¦name¦town\n1¦¦x\n2¦李¦y\n", "¦", delimiter)
		spelled := strings.ReplaceAll(delimiter, "\t", `\t`)
		importText(text, importers.Options{}).warns(t).tells(t, "--delimiter '"+spelled+"'")
		importText(text, importers.Options{Delimiter: spelled}).is(t, "id¦name¦town / 1¦¦x / 2¦李¦y").tells(t)
	}
	const wrapped = "~id~^~name~\n~1~^~王~\n"
	importText(wrapped, importers.Options{}).warns(t, "--delimiter '^' --quote '~'")
	importText(wrapped, importers.Options{Delimiter: "^", Quote: "~"}).is(t, "id¦name / 1¦王").tells(t)
}

func TestAdviceOnABrokenRowWorks(t *testing.T) {
	for _, c := range []struct {
		row, flags string
		o          importers.Options
		want       string
	}{
		{`2,a\,b`, `--escape '\'.`, importers.Options{Escape: `\`}, "a,b"},
		{`2, "a,b"`, `--quote '"'.`, importers.Options{Quote: `"`}, "a,b"},
		{`2,'a,b'`, `--quote "'".`, importers.Options{Quote: "'"}, "a,b"},
		{`2,'a\',b'`, `--quote "'" --escape '\'.`, importers.Options{Quote: "'", Escape: `\`}, "a',b"},
		{`2,"a`, "--quote none.", importers.Options{Quote: "none"}, `"a`},
	} {
		text := "id,name\n1,x\n" + c.row + "\n"
		importText(text, importers.Options{}).fails(t, rows.ErrData, "line 3", c.flags)
		source := importText(text, c.o).is(t, "id¦name / 1¦x / 2¦"+c.want).tells(t).schema.Source
		importText(text, importers.Options{Stored: source}).is(t, "id¦name / 1¦x / 2¦"+c.want)
	}
}

func TestShiftedRow(t *testing.T) {
	importCase("unquoted-comma-lastempty.csv", importers.Options{}).warns(t, "line 5: only this row has 5 fields")
	importCase("unquoted-comma-lastempty.csv", importers.Options{Strict: true}).fails(t, rows.ErrData, "line 5")
	regular := "id,name,remark\n" + strings.Repeat("1,x,\n", 20)
	importText(regular+"2,A Co.,Ltd,", importers.Options{}).warns(t, "line 22")
	importText(strings.ReplaceAll(regular, ",\n", ",,\n")+"2,A Co.,Ltd,,\n", importers.Options{}).warns(t, "line 22")
	importText("id,name,remark\n1,x,\n2,A Co.,Ltd,\n", importers.Options{}).warns(t, "line 3")
	importText(regular+strings.Repeat("2,A Co.,Ltd,\n", 5), importers.Options{}).warns(t, "line 22: only 5 rows")
	importText("id,name,remark\n"+strings.Repeat("1,x,\n2,y,\n3,A Co.,Ltd,\n", 3), importers.Options{}).warns(t, "line 4")
	importText("id,name,remark\n"+strings.Repeat("1,x,y\n", 200)+"1,x,\n2,A Co.,Ltd,\n", importers.Options{}).warns(t, "line 203")
	// No value has moved to the right in these.
	importText(regular+"2,y,,\n,,,,,\n", importers.Options{}).warns(t)
	// A spreadsheet pads whole blocks of rows.
	importText(regular+strings.Repeat("2,y,,,\n", 5)+"3,z,\n", importers.Options{}).tells(t)
	// The last column is never empty here, so nothing was pushed off the end.
	importText("id,name\n"+strings.Repeat("1,x\n", 20)+"2,y,\n", importers.Options{}).warns(t).tells(t, "line 22")
}

func TestJoinedFiles(t *testing.T) {
	importCase("cat-bom.csv", importers.Options{}).warns(t, "line 5", "byte order mark and the header")
	importCase("double-bom.csv", importers.Options{}).begins(t, tableStart).warns(t).tells(t, "byte order mark")
	importText("\uFEFF1,王\n\uFEFF2,李\n", importers.Options{HeaderRows: new(0)}).warns(t, "line 2", "byte order mark")
	importText("id,name\n1,王\nid,name\n2,李\n", importers.Options{}).warns(t).tells(t, "line 3: the header comes again")
}

func TestFixedWidthIsSuspected(t *testing.T) {
	var padded, trimmed, codes strings.Builder
	for i := range 30 {
		name := strings.Repeat("銀", 1+i%5) + strings.Repeat("\u3000", 7-i%5)
		fmt.Fprintf(&padded, "%07d%s%-10s\r\n", i, name, "分行")
		fmt.Fprintf(&trimmed, "%07d%s%s\n", i, name, strings.Repeat("x", 1+i%7))
		fmt.Fprintf(&codes, "%032x\n", i)
	}
	importText(padded.String(), importers.Options{}).warns(t, "fixed width", "--layout")
	importText("H20240101\n"+trimmed.String(), importers.Options{}).warns(t, "fixed width")
	importText(padded.String()+"0000031A, B\n", importers.Options{}).fails(t, rows.ErrData, "--layout")
	importText(padded.String(), importers.Options{Format: "csv"}).warns(t)
	importText(codes.String(), importers.Options{HeaderRows: new(0)}).warns(t).tells(t, "--layout")
	importText("name\n"+strings.Repeat("Bank of Taiwan          \n", 30), importers.Options{}).tells(t)
	importText("name\n"+strings.Repeat("\"       \"\n", 30), importers.Options{}).tells(t)
	importText("地址\n"+strings.Repeat("中山路   3號   2樓\n", 30), importers.Options{}).warns(t)
	importText("address1\n"+strings.Repeat("No.   1  Main St\n", 30), importers.Options{}).warns(t)
	importText("100  中山路1號\n220  民生街22號\n330  和平東路3號\n", importers.Options{HeaderRows: new(0)}).warns(t)
	importText(strings.Repeat("1101 Taiwan Cement  ", 20), importers.Options{}).warns(t, "without line ends", "--layout")
	importText(strings.Repeat("1101 Taiwan Cement  ", 900), importers.Options{}).fails(t, rows.ErrData, "--layout")
}

func TestCellsOfFixedWidthTextThroughAPipe(t *testing.T) {
	const fixed, want = "1ab\n2cd\n", "n¦s / 1¦ab / 2¦cd"
	o := importers.Options{Layout: saveText(t, "layout.csv", "column,start,length\nn,1,1\ns,2,2\n")}
	stored := importers.Options{Stored: importText(fixed, o).is(t, want).schema.Source}
	for _, text := range []string{fixed, "n,s\n1,ab\n2,cd\n", "\uFEFF\"n\"\t\"s\"\r\n1\tab\r\n2\tcd\r\n"} {
		importText(text, stored).is(t, want)
	}
	o.Columns = []string{"#2"}
	stored.Stored = importText(fixed, o).schema.Source
	importText("s\nab\ncd\n", stored).is(t, "s / ab / cd")
}
