package workbook

import (
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/numfmt"
	"github.com/zizu-records/zizu/importers/internal/xmlscan"
)

// odsStyles restates OpenDocument's data styles as Excel's format codes, so that
// one rule serves both.
type odsStyles struct {
	epoch   numfmt.Epoch
	cells   map[string]cellStyle
	codes   map[string]string // by the names of data styles
	formats map[string]numfmt.Format
}

type cellStyle struct{ parent, data string }

const maxCodeBytes = 255 // as in Excel

func newODSStyles() *odsStyles {
	return &odsStyles{cells: map[string]cellStyle{}, codes: map[string]string{}, formats: map[string]numfmt.Format{}}
}

// read takes note of the element that x is at, if it bears on formats.
func (s *odsStyles) read(x *xmlscan.Scanner) {
	switch string(x.Name()) {
	case "null-date":
		if string(x.Attr("date-value")) == "1904-01-01" {
			s.epoch = numfmt.Excel1904
		}
	case "style":
		if string(x.Attr("family")) == "table-cell" {
			s.cells[string(x.Attr("name"))] = cellStyle{string(x.Attr("parent-style-name")), string(x.Attr("data-style-name"))}
		}
	case "number-style", "date-style", "time-style", "text-style":
		name := string(x.Attr("name"))
		s.codes[name] = s.readCode(x)
	}
	if len(s.cells)+len(s.codes) > maxStyles {
		x.Fail(errStyles)
	}
}

func (s *odsStyles) format(style string) numfmt.Format {
	const maxAncestors = 16 // ends a cycle
	cell := s.cells[style]
	for i := 0; cell.data == "" && cell.parent != "" && i < maxAncestors; i++ {
		cell = s.cells[cell.parent]
	}
	return cached(s.formats, cell.data, func() numfmt.Format { return numfmt.Parse(s.codes[cell.data]) })
}

func (s *odsStyles) readCode(x *xmlscan.Scanner) string {
	var alternatives, code string
	if string(x.Attr("truncate-on-overflow")) == "false" {
		code = "[h]"
	}
	for depth := x.Depth(); x.Child(depth); {
		if string(x.Name()) == "map" {
			condition := strings.NewReplacer("value()", "", "!=", "<>").Replace(string(x.Attr("condition")))
			if condition == ">0" || condition == ">=0" { // the other sections only change the looks
				condition = ""
			}
			alternatives += "[" + condition + "]" + s.codes[string(x.Attr("apply-style-name"))] + ";"
		} else {
			code += codeOf(x)
		}
		if len(alternatives)+len(code) > maxCodeBytes {
			return ""
		}
	}
	return alternatives + code
}

// codeOf returns the notation for one part of a data style.
func codeOf(x *xmlscan.Scanner) string {
	width := 1
	if string(x.Attr("style")) == "long" {
		width = 2
	}
	roc := string(x.Attr("calendar")) == "ROC"
	switch name := string(x.Name()); {
	case name == "text":
		return quoted(x.AppendText(nil))
	case name == "number":
		return digitsCode(x)
	case name == "year" && roc:
		return strings.Repeat("e", width)
	case name == "era" && roc:
		return strings.Repeat("g", width+1)
	case name == "year", name == "month", name == "day", name == "hours", name == "minutes", name == "seconds":
		return strings.Repeat(name[:1], width)
	case name == "day-of-week", name == "am-pm", name == "scientific-number", name == "fraction":
		return "?"
	}
	return ""
}

func digitsCode(x *xmlscan.Scanner) string {
	if factor := string(x.Attr("display-factor")); string(x.Attr("grouping")) == "true" || factor != "" && factor != "1" {
		return "#,##0" // an amount, and so no identifier
	}
	zeros := min(integer(x.Attr("min-integer-digits"), 0), maxCodeBytes)
	places := slices.Repeat([]string{"0"}, max(zeros, 0)) // from the right
	for depth := x.Depth(); x.Child(depth); {
		position := integer(x.Attr("position"), -1)
		if string(x.Name()) != "embedded-text" || position < 0 || position > maxCodeBytes {
			continue
		}
		for len(places) <= position {
			places = append(places, "#")
		}
		places[position] = places[position][:1] + quoted(x.AppendText(nil))
	}
	if len(places) == 0 {
		return "#"
	}
	slices.Reverse(places)
	return strings.Join(places, "")
}

func quoted(text []byte) string {
	return `"` + strings.ReplaceAll(string(text), `"`, `"\""`) + `"`
}
