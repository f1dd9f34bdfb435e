package workbook

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/numfmt"
	"github.com/zizu-records/zizu/importers/internal/xmlscan"
	"github.com/zizu-records/zizu/record/rows"
)

// A link leads from one part to another.
type link struct{ kind, target string }

type links map[string]link // by their ids

func readLinks(p *parts, from string) (links, error) {
	dir, base := path.Split(from)
	found := links{}
	err := p.each(dir+"_rels/"+base+".rels", func(x *xmlscan.Scanner) {
		if string(x.Name()) != "Relationship" {
			return
		}
		target := string(x.Attr("Target"))
		if !strings.HasPrefix(target, "/") {
			target = path.Join(dir, target)
		}
		found[string(x.Attr("Id"))] = link{path.Base(string(x.Attr("Type"))), target}
		if len(found) > 2*maxSheets {
			x.Fail(errSheets)
		}
	})
	return found, err
}

// find returns the part of a kind that a workbook has at most one of, or "".
func (l links) find(kind string) string {
	for _, link := range l {
		if link.kind == kind {
			return link.target
		}
	}
	return ""
}

// hasSheetBeyond reports whether a link that is not among ids leads to a worksheet.
func (l links) hasSheetBeyond(ids []string) bool {
	for id, link := range l {
		if link.kind == "worksheet" && !slices.Contains(ids, id) {
			return true
		}
	}
	return false
}

// findOrUsual also finds a part that its writer put in the usual place and forgot to link.
func (l links) findOrUsual(kind string, p *parts) string {
	target := l.find(kind)
	if usual := "xl/" + kind + ".xml"; target == "" && p.has(usual) {
		return usual
	}
	return target
}

func (b *Book) openXLSX(p *parts) error {
	top, err := readLinks(p, "")
	if err != nil {
		return err
	}
	main := top.find("officeDocument")
	if path.Ext(main) == ".bin" {
		return rows.Errorf(rows.ErrData, "binary Excel workbooks (.xlsb) are not supported").WithHint("Save it as .xlsx.")
	}
	linked, err := readLinks(p, main)
	if err != nil {
		return err
	}
	e := newExcel(b.memory)
	if err := e.readStyles(p, linked.findOrUsual("styles", p)); err != nil {
		return err
	}
	if err := e.readStrings(p, linked.findOrUsual("sharedStrings", p)); err != nil {
		return err
	}
	b.Application = application(p, top.find("extended-properties"))
	return e.readSheets(p, main, linked, b)
}

func (e *excel) readSheets(p *parts, main string, linked links, book *Book) error {
	var names, ids []string
	err := p.each(main, func(x *xmlscan.Scanner) {
		switch string(x.Name()) {
		case "document", "presentation":
			x.Fail(errors.New("the file is an Office document, but not a workbook"))
		case "workbookPr":
			if flag := string(x.Attr("date1904")); flag == "1" || flag == "true" {
				e.epoch = numfmt.Excel1904
			}
		case "sheet":
			names = append(names, string(unescapeUnits(x.Attr("name"), 0)))
			ids = append(ids, string(x.Attr("id")))
			if len(names) > maxSheets {
				x.Fail(errSheets)
			}
		}
	})
	if err != nil {
		return err
	}
	allNamed := !linked.hasSheetBeyond(ids)
	for i, name := range names {
		link := linked[ids[i]]
		switch {
		case slices.Contains([]string{"chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet"}, link.kind):
			continue
		case ids[i] == "" && allNamed: // a macro module of Excel 5, which has no cells
			continue
		case link.kind == "" && link.target == "":
			return fmt.Errorf("the workbook does not say which of its parts is the sheet %q", name)
		}
		f, err := p.claim(link.target)
		if err != nil {
			return err
		}
		s := &Sheet{Name: name}
		s.read = func(g *grid) error { return (&xlsxSheet{excel: e, x: scan(f), grid: g, width: &s.Width}).read() }
		book.add(s)
	}
	return nil
}

func application(p *parts, part string) (name string) {
	// The cells do not depend on this part, so it may be missing or damaged.
	_ = p.each(part, func(x *xmlscan.Scanner) {
		if string(x.Name()) == "Application" {
			name = string(x.AppendText(nil))
		}
	})
	return name
}

func (e *excel) readStyles(p *parts, part string) error {
	if part == "" {
		return nil
	}
	fonts := 0
	return p.each(part, func(x *xmlscan.Scanner) {
		switch string(x.Name()) {
		case "font":
			fonts++
		case "charset":
			if fonts == 1 {
				e.region = regionOfCharset(integer(x.Attr("val"), 0))
			}
		case "dxfs", "cellStyleXfs": // they have numFmt and xf elements too, which no cell names
			x.Skip()
		case "numFmt":
			e.codes[integer(x.Attr("numFmtId"), 0)] = string(x.Attr("formatCode"))
		case "xf":
			e.styles = append(e.styles, integer(x.Attr("numFmtId"), 0))
		}
		if len(e.styles)+len(e.codes) > maxStyles {
			x.Fail(errStyles)
		}
	})
}

func (e *excel) readStrings(p *parts, part string) error {
	if !p.has(part) { // then a cell that needs one says so
		return nil
	}
	var text []byte
	return p.each(part, func(x *xmlscan.Scanner) {
		if string(x.Name()) == "si" {
			text = appendRichText(text[:0], x)
			x.Fail(e.memory.spend(int64(len(text))+stringOverhead, 1))
			e.strings = append(e.strings, string(text))
		}
	})
}
