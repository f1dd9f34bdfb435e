package importers_test

import (
	"testing"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func importXML(text string) outcome { return importText(text, importers.Options{Format: "xml"}) }

func TestXMLRecords(t *testing.T) {
	for text, want := range map[string]string{
		`<l><r><a> 1 </a><b/></r><r><b>&#x738B;&lt;<![CDATA[&]]></b></r></l>`: "a¦b /  1 ¦ / ∅¦王<&",
		`<l><r id="1"><p unit="TWD">5</p></r><r id="2"/></l>`:                 "id¦p¦p@unit / 1¦5¦TWD / 2¦∅¦∅",
		`<l><r><field name="tel">1</field></r></l>`:                           "tel / 1",
		`<l xmlns="u" xmlns:g="v"><g:r><g:a>1</g:a></g:r></l>`:                "a / 1",
		`<l><r><a xsi:nil="true"/><b xsi:type="xsd:int">1</b></r></l>`:        "a¦b / ∅¦1",
		`<l><r xsi:type="Firm"><a>1</a></r><r xsi:type="Shop"/></l>`:          "type¦a / Firm¦1 / Shop¦∅",
		`<l><name>甲</name><name>乙</name></l>`:                                 "name / 甲 / 乙",
		`<!DOCTYPE l SYSTEM "absent.dtd"><l><r a="1"/></l>`:                   "a / 1",
	} {
		importXML(text).is(t, want).leavesOut(t)
	}
	importXML(`<l n="2"><!-- x --><r a="1"/><r a="2"/><end>!</end></l>`).is(t, "a / 1 / 2").leavesOut(t, `"l@n", "l/end"`, "1 comment")
}

func TestBadXMLIsPlaced(t *testing.T) {
	for text, words := range map[string]string{
		"<l>\n<r><a>1</a></r>\n<r><a><b>2</b></a></r></l>":                `line 3: record 2 is nested: "a"`,
		"<l>\n<r><a>1</b></r></l>":                                        "line 2: the XML is malformed",
		"<l><r><a>1</a></r>":                                              "cut short",
		"<l><r a='1'/></l>\nError 500":                                    "line 2: the XML has text outside",
		"<l><r><a>&nbsp;</a></r></l>":                                     "&nbsp;",
		`<!DOCTYPE l [<!ENTITY e SYSTEM "absent.txt">]><l><r>&e;</r></l>`: "never expanded or fetched",
		`<!DOCTYPE l [<!ATTLIST r a CDATA "1">]><l><r/></l>`:              "default value",
	} {
		importXML(text).fails(t, rows.ErrData, words)
	}
}

func TestDeclaredEncodingIsTested(t *testing.T) {
	const body, want = `<l><r 地址="臺北市中正區範例路"/></l>`, "地址 / 臺北市中正區範例路"
	declare := func(name string) string { return `<?xml version="1.0" encoding="` + name + `"?>` + body }
	importXML(inEncoding(t, charset.CP950, declare("Big5"))).is(t, want).tells(t)
	importXML(declare("utf-16")).is(t, want).tells(t)
	importXML(declare("Big5")).is(t, want).warns(t, "declares cp950")
	importXML(inEncoding(t, charset.CP950, declare("UTF-8"))).is(t, want).warns(t, "declares utf-8")
}

func TestCharMapReachesEscapes(t *testing.T) {
	o := importers.Options{CharMap: saveText(t, "map.txt", "FA40,堃\n")}
	importText(`<l><r a="&#xE000;"/></l>`, o).is(t, "a / 堃")
	importText(`[{"a":"\uE000"}]`, o).is(t, "a / 堃")
}

func FuzzXML(f *testing.F) {
	f.Add(`<?xml version="1.0" encoding="big5"?><!DOCTYPE l [<!ELEMENT l ANY>]><l><r a="1">x<b c="2"/><b/></r><r><b><d/></b></r></l>`)
	f.Add(`<r><col name="a">&#1;<![CDATA[]]></col></r><r xsi:nil="1"/>`)
	f.Fuzz(func(t *testing.T, text string) { checkAnyText(t, text, "xml") })
}
