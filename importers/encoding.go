package importers

import (
	"bytes"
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
	return in.withCharMap(e)
}

// withCharMap blames the map for its faults, and not the input.
func (in *input) withCharMap(e *charset.Encoding) (*charset.Encoding, error) {
	e, err := e.WithCharMap(in.opt.CharMap)
	return e, rows.InFile("--char-map", err)
}

// detectEncoding is useEncoding for the encoding that sample appears to be in.
// It fails if that is in doubt, unless the sample is valid UTF-8.
func (in *input) detectEncoding(sample []byte) (*charset.Encoding, error) {
	if in.opt.Encoding != "" {
		return in.useEncoding(nil)
	}
	guess := charset.Detect(sample)
	a, b := guess.Encoding, guess.Rival
	if b == nil {
		in.suspectOtherEncoding(a, sample)
		return in.useEncoding(a)
	}
	line, _ := firstLine(sample, func(line []byte) bool { return !bytes.Equal(a.Decode(nil, line), b.Decode(nil, line)) })
	doubt := rows.Errorf(rows.ErrData, "the encoding is in doubt: the text reads %s in %s, and %s in %s",
		excerpt(a.Decode(nil, line)), a.Name(), excerpt(b.Decode(nil, line)), b.Name()).
		WithHint("Pass --encoding %s or --encoding %s.", a.Name(), b.Name())
	if a != charset.UTF8 || !utf8.Valid(sample) {
		return nil, doubt
	}
	// Valid UTF-8 is the likelier reading, and what we write ourselves.
	if err := in.warn("doubtful encodings", doubt.WithHint("It is read as utf-8 unless you pass --encoding %s.", b.Name())); err != nil {
		return nil, err
	}
	return in.useEncoding(a)
}

// suspectOtherEncoding speaks up when e is only the least bad of the encodings that are detected.
func (in *input) suspectOtherEncoding(e *charset.Encoding, sample []byte) {
	if e == charset.UTF8 || in.opt.CharMap != nil {
		return
	}
	decoded := e.Decode(nil, sample)
	if n := charset.PrivateUse(decoded); n > 10 && 5*n > longChars(decoded) {
		in.note("much of the text is user-defined characters in %s; it may be in big5-hkscs, or in an encoding that cannot be read", e.Name())
	}
}

// text describes an input that is all text.
type text struct {
	encoding *charset.Encoding
	bom      int  // the size of the byte order mark
	ready    bool // it is valid UTF-8, and decoding would change nothing
}

// detectText is detectEncoding for an input that is all text. It reads the whole of it.
func (in *input) detectText() (t text, err error) {
	guess := guessHead(in.head)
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

// guessHead is charset.Detect for the start of a text. UTF-16 shows its zero bytes
// in the first line; if they come later, in valid UTF-8, they are part of a value.
func guessHead(head []byte) charset.Guess {
	guess := charset.Detect(head)
	first, rest, _ := bytes.Cut(head, []byte("\n"))
	if guess.Encoding.Unit() == 2 && len(rest) > 1 && bytes.IndexByte(first, 0) < 0 && utf8.Valid(head) {
		return charset.Guess{Encoding: charset.UTF8}
	}
	return guess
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
