package importers

import (
	"bytes"
	"errors"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/record/charset"
)

// surveyText settles the encoding of a text that is not UTF-16, from all of its lines.
func (in *input) surveyText(bom int) (t text, err error) {
	c := census{}
	if err := c.take(in.section()); err != nil {
		return t, err
	}
	t.bom = bom
	switch other := charset.Detect(c.invalid.sample).Encoding; {
	case c.invalid.lines == 0 && bom > 0:
		t.encoding, err = in.useEncoding(charset.UTF8)
	case c.invalid.lines == 0:
		t.encoding, err = in.detectEncoding(c.valid.sample)
	case bom == 0 && !c.hasUTF8(other):
		t.encoding, err = in.detectEncoding(c.invalid.sample)
	case isChinese(other, c.invalid.sample):
		err = in.errMixed(&c, other)
	default:
		t.encoding, err = in.useEncoding(charset.UTF8)
	}
	t.ready = c.invalid.lines == 0 && t.encoding == charset.UTF8
	return t, err
}

func (in *input) errMixed(c *census, other *charset.Encoding) error {
	encoding, rest, first := other, charset.UTF8, func(line []byte) bool { return !utf8.Valid(line) }
	if c.valid.lines > 0 && c.invalid.first < c.valid.first {
		encoding, rest = rest, encoding
		first = func(line []byte) bool { return utf8.Valid(line) && isSurelyUTF8(line) }
	}
	e := in.errorf("the file mixes encodings: it begins in %s, but this line is in %s", rest.Name(), encoding.Name())
	b := blocks{src: in.section(), encoding: charset.UTF8}
	for found := []byte(nil); found == nil; {
		block, err := b.next()
		if err != nil {
			break
		}
		var n int64
		found, n = firstLine(block, first)
		e.Line += n
	}
	return e.WithHint("Convert the lines to one encoding, or pass --encoding %s to read them all as that.", rest.Name())
}

// A census sorts the lines that are not ASCII by whether they are valid UTF-8.
type census struct {
	valid, invalid lineSet
	lines          int64
}

type lineSet struct {
	lines  int64  // valid ones are no longer all counted once the sample is full
	first  int64  // the place of the first, comparable with other places
	sample []byte // the first ones
}

func (s *lineSet) add(line []byte, place int64) {
	if s.lines++; s.lines == 1 {
		s.first = place
	}
	if len(s.sample) < blockBytes {
		s.sample = append(s.sample, bytes.ReplaceAll(line, []byte{0}, nil)...) // they would suggest UTF-16
	}
}

func (c *census) take(r io.Reader) error {
	for b := (blocks{src: r, encoding: charset.UTF8}); ; {
		block, err := b.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if len(c.valid.sample) < blockBytes && isASCII(block) || len(c.valid.sample) >= blockBytes && isUTF8(block) {
			continue
		}
		for line := range lines(block) {
			if c.lines++; !utf8.Valid(line) {
				c.invalid.add(line, c.lines)
			} else if !isASCII(line) {
				c.valid.add(line, c.lines)
			}
		}
	}
}

// hasUTF8 reports whether the valid lines are truly UTF-8, and not short lines
// in the other encoding that are valid by chance.
func (c *census) hasUTF8(other *charset.Encoding) bool {
	if !isSurelyUTF8(c.valid.sample) {
		return false
	}
	const chance = 50 // less than one line in this many is valid by chance
	sure, _ := firstLine(c.valid.sample, func(line []byte) bool {
		return longChars(line) > 3 || longChars(line) > 1 && charset.Strays(other.Decode(nil, line)) != nil
	})
	return sure != nil || c.valid.lines*chance > c.invalid.lines
}

func isSurelyUTF8(sample []byte) bool {
	guess := charset.Detect(sample)
	return guess.Encoding == charset.UTF8 && guess.Rival == nil && !guess.ASCII
}

// isChinese reports whether sample, read in e, is Chinese text rather than a few stray bytes.
func isChinese(e *charset.Encoding, sample []byte) bool {
	if e == charset.UTF8 {
		return false
	}
	decoded, han := e.Decode(nil, sample), 0
	for _, c := range string(decoded) {
		if unicode.Is(unicode.Han, c) {
			han++
		}
	}
	return han >= 2 && 10*len(charset.Strays(decoded)) < han
}

// longChars counts the characters of three or four bytes in valid UTF-8.
func longChars(s []byte) (n int) {
	for _, b := range s {
		if b >= 0xE0 {
			n++
		}
	}
	return n
}
