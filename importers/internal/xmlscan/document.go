package xmlscan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// This file has what a document of its own needs, beyond the parts of a workbook.

// NewDocument returns a Scanner of decoded text, whose marks for stray bytes it
// passes on. The text may have a DOCTYPE, which is never fetched, and several roots.
func NewDocument(r io.Reader) *Scanner {
	s := New(r)
	s.isDocument = true
	return s
}

// Span returns the offsets of the last token's start and end. After an error, start is its place.
func (s *Scanner) Span() (start, end int64) { return s.start, s.end }

// Comments returns how many have been passed over.
func (s *Scanner) Comments() int { return s.comments }

// AttrCount returns how many attributes the last Start has, other than those that declare a prefix.
func (s *Scanner) AttrCount() int { return len(s.attrs) }

// AttrName returns the prefix and the local name of the last Start's attribute i.
func (s *Scanner) AttrName(i int) (prefix, local []byte) {
	a := s.attrs[i]
	prefix = a.whole[:len(a.whole)-len(a.name)]
	return bytes.TrimSuffix(prefix, []byte(":")), a.name
}

// AppendAttr adds the value of attribute i to dst. As XML prescribes, a tab or
// a line end in it is a space, unless it is written as a reference.
func (s *Scanner) AppendAttr(dst []byte, i int) []byte {
	value := s.attrs[i].value
	if bytes.ContainsAny(value, "\t\r\n") {
		value = appendLines(nil, value)
		value = bytes.ReplaceAll(value, []byte("\n"), []byte(" "))
		value = bytes.ReplaceAll(value, []byte("\t"), []byte(" "))
	}
	dst, err := s.unescape(dst, value)
	s.Fail(err)
	return dst
}

// checkDeclaration passes over a piece of a DOCTYPE, unless it would change the content.
func (s *Scanner) checkDeclaration(token []byte) {
	has := func(word string) bool { return bytes.Contains(token, []byte(word)) }
	s.inDoctype = s.inDoctype || bytes.HasPrefix(token, []byte("<!DOCTYPE"))
	switch {
	case !s.inDoctype:
		s.Fail(malformed(token))
	case has("<!ENTITY"):
		s.Fail(errors.New("its DOCTYPE declares an entity, and entities are never expanded or fetched"))
	case has("<!ATTLIST") && bytes.ContainsAny(token, `"'`):
		s.Fail(errors.New("its DOCTYPE gives an attribute a default value, which is not supported"))
	}
}

// checkOutside refuses text that is in no element, and so would be lost.
func (s *Scanner) checkOutside(text []byte) {
	padding := " \t\r\n\x00\x1A\uFEFF"
	if s.inDoctype {
		padding += "]>"
	}
	loose := bytes.TrimLeft(text, padding)
	if s.isDocument && len(loose) > 0 {
		s.start += int64(len(text) - len(loose))
		s.Fail(fmt.Errorf("the XML has text outside its root element: %.40q", loose))
	}
}
