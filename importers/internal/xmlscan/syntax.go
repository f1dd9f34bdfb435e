package xmlscan

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"
)

var errCutShort = errors.New("the XML is cut short")

func malformed(near []byte) error { return fmt.Errorf("the XML is malformed near %.40q", near) }

const cdataOpen, cdataClose = "<![CDATA[", "]]>"

// split cuts a document into markup and the text between.
func split(data []byte, atEOF bool) (int, []byte, error) {
	n := tokenSize(data)
	switch {
	case n > 0:
		return n, data[:n], nil
	case !atEOF || len(data) == 0:
		return 0, nil, nil
	case data[0] == '<':
		return 0, nil, errCutShort
	}
	return len(data), data, nil
}

// tokenSize returns no positive number if data ends inside its first token.
func tokenSize(data []byte) int {
	if len(data) < 2 || data[0] != '<' {
		return bytes.IndexByte(data, '<')
	}
	if data[1] == '!' || data[1] == '?' {
		for _, pair := range [...][2]string{{"<?", "?>"}, {"<!--", "-->"}, {cdataOpen, cdataClose}} {
			if body, ok := bytes.CutPrefix(data, []byte(pair[0])); ok {
				if _, rest, ok := bytes.Cut(body, []byte(pair[1])); ok {
					return len(data) - len(rest)
				}
				return 0
			}
		}
	}
	var quote byte
	for i, c := range data {
		switch {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			return i + 1
		}
	}
	return 0
}

// parse returns Done for a token that means nothing, such as a comment.
func (s *Scanner) parse(token []byte) Token {
	switch {
	case token[0] != '<':
		if len(s.starts) == 0 {
			s.checkOutside(token)
			return Done
		}
		s.text, s.err = s.unescape(s.text[:0], token)
		return Text
	case token[1] == '/':
		name := bytes.TrimRight(token[2:len(token)-1], " \t\r\n")
		if len(s.starts) > 0 && bytes.Equal(name, s.names[s.starts[len(s.starts)-1]:]) {
			return s.pop()
		}
	case token[1] == '?':
		return Done
	case bytes.HasPrefix(token, []byte("<!--")):
		s.comments++
		return Done
	case bytes.HasPrefix(token, []byte(cdataOpen)):
		s.text = appendLines(s.text[:0], token[len(cdataOpen):len(token)-len(cdataClose)])
		if len(s.starts) > 0 && (s.isDocument || utf8.Valid(s.text)) {
			return Text
		}
	case token[1] == '!' && s.isDocument && len(s.starts) == 0:
		s.checkDeclaration(token)
		return Done
	case token[1] != '!' && s.parseTag(token[1:len(token)-1]):
		return Start
	}
	s.Fail(malformed(token))
	return Done
}

// parseTag takes what stands between < and >, and reports whether it is well formed.
func (s *Scanner) parseTag(tag []byte) bool {
	tag, s.empty = bytes.CutSuffix(tag, []byte("/"))
	s.attrs = s.attrs[:0]
	name, local, tag := cutName(tag)
	if len(s.starts) == maxDepth {
		s.Fail(fmt.Errorf("the XML is nested more than %d deep, which is the limit", maxDepth))
	}
	if len(name) == 0 || s.err != nil || len(name) > maxName || s.rooted && len(s.starts) == 0 && !s.isDocument {
		return false
	}
	s.name = local
	s.rooted = true
	s.inDoctype = false
	s.starts = append(s.starts, len(s.names))
	s.names = append(s.names, name...)
	for tag = skipSpace(tag); len(tag) > 0; tag = skipSpace(tag) {
		name, local, tag = cutName(tag)
		tag = skipSpace(tag)
		if len(name) == 0 || len(tag) == 0 || tag[0] != '=' {
			return false
		}
		tag = skipSpace(tag[1:])
		if len(tag) == 0 || tag[0] != '"' && tag[0] != '\'' {
			return false
		}
		size := bytes.IndexByte(tag[1:], tag[0])
		if size < 0 || len(s.attrs) == maxAttrs {
			return false
		}
		if !bytes.HasPrefix(name, []byte("xmlns:")) {
			s.attrs = append(s.attrs, attribute{name, local, tag[1 : 1+size]})
		}
		tag = tag[size+2:]
	}
	return true
}

func cutName(s []byte) (name, local, rest []byte) {
	prefix := 0
	for i, c := range s {
		switch {
		case c > '>':
		case c == ':':
			prefix = i + 1
		case c < '-' || c == '/' || c > '9':
			return s[:i], s[prefix:i], s[i:]
		}
	}
	return s, s[prefix:], nil
}

func skipSpace(s []byte) []byte {
	for len(s) > 0 && s[0] <= ' ' {
		s = s[1:]
	}
	return s
}

// unescape adds text to dst with its references resolved.
func (s *Scanner) unescape(dst, text []byte) ([]byte, error) {
	if !s.isDocument && !utf8.Valid(text) {
		return dst, fmt.Errorf("the XML is not UTF-8 near %.40q", text)
	}
	return appendResolved(dst, text)
}

func appendResolved(dst, s []byte) ([]byte, error) {
	for {
		i := bytes.IndexByte(s, '&')
		if i < 0 {
			return appendLines(dst, s), nil
		}
		name, rest, closed := bytes.Cut(s[i+1:], []byte(";"))
		c := reference(name)
		if !closed || !utf8.ValidRune(c) {
			return dst, malformed(s[i:])
		}
		dst = utf8.AppendRune(appendLines(dst, s[:i]), c)
		s = rest
	}
}

// reference returns the character that &name; stands for, or -1.
func reference(name []byte) rune {
	switch string(name) {
	case "amp":
		return '&'
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	digits, ok := bytes.CutPrefix(name, []byte("#"))
	base := 10
	if hex, isHex := bytes.CutPrefix(digits, []byte("x")); isHex {
		digits = hex
		base = 16
	}
	if n, err := strconv.ParseUint(string(digits), base, 21); ok && err == nil {
		return rune(n)
	}
	return -1
}

// appendLines turns every literal line end into LF, as XML prescribes.
func appendLines(dst, s []byte) []byte {
	for {
		i := bytes.IndexByte(s, '\r')
		if i < 0 {
			return append(dst, s...)
		}
		dst = append(append(dst, s[:i]...), '\n')
		s = bytes.TrimPrefix(s[i+1:], []byte("\n"))
	}
}
