package tree

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"

	"github.com/zizu-records/zizu/record/rows"
)

// maxLine is the limit on a line of JSON Lines.
const maxLine = 64 << 20

// jsonParser reads RFC 8259. It is ours because encoding/json replaces lone
// surrogates and stray bytes without a word. Where the meaning is plain it takes
// what programs write beyond the standard: control characters in a string, NaN and Infinity.
type jsonParser struct {
	lexer
	visitor visitor
	items   [maxDepth + 1]item // by depth, so that their memory is used again
}

func walkJSON(r io.Reader, v visitor) error {
	p := &jsonParser{lexer: lexer{src: r, buf: make([]byte, 64<<10)}, visitor: v}
	return p.values()
}

// hasLines reports whether a text has an object on each line, as the first two tell.
func hasLines(r io.Reader) bool {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, 1<<20)
	p := new(jsonParser)
	begun, whole := 0, 0
	for begun < 2 && lines.Scan() {
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 {
			continue
		}
		if line[0] != '{' {
			return false
		}
		begun++
		if p.line(line, 0, ignorer{}) == nil {
			whole++
		}
	}
	return begun == 2 && whole > 0
}

// walkLines is walkJSON for a text that can be taken up again after a broken line.
func walkLines(r io.Reader, v visitor) error {
	var start, next int64
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 64<<10), maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		n, line, err := bufio.ScanLines(data, atEOF)
		next += int64(n)
		return n, line, err
	})
	p := new(jsonParser)
	for ; lines.Scan(); start = next {
		line := lines.Bytes()
		// A trial run keeps the first half of a broken line from adding columns.
		err := p.line(line, start, ignorer{})
		if err != nil {
			err = v.broken(err, start, start+int64(len(line)))
		} else {
			err = p.line(line, start, v)
		}
		if err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return &syntaxError{start, fmt.Errorf("the line is longer than %d MiB, which is the limit", maxLine>>20)}
	}
	return lines.Err()
}

type ignorer struct{}

func (ignorer) leaf(*item) error                 { return nil }
func (ignorer) open(*item) error                 { return nil }
func (ignorer) close(int64) error                { return nil }
func (ignorer) broken(error, int64, int64) error { return nil }

// line shows v the values in a line, which begins at the offset start.
func (p *jsonParser) line(line []byte, start int64, v visitor) error {
	p.lexer = lexer{rest: line, end: start + int64(len(line))}
	p.visitor = v
	return p.values()
}

// values reads those at the top, up to the end of the text.
func (p *jsonParser) values() error {
	for p.skipPadding() {
		if err := p.entry(0); err != nil {
			return err
		}
	}
	return nil
}

func (p *jsonParser) entry(depth int) error {
	it := &p.items[depth]
	it.name = it.name[:0]
	it.role = entry
	return p.value(depth)
}

// value reads the item at depth, which has its name and role already.
func (p *jsonParser) value(depth int) error {
	it := &p.items[depth]
	first := p.peek()
	it.start = p.offset()
	it.isArray = first == '['
	switch {
	case first != '{' && first != '[':
		if err := p.scalar(it); err != nil {
			return err
		}
		return p.visitor.leaf(it)
	case depth == maxDepth:
		return &syntaxError{it.start, fmt.Errorf("the JSON is nested more than %d deep, which is the limit", maxDepth)}
	case it.role == field && p.skipPrefix(blobStart):
		return p.blob(depth)
	}
	p.skip(1)
	if err := p.visitor.open(it); err != nil {
		return err
	}
	if it.isArray {
		return p.inside(depth+1, ']', p.entry)
	}
	return p.inside(depth+1, '}', p.field)
}

// inside reads the items of an array or an object, and its closing bracket.
func (p *jsonParser) inside(depth int, bracket byte, read func(depth int) error) error {
	if p.peek() != bracket {
		if err := read(depth); err != nil {
			return err
		}
	}
	return p.others(depth, bracket, read)
}

// others is inside, once the first item has been read.
func (p *jsonParser) others(depth int, bracket byte, read func(depth int) error) error {
	for p.accept(',') {
		if err := read(depth); err != nil {
			return err
		}
	}
	if !p.accept(bracket) {
		return p.unexpected("a comma or " + string(bracket))
	}
	return p.visitor.close(p.offset())
}

func (p *jsonParser) field(depth int) (err error) {
	it := &p.items[depth]
	it.role = field
	if !p.accept('"') {
		return p.unexpected("a key in double quotes")
	}
	if it.name, err = p.appendString(it.name[:0]); err != nil {
		return err
	}
	if !p.accept(':') {
		return p.unexpected("a colon")
	}
	return p.value(depth)
}

func (p *jsonParser) scalar(it *item) (err error) {
	it.isInText = false
	if p.accept('"') {
		it.value.Kind = rows.Text
		it.value.Data, err = p.appendString(it.value.Data[:0])
	} else {
		err = p.literal(it)
	}
	it.end = p.offset()
	return err
}

// Package exporters writes a BLOB as {"base64":"AP8="}.
const (
	blobKey   = "base64"
	blobStart = `{"` + blobKey + `":"`
)

// blob reads on after blobStart. What follows may yet make it an ordinary object.
func (p *jsonParser) blob(depth int) (err error) {
	it, inner := &p.items[depth], &p.items[depth+1]
	*inner = item{name: append(inner.name[:0], blobKey...), start: it.start}
	if inner.value.Data, err = p.appendString(nil); err != nil {
		return err
	}
	data, err := base64.StdEncoding.Strict().AppendDecode(it.value.Data[:0], inner.value.Data)
	if err == nil && p.accept('}') {
		it.value = rows.Value{Kind: rows.Blob, Data: data}
		it.isInText = false
		it.end = p.offset()
		return p.visitor.leaf(it)
	}
	if err := p.visitor.open(it); err != nil {
		return err
	}
	if err := p.visitor.leaf(inner); err != nil {
		return err
	}
	return p.others(depth+1, '}', p.field)
}
