package workbook

import (
	"archive/zip"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/zizu-records/zizu/record/charset"
)

const (
	sheetPart = "xl/sheet.xml"
	xlsxTexts = `<sst><si><t>x_xD840__xDC00_y</t></si><si><r><t>東</t></r><r><t>京</t></r><rPh><t>とうきょう</t></rPh></si></sst>`
	xlsxStyle = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000000"/><numFmt numFmtId="165" formatCode="[$-404]eemmdd"/></numFmts>
<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
<cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="165"/><xf numFmtId="27"/><xf numFmtId="1"/></cellXfs>
<dxfs><dxf><numFmt numFmtId="164" formatCode="0"/></dxf></dxfs></styleSheet>`
)

func xlsxParts(sheetData string) map[string]string {
	return map[string]string{
		"_rels/.rels":     `<Relationships><Relationship Id="1" Type="/officeDocument" Target="/xl/workbook.xml"/></Relationships>`,
		"xl/workbook.xml": `<workbook><sheets><sheet name="s" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Type="/worksheet" Target="sheet.xml"/>
<Relationship Id="2" Type="/styles" Target="styles.xml"/><Relationship Id="3" Type="/sharedStrings" Target="strings.xml"/></Relationships>`,
		"xl/styles.xml":  xlsxStyle,
		"xl/Strings.xml": xlsxTexts,
		sheetPart:        "<worksheet><sheetData>" + sheetData + "</sheetData></worksheet>",
	}
}

var xlsxCells = map[string]string{
	`<c t="s"><v>0</v></c><c t="s"><v>1</v></c>`:                            "x𠀀y|東京",
	`<c t="inlineStr"><is><t> a_x000D__x005F_x0041_ _x12_</t></is></c>`:     " a\r_x0041_ _x12_",
	`<c s="1"><v>4567</v></c><c><v>1234567890123456</v></c>`:                "00004567|1234567890123456",
	`<c s="2"><v>8767</v></c><c s="2"><v>45292</v></c>`:                     "1924-01-01|2024-01-01",
	`<c s="3"><v>33239</v></c><c s="4"><v>45292</v></c>`:                    "800101|113/1/1",
	`<c s="5"><v>1.5</v></c><c s="99"><v>2</v></c>`:                         "1.5|2",
	`<c t="d" s="4"><v>2024-01-01T00:00:00</v></c><c t="b"><v>0</v></c>`:    "113/1/1|FALSE",
	`<c r="C1"><v>1</v></c><c><v>2</v></c><c r="XFD1" s="1"/>`:              "||1|2",
	`<c><v>1</v></c><c t="inlineStr"><is><t/></is></c>`:                     "1|",
	`<c t="str"><f>B2</f><v>=</v></c><c t="str"><f>""</f><v/></c>`:          "=",
	`<c t="e"><v>#N/A</v></c><c><f>1+1</f></c><c><f>2+2</f><v></v></c><c/>`: "#N/A||??",
}

func TestXLSXCells(t *testing.T) {
	for cells, want := range xlsxCells {
		got, err := read(zipped(xlsxParts("<row>"+cells+"</row>"), zip.Store))
		wantText(t, got, err, "[s]\n1 "+want+"\n")
	}
}

func TestXLSXKeepsHalfASurrogatePairAsStrayBytes(t *testing.T) {
	got, err := read(zipped(xlsxParts(`<row><c t="str"><v>a_xD840_b</v></c></row>`), zip.Store))
	if strays := charset.Strays([]byte(got)); err != nil || string(strays) != "\x40\xD8" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestXLSX1904System(t *testing.T) {
	parts := xlsxParts(`<row><c s="2"><v>43830</v></c></row>`)
	parts["xl/workbook.xml"] = strings.Replace(parts["xl/workbook.xml"], "<sheets>", `<workbookPr date1904="1"/><sheets>`, 1)
	got, err := read(zipped(parts, zip.Store))
	wantText(t, got, err, "[s]\n1 2024-01-01\n")
}

func TestXLSXPartsWithoutLinksAreFound(t *testing.T) {
	parts := xlsxParts(`<row><c s="1"><v>4567</v></c><c t="s"><v>1</v></c></row>`)
	parts["xl/_rels/workbook.xml.rels"] = `<Relationships><Relationship Id="1" Target="sheet.xml"/></Relationships>`
	parts["xl/sharedStrings.xml"] = xlsxTexts
	got, err := read(zipped(parts, zip.Store))
	wantText(t, got, err, "[s]\n1 00004567|東京\n")
}

func TestXLSXFaultsAreErrors(t *testing.T) {
	const first = "<row><c><v>1</v></c></row>"
	for sheetData, cause := range map[string]string{
		`<row><c><v>2</c></row>`:                           "malformed",
		`<row><c t="s"><v>2</v></c></row>`:                 `cell A2: the workbook has no shared string "2"`,
		`<row><c><v>abc</v></c></row>`:                     `cell A2: "abc" is no value`,
		`<row r="1"><c><v>2</v></c></row>`:                 "row 1 comes after row 1",
		`<row><c r="A9"><v>2</v></c></row>`:                `a cell called "A9"`,
		`<row><c><v>2</v></c><c r="A2"><v>3</v></c></row>`: "repeated or out of order",
		`<row><c r="XFD2"><v>2</v></c></row>`:              "cell XFD2: it lies beyond the limit of 4096 columns",
		`<row r="2000000000"><c><v>2</v></c></row>`:        "limit of 16777216 rows",
	} {
		_, err := read(zipped(xlsxParts(first+sheetData), zip.Store))
		wantRefusal(t, err, cause)
	}
	parts := xlsxParts(first)
	parts[sheetPart] = "<worksheet><sheetData>" + first
	_, err := read(zipped(parts, zip.Store))
	wantRefusal(t, err, "cut short")
}

func TestXLSXThatExpandsIsRefused(t *testing.T) {
	bomb := xlsxParts(strings.Repeat(" ", 3*expansionBase/2))
	sharing := xlsxParts(strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 100))
	sharing["xl/Strings.xml"] = "<sst><si><t>" + strings.Repeat("x", 1<<20) + "</t></si></sst>"
	sparse := xlsxParts(strings.Repeat(`<row><c><v>1</v></c></row>`, 10_000) + `<row><c r="FAN10001"><v>1</v></c></row>`)
	manyStrings := xlsxParts("")
	manyStrings["xl/Strings.xml"] = "<sst>" + strings.Repeat("<si/>", 1_200_000) + "</sst>"
	for _, parts := range []map[string]string{bomb, sharing, sparse, manyStrings} {
		_, err := read(zipped(parts, zip.Deflate))
		wantRefusal(t, err, "expands beyond the limit of 32 MiB")
	}
}

func TestEncryptedXLSXIsRefusedByName(t *testing.T) {
	file, err := excelize.Encrypt(fixture(t, "xlsx"), &excelize.Options{Password: "made-up"})
	if err != nil {
		t.Fatal(err)
	}
	_, err = read(file)
	wantRefusal(t, err, "password-protected")
}

func TestXLSXWithTheBuiltInPasswordIsRead(t *testing.T) {
	file, err := excelize.Encrypt(fixture(t, "xlsx"), &excelize.Options{Password: builtInPassword})
	if err != nil {
		t.Fatal(err)
	}
	got, err := read(file)
	wantText(t, got, err, fixtureText)
}

func TestXLSXTakesTheFallbackOfAlternatives(t *testing.T) {
	either := func(choice, fallback string) string {
		return "<mc:AlternateContent><mc:Choice>" + choice + "</mc:Choice><mc:Choice/><mc:Fallback>" + fallback + "</mc:Fallback></mc:AlternateContent>"
	}
	parts := xlsxParts(either("<row><c><v>0</v></c></row>", `<row><c t="s"><v>1</v></c>`+either("<c><v>0</v></c>", "<c><v>1</v></c>")+"</row>"))
	parts["xl/Strings.xml"] = "<sst>" + either("<si/>", "<si/>") + "<si>" + either("<t>new</t>", "<t>old</t>") + "</si></sst>"
	got, err := read(zipped(parts, zip.Store))
	wantText(t, got, err, "[s]\n1 old|1\n")
}

func TestXLSXRegionFollowsTheDefaultFont(t *testing.T) {
	for fonts, want := range map[string]string{
		`<font><charset val="134"/></font><font><charset val="136"/></font>`: "2024-01-01",
		`<font><charset val="136"/></font><font><charset val="134"/></font>`: "113/1/1",
		`<font/><font><charset val="134"/></font>`:                           "113/1/1",
	} {
		parts := xlsxParts(`<row><c s="4"><v>45292</v></c></row>`)
		parts["xl/styles.xml"] = strings.Replace(xlsxStyle, "<cellStyleXfs>", "<fonts>"+fonts+"</fonts><cellStyleXfs>", 1)
		got, err := read(zipped(parts, zip.Store))
		wantText(t, got, err, "[s]\n1 "+want+"\n")
	}
}

func TestXLSXSheetThatLostItsLinkIsNotTakenForAModule(t *testing.T) {
	parts := xlsxParts("<row><c><v>1</v></c></row>")
	parts["xl/workbook.xml"] = strings.Replace(parts["xl/workbook.xml"], `r:id="1"`, `r:id=""`, 1)
	_, err := read(zipped(parts, zip.Store))
	wantRefusal(t, err, `the sheet "s"`)
}

func FuzzXLSX(f *testing.F) {
	for cells := range xlsxCells {
		f.Add("<row>"+cells+"</row>", xlsxTexts, xlsxStyle)
	}
	f.Fuzz(func(t *testing.T, sheetData, texts, styles string) {
		parts := xlsxParts(sheetData)
		parts["xl/Strings.xml"], parts["xl/styles.xml"] = texts, styles
		_, err := read(zipped(parts, zip.Store))
		wantSound(t, err)
	})
}

func BenchmarkXLSX(b *testing.B) {
	var sheetData strings.Builder
	for i := 1; i <= 50_000; i++ {
		fmt.Fprintf(&sheetData, `<row r="%d" spans="1:3"><c r="A%[1]d" t="s"><v>1</v></c><c r="B%[1]d" s="1"><v>%[1]d</v></c><c r="C%[1]d" s="2"><v>%[1]d</v></c></row>`, i)
	}
	file := zipped(xlsxParts(sheetData.String()), zip.Deflate)
	b.SetBytes(int64(sheetData.Len()))
	for b.Loop() {
		book, err := open(file)
		if err != nil {
			b.Fatal(err)
		}
		for _, err := range book.Sheets[0].Rows() {
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}
