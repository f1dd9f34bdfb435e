package tree

import (
	"bytes"
	"io"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/xmlscan"
	"github.com/zizu-records/zizu/record/rows"
)

// looseText names the text that stands between elements.
const looseText = "#text"

type xmlParser struct {
	*xmlscan.Scanner
	visitor visitor
	items   [maxDepth + 1]item // by depth, so that their memory is used again
}

func walkXML(r io.Reader, v visitor) (comments int, err error) {
	p := &xmlParser{Scanner: xmlscan.NewDocument(r), visitor: v}
	for p.Next() == xmlscan.Start {
		if err := p.element(0); err != nil {
			return 0, err
		}
	}
	return p.Comments(), p.fault()
}

func (p *xmlParser) fault() error {
	if p.Err() == nil {
		return nil
	}
	start, _ := p.Span()
	return &syntaxError{start, p.Err()}
}

// element reads the one that has just begun. It is a leaf until another begins inside it.
func (p *xmlParser) element(depth int) error {
	it := &p.items[depth]
	p.begin(it)
	isLeaf := true
	for {
		switch p.Next() {
		case xmlscan.Text:
			it.value.Data = append(it.value.Data, p.Text()...)
			if len(it.value.Data) > maxText {
				return errTooLong(it.start)
			}
		case xmlscan.Start:
			if err := p.child(depth, isLeaf); err != nil {
				return err
			}
			isLeaf = false
		case xmlscan.End:
			return p.end(it, isLeaf)
		case xmlscan.Done:
			return p.fault()
		}
	}
}

func (p *xmlParser) child(depth int, isFirst bool) error {
	parent := &p.items[depth]
	if isFirst {
		if err := p.visitor.open(parent); err != nil {
			return err
		}
	}
	if err := p.flushText(parent); err != nil {
		return err
	}
	return p.element(depth + 1)
}

func (p *xmlParser) end(it *item, isLeaf bool) error {
	_, it.end = p.Span()
	if isLeaf {
		if len(it.value.Data) > 0 {
			it.value.Kind = rows.Text // though it claims to be nil
		}
		return p.visitor.leaf(it)
	}
	if err := p.flushText(it); err != nil {
		return err
	}
	return p.visitor.close(it.end)
}

// flushText shows the text that has gathered among an element's children, unless it only indents them.
func (p *xmlParser) flushText(parent *item) error {
	text := parent.value.Data
	parent.value.Data = text[:0]
	if isBlank(text) {
		return nil
	}
	start, _ := p.Span()
	return p.visitor.leaf(&item{name: []byte(looseText), value: rows.Value{Data: text}, start: start, end: start})
}

func isBlank(text []byte) bool {
	return !slices.ContainsFunc(text, func(c byte) bool { return c != ' ' && c != '\n' && c != '\t' && c != '\r' })
}

// begin copies the start tag, which the scanner is about to forget.
func (p *xmlParser) begin(it *item) {
	it.start, _ = p.Span()
	it.name = append(it.name[:0], p.Name()...)
	it.value = rows.Value{Data: it.value.Data[:0]}
	it.attrs = it.attrs[:0]
	for i := range p.AttrCount() {
		prefix, name := p.AttrName(i)
		switch {
		case string(name) == "xmlns":
		case len(prefix) > 0 && string(name) == "nil":
			if isTrue(p.AppendAttr(nil, i)) {
				it.value.Kind = rows.Null
			}
		case string(prefix) == "xsi" && isAboutSchema(name, p.AppendAttr(nil, i)):
		default:
			it.attrs = slices.Grow(it.attrs, 1)[:len(it.attrs)+1]
			a := &it.attrs[len(it.attrs)-1]
			a.name = append(a.name[:0], name...)
			a.value = p.AppendAttr(a.value[:0], i)
		}
	}
	// Database tools write <field name="tel"> for <tel>.
	if len(it.attrs) == 1 && isField(it.name) && bytes.EqualFold(it.attrs[0].name, []byte("name")) {
		it.name = append(it.name[:0], it.attrs[0].value...)
		it.attrs = it.attrs[:0]
	}
}

// isAboutSchema reports whether an attribute with the prefix xsi is no data. A type of the
// document's own is data: it may be all that tells one kind of record from another.
func isAboutSchema(name, value []byte) bool {
	return string(name) != "type" || bytes.HasPrefix(value, []byte("xs:")) || bytes.HasPrefix(value, []byte("xsd:"))
}

func isTrue(value []byte) bool { return string(value) == "true" || string(value) == "1" }

func isField(name []byte) bool {
	return slices.ContainsFunc([]string{"field", "column", "col"}, func(word string) bool { return bytes.EqualFold(name, []byte(word)) })
}
