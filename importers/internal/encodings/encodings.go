// Package encodings works out which encoding an input is in. It builds on
// charset.Detect, which judges one sample, and tells the user nothing itself.
package encodings

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Finding is the encoding to read an input in, and what speaks against it.
type Finding struct {
	Encoding *charset.Encoding
	BOM      int  // the size of the byte order mark
	Valid    bool // the input is known to be valid UTF-8, which needs no decoding

	Doubt *rows.Error // deserves a warning
	Note  string      // on user-defined characters, which a char map would explain
}

// OfSample finds the encoding of some lines of text. It fails if two are about
// as likely, unless the likelier is UTF-8 and the sample is valid in it, or one
// is EUC-TW, in which a word or two of any Chinese file may make sense.
func OfSample(sample []byte) (Finding, error) {
	guess := charset.Detect(sample)
	best, rival := guess.Encoding, guess.Rival
	if u, ok := findUnreadable(best, sample); ok {
		return Finding{Encoding: best, Doubt: u.doubt("it is read as " + best.Name())}, nil
	}
	if rival == nil {
		return Finding{Encoding: best, Note: noteUserDefined(best, sample)}, nil
	}
	doubt := rows.Errorf(rows.ErrData, "the encoding is in doubt: %s", contrast(sample, best, rival))
	isUTF8 := best == charset.UTF8 && utf8.Valid(sample) // which is what we write ourselves
	if !isUTF8 && best != charset.EUCTW && rival != charset.EUCTW {
		return Finding{}, doubt.WithHint("Pass --encoding %s or --encoding %s.", best.Name(), rival.Name())
	}
	return Finding{Encoding: best, Doubt: doubt.WithHint("It is read as %s unless you pass --encoding %s.", best.Name(), rival.Name())}, nil
}

// contrast shows the first line of sample that differs between two encodings.
func contrast(sample []byte, a, b *charset.Encoding) string {
	line, _ := textio.FirstLine(sample, func(line []byte) bool {
		return !bytes.Equal(a.Decode(nil, line), b.Decode(nil, line))
	})
	if extendsASCII(a) && extendsASCII(b) { // a long start in ASCII would fill the excerpts
		const lead = 10
		ascii := slices.IndexFunc(line, func(b byte) bool { return b >= utf8.RuneSelf })
		line = line[max(0, ascii-lead):]
	}
	return fmt.Sprintf("the text reads %s in %s, and %s in %s",
		wording.Excerpt(a.Decode(nil, line)), a.Name(), wording.Excerpt(b.Decode(nil, line)), b.Name())
}

// noteUserDefined speaks up when e is only the least bad of the encodings that are detected.
func noteUserDefined(e *charset.Encoding, sample []byte) string {
	if e == charset.UTF8 {
		return ""
	}
	decoded := e.Decode(nil, sample)
	private := charset.PrivateUse(decoded)
	if private <= 10 || 5*private <= longChars(decoded) {
		return ""
	}
	return fmt.Sprintf("much of the text is user-defined characters in %s; it may be in big5-hkscs, or in an encoding that cannot be read", e.Name())
}

// OfHead is charset.Detect for the start of a text. UTF-16 shows its zero bytes
// in the first line; if they come later, in valid UTF-8, they are part of a value.
func OfHead(head []byte) charset.Guess {
	guess := charset.Detect(head)
	first, rest, _ := bytes.Cut(head, []byte("\n"))
	if guess.Encoding.Unit() == 2 && len(rest) > 1 && bytes.IndexByte(first, 0) < 0 && utf8.Valid(head) {
		return charset.Guess{Encoding: charset.UTF8}
	}
	return guess
}

// OfText finds the encoding of an input that is all text, and begins with head.
// Unless the head settles it, every line counts.
func OfText(text *io.SectionReader, head []byte) (Finding, error) {
	guess := OfHead(head)
	if !extendsASCII(guess.Encoding) || guess.BOM > 0 && guess.Encoding != charset.UTF8 {
		return Finding{Encoding: guess.Encoding, BOM: guess.BOM}, nil
	}
	var s Survey
	if err := s.addText(io.NewSectionReader(text, int64(guess.BOM), text.Size())); err != nil {
		return Finding{}, err
	}
	found, err := s.ofLines(text, guess.BOM > 0)
	found.BOM = guess.BOM
	found.Valid = s.invalid.count == 0 && found.Encoding == charset.UTF8
	return found, err
}

// IsEBCDIC reports whether a text that begins with head is in an IBM host code.
func IsEBCDIC(head []byte) bool { return charset.Detect(head).Encoding == charset.CP937 }

func extendsASCII(e *charset.Encoding) bool { return e.Unit() == 1 && e != charset.CP937 }

func fromStart(text *io.SectionReader) io.Reader { return io.NewSectionReader(text, 0, text.Size()) }
