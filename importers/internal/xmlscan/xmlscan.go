// Package xmlscan reads XML as a stream, in bounded memory.
//
// Unlike encoding/xml it allocates nothing for a token, which decides the speed
// of a sheet with millions of cells. It knows names by their local part alone,
// and refuses entities, so that nothing can expand or be fetched.
package xmlscan

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"
)

const (
	maxToken = 4 << 20
	maxDepth = 256
	maxName  = 1024
	maxAttrs = 1024
)

// Token is the kind of a piece of a document.
type Token int

// An empty element is a Start and an End. Done follows the document, or an error.
const (
	Done Token = iota
	Start
	End
	Text
)

// Scanner walks through one document. It holds its first error for [Scanner.Err].
type Scanner struct {
	in  *bufio.Scanner
	err error

	names  []byte // of the open elements, end to end
	starts []int  // where each begins in names
	rooted bool   // the root element has begun
	empty  bool   // the last tag was <name/>, and its End is due

	wrappers []int // the places, from 1, of the open AlternateContent and Fallback elements
	choice   int   // that of the Choice that is passed over, or 0

	start, end int64 // the offsets of the last token
	comments   int

	isDocument bool // and not a part of a workbook
	inDoctype  bool

	name  []byte
	attrs []attribute
	text  []byte
}

type attribute struct{ whole, name, value []byte } // whole is name with its prefix

// New returns a Scanner of a workbook's part, in UTF-8.
func New(r io.Reader) *Scanner {
	in := bufio.NewScanner(r)
	in.Buffer(make([]byte, 64<<10), maxToken)
	in.Split(split)
	return &Scanner{in: in}
}

// Err returns the first error.
func (s *Scanner) Err() error { return s.err }

// Fail ends the scan with err, unless err is nil or the scan has failed before.
func (s *Scanner) Fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// Depth returns the number of open elements.
func (s *Scanner) Depth() int { return len(s.starts) - len(s.wrappers) }

// Name returns the local name of the last Start. Like Attr and Text, it is
// valid until the Scanner moves.
func (s *Scanner) Name() []byte { return s.name }

// Text returns the characters of the last Text.
func (s *Scanner) Text() []byte { return s.text }

// Attr returns the last Start's first attribute with that local name, or nil.
func (s *Scanner) Attr(name string) []byte {
	for _, a := range s.attrs {
		if string(a.name) != name {
			continue
		}
		if !slices.ContainsFunc(a.value, func(c byte) bool { return c == '&' || c == '\r' || c >= utf8.RuneSelf }) {
			return a.value
		}
		value, err := s.unescape(nil, a.value)
		s.Fail(err)
		return value
	}
	return nil
}

// Next moves to the next token.
func (s *Scanner) Next() Token {
	for {
		t := s.next()
		plain := s.isDocument || len(s.wrappers) == 0 && string(s.name) != alternateContent // as nearly every token is
		if plain || t == Done || !s.isHidden(t) {
			return t
		}
	}
}

func (s *Scanner) next() Token {
	if s.empty && s.err == nil {
		s.empty = false
		return s.pop()
	}
	for s.err == nil && s.in.Scan() {
		s.start = s.end
		s.end += int64(len(s.in.Bytes()))
		t := s.parse(s.in.Bytes())
		if t != Done && s.err == nil {
			return t
		}
	}
	if s.err == nil {
		s.start = s.end
	}
	if errors.Is(s.in.Err(), bufio.ErrTooLong) {
		s.Fail(fmt.Errorf("the XML has a tag or text beyond the limit of %d MiB", maxToken>>20))
	}
	s.Fail(s.in.Err())
	if len(s.starts) > 0 || !s.rooted {
		s.Fail(errCutShort)
	}
	return Done
}

// Within moves to the next Start, however deep, inside the element that is open
// at depth. It returns false at that element's end; depth 0 is the document.
func (s *Scanner) Within(depth int) bool {
	for s.Depth() >= depth {
		switch s.Next() {
		case Start:
			return true
		case Done:
			return false
		}
	}
	return false
}

// Child is like Within, but passes over all except the element's own children.
func (s *Scanner) Child(depth int) bool {
	for s.Within(depth) {
		if s.Depth() == depth+1 {
			return true
		}
	}
	return false
}

// Skip moves to the end of the innermost open element.
func (s *Scanner) Skip() {
	for depth := s.Depth(); s.Depth() >= depth; {
		if s.Next() == Done {
			return
		}
	}
}

// AppendText moves like Skip, and adds the text that it passes to dst.
func (s *Scanner) AppendText(dst []byte) []byte {
	for depth := s.Depth(); s.Depth() >= depth; {
		switch s.Next() {
		case Text:
			dst = append(dst, s.text...)
			if len(dst) > maxToken {
				s.Fail(fmt.Errorf("the XML has a text beyond the limit of %d MiB", maxToken>>20))
			}
		case Done:
			return dst
		}
	}
	return dst
}

func (s *Scanner) pop() Token {
	last := len(s.starts) - 1
	s.names = s.names[:s.starts[last]]
	s.starts = s.starts[:last]
	return End
}
