package foreign

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/delimited"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// Web servers give all of these the extension .xls.
var (
	html          = Kind{Format: formats.HTML}
	xml           = Kind{Format: formats.XML}
	spreadsheetML = Kind{name: "an Excel 2003 workbook in XML (SpreadsheetML)", advice: resave}
	flatODS       = Kind{name: "an OpenDocument file in flat XML", advice: resave}

	// MHTML is a web page in one file, which must be unpacked to be read as HTML.
	MHTML = Kind{Format: formats.HTML, name: "MHTML"}
)

// identifyMarkup tells tags from a table whose first cell merely begins like one.
func identifyMarkup(text []byte) (k Kind, ok bool) {
	if !bytes.ContainsAny(text, "<") && !bytes.Contains(text, []byte("ultipart/")) {
		return Kind{}, false // spares most files the patterns
	}
	lower := strings.ToLower(string(text))
	has := func(part string) bool { return strings.Contains(lower, part) }
	matches := func(pattern string) bool { return regexp.MustCompile(pattern).MatchString(lower) }
	if matches(`^([\w-]+:.*\n([ \t].*\n)*)*content-type: *multipart/related`) {
		return MHTML, true
	}
	const prolog = `^((<\?[^>]*>|<!--(?s:.*?)-->)\s*)*`
	const htmlTag = `<(html|head|body|meta|link|style|script|title|table|div|form|center|font|span|h[1-6]|p|br|tr)[\s>/]`
	var (
		declared  = matches(`^<(\?xml|\?mso-|!doctype |!--)`)
		opensHTML = matches(`^(<!--(?s:.*?)-->\s*)*` + htmlTag)
		// A page may have a few words before its table.
		opensTable = matches(`^([^"\n]*\n){0,2}[^"\n]*<(html|table)[\s>]`) && has("<tr") && (has("<td") || has("<th"))
		// In a document the first element holds others, or has only attributes.
		opensElement = matches(prolog+`<[\pL_][^<>]*(>\s*<[\pL_!?]|=[^<>]*/>)`) && (has("</") || has("/>"))
	)
	switch {
	case !declared && (!opensHTML && !opensTable && !opensElement || isDelimited(text)):
		return Kind{}, false
	case has("urn:schemas-microsoft-com:office:spreadsheet") && matches(`<(ss:)?workbook[\s>]`):
		return spreadsheetML, true
	case has("<office:document"):
		return flatODS, true
	case matches(prolog + `<(!doctype html|html[\s>])`):
		return html, true
	case matches(prolog+`<(table|form|head|body|title)[\s>]`) && !matches(`</?(t[dh]|col|colgroup|caption|meta|style|script|input|div)[\s>/]`) && opensElement:
		return xml, true // whose root merely has the name of a tag
	case matches(prolog + htmlTag), !has("<?xml") && !has("<![cdata[") && (has("<html") || matches(`<t[dh][\s>]`)):
		return html, true
	}
	return xml, true
}

// isDelimited reports whether text begins like a table of several columns:
// nine rows in ten have as many fields as the header.
func isDelimited(text []byte) bool {
	return slices.ContainsFunc(strings.Split(delimited.Common, ""), func(delimiter string) bool {
		r := delimited.NewReader(bytes.NewReader(text), delimited.CSV(delimiter))
		header, err := r.Read()
		if err != nil || len(header.Fields) < 2 {
			return false
		}
		width := len(header.Fields)
		// Rows of markup may hold a comma each, but it falls within their elements.
		cutsElement := slices.ContainsFunc(header.Fields, leavesTagOpen)
		alike, unlike := 0, 0
		for row, err := r.Read(); err == nil; row, err = r.Read() {
			isMarkup := cutsElement && bytes.Contains(row.Raw, []byte("</"))
			if len(row.Fields) == width && !isMarkup {
				alike++
			} else if len(row.Fields) > 0 {
				unlike++
			}
		}
		return alike > 0 && alike >= 9*(unlike-1) // the last row may be cut short
	})
}

func leavesTagOpen(name rows.Value) bool {
	return bytes.Count(name.Data, []byte("<")) != 2*bytes.Count(name.Data, []byte("</"))
}
