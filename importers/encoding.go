package importers

import (
	"bytes"
	"errors"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// useEncoding returns the encoding to read with: that of --encoding, or else e,
// with any char map. It records the choice in the report.
func (in *input) useEncoding(e *charset.Encoding) (_ *charset.Encoding, err error) {
	if in.opt.Encoding != "" {
		if e, err = charset.Lookup(in.opt.Encoding); err != nil {
			return nil, err
		}
	}
	in.report.Encoding = e.Name()
	in.flag("--encoding", e.Name())
	if in.opt.CharMap == nil {
		return e, nil
	}
	return e.WithCharMap(in.opt.CharMap)
}

// detectEncoding is useEncoding for the encoding that sample appears to be in.
// It fails if that is in doubt.
func (in *input) detectEncoding(sample []byte) (*charset.Encoding, error) {
	if in.opt.Encoding != "" {
		return in.useEncoding(nil)
	}
	guess := charset.Detect(sample)
	if guess.Rival == nil {
		return in.useEncoding(guess.Encoding)
	}
	a, b := guess.Encoding, guess.Rival
	line, _ := firstLine(sample, func(line []byte) bool { return !bytes.Equal(a.Decode(nil, line), b.Decode(nil, line)) })
	return nil, rows.Errorf(rows.ErrData, "the encoding is in doubt: the text reads %s in %s, and %s in %s",
		excerpt(a.Decode(nil, line)), a.Name(), excerpt(b.Decode(nil, line)), b.Name()).
		WithHint("Pass --encoding %s or --encoding %s.", a.Name(), b.Name())
}

// text describes an input that is all text.
type text struct {
	encoding *charset.Encoding
	bom      int  // the size of the byte order mark
	ready    bool // it is valid UTF-8, and decoding would change nothing
}

// detectText is detectEncoding for an input that is all text. It reads the whole of it.
func (in *input) detectText() (t text, err error) {
	guess := charset.Detect(in.head)
	t.bom = guess.BOM
	switch {
	case in.opt.Encoding != "":
		err = in.obeyEncoding(guess)
		t.encoding = guess.Encoding
	case guess.Encoding.Unit() == 2 || guess.BOM > 0 && guess.Encoding != charset.UTF8:
		t.encoding = guess.Encoding
	default:
		return in.surveyText(guess.BOM)
	}
	if err == nil {
		t.encoding, err = in.useEncoding(t.encoding)
	}
	return t, err
}

// obeyEncoding weighs --encoding against a byte order mark.
func (in *input) obeyEncoding(guess charset.Guess) error {
	given, err := charset.Lookup(in.opt.Encoding)
	switch {
	case err != nil || guess.BOM == 0 || given == guess.Encoding:
		return err
	case given.Unit() == 2 && guess.Encoding.Unit() == 2:
		in.opt.Encoding = guess.Encoding.Name()
		return nil
	}
	return in.warn("byte order marks", in.errorf("it is marked as %s, but is read as %s because of --encoding",
		guess.Encoding.Name(), given.Name()))
}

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
		first = func(line []byte) bool { return longChars(line) > 1 && utf8.Valid(line) }
	}
	e := in.errorf("the file mixes encodings: this line is in %s, and earlier ones are in %s", encoding.Name(), rest.Name())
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
		s.sample = append(s.sample, line...)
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
	if guess := charset.Detect(c.valid.sample); guess.ASCII || guess.Encoding != charset.UTF8 || guess.Rival != nil {
		return false
	}
	const chance = 50 // less than one line in this many is valid by chance
	sure, _ := firstLine(c.valid.sample, func(line []byte) bool {
		return longChars(line) > 3 || longChars(line) > 1 && charset.Strays(other.Decode(nil, line)) != nil
	})
	return sure != nil || c.valid.lines*chance > c.invalid.lines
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

// excerpt quotes the start of text for a message.
func excerpt(text []byte) string { return `"` + shorten(bytes.TrimSpace(text), 40) + `"` }

// shorten returns up to n characters of text, made printable.
func shorten(text []byte, n int) string {
	end := 0
	for ; n > 0 && end < len(text); n-- {
		_, size := chars.Next(text[end:])
		end += size
	}
	if end < len(text) {
		return charset.Printable(text[:end]) + "…"
	}
	return charset.Printable(text)
}
