package foreign

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/delimited"
)

// Web servers give all of these the extension .xls.
var (
	html          = Kind{"HTML", resave + orFromCSV}
	mhtml         = Kind{"a web page in one file (MHTML)", resave}
	spreadsheetML = Kind{"an Excel 2003 workbook in XML (SpreadsheetML)", resave}
	flatODS       = Kind{"an OpenDocument file in flat XML", resave}
	xml           = Kind{"XML", convert + orFromCSV}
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
		return mhtml, true
	}
	const htmlTag = `<(html|head|body|meta|link|style|script|title|table|div|form|center|font|span|h[1-6]|p|br|tr)[\s>/]`
	var (
		declared  = matches(`^<(\?xml|\?mso-|!doctype |!--)`)
		opensHTML = matches(`^(<!--(?s:.*?)-->\s*)*` + htmlTag)
		// A page may have a few words before its table.
		opensTable = matches(`^([^"\n]*\n){0,2}[^"\n]*<(html|table)[\s>]`) && has("<tr") && (has("<td") || has("<th"))
		// In a document the first element holds others, or has only attributes.
		opensElement = matches(`^<[\pL_][^<>]*(>\s*<[\pL_!?]|=[^<>]*/>)`) && (has("</") || has("/>"))
	)
	switch {
	case !declared && (!opensHTML && !opensTable && !opensElement || isDelimited(text)):
		return Kind{}, false
	case has("urn:schemas-microsoft-com:office:spreadsheet") && matches(`<(ss:)?workbook[\s>]`):
		return spreadsheetML, true
	case has("<office:document"):
		return flatODS, true
	case opensHTML || has("<!doctype html") || has("<html") || has("<td"):
		return html, true
	}
	return xml, true
}

// isDelimited reports whether text begins like a table of several columns,
// whose names leave no tag open.
func isDelimited(text []byte) bool {
	return slices.ContainsFunc(strings.Split(delimited.Common, ""), func(delimiter string) bool {
		r := delimited.NewReader(bytes.NewReader(text), delimited.CSV(delimiter))
		header, err := r.Read()
		if err != nil || len(header.Fields) < 2 {
			return false
		}
		width := len(header.Fields)
		closesTags := bytes.Contains(header.Raw, []byte("</"))
		for _, name := range header.Fields {
			opened := bytes.Count(name.Data, []byte("<"))
			closed := bytes.Count(name.Data, []byte("</"))
			if opened != bytes.Count(name.Data, []byte(">")) || closesTags && opened != 2*closed {
				return false
			}
		}
		row, err := r.Read()
		return err == nil && len(row.Fields) == width
	})
}
