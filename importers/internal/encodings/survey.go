package encodings

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// sampleBytes is how much text of each kind a survey keeps.
const sampleBytes = 64 << 10

// A Survey sorts the lines or values that are not ASCII by whether they are
// valid UTF-8. Judging each kind apart tells UTF-8 with a few bad bytes from a
// mixture of encodings, and from Big5 with a few lines that are valid by chance.
// The zero Survey is empty.
type Survey struct {
	valid, invalid lineSet
	seen           int64
}

type lineSet struct {
	count  int64  // valid lines are no longer all counted once the sample is full
	first  int64  // the place of the first among those seen
	sample []byte // the first ones
}

func (s *lineSet) full() bool { return len(s.sample) >= sampleBytes }

func (s *lineSet) add(line []byte, place int64) {
	s.count++
	if s.count == 1 {
		s.first = place
	}
	if !s.full() {
		s.sample = append(s.sample, bytes.ReplaceAll(line, []byte{0}, nil)...) // they would suggest UTF-16
	}
}

func (s *Survey) addLine(line []byte) {
	s.seen++
	if !utf8.Valid(line) {
		s.invalid.add(line, s.seen)
	} else if !textio.IsASCII(line) {
		s.valid.add(line, s.seen)
	}
}

func (s *Survey) addText(r io.Reader) error {
	blocks := textio.NewBlocks(r, charset.UTF8)
	for {
		block, err := blocks.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if s.learnsNothingFrom(block) {
			continue
		}
		for line := range textio.Lines(block) {
			s.addLine(line)
		}
	}
}

func (s *Survey) learnsNothingFrom(block []byte) bool {
	if s.valid.full() {
		return textio.IsUTF8(block)
	}
	return textio.IsASCII(block)
}

// AddValue adds one value of a database.
func (s *Survey) AddValue(value []byte) {
	if !textio.IsASCII(value) {
		s.addLine(slices.Concat(value, []byte("\n")))
	}
}

// Full reports whether there are enough values to judge by.
func (s *Survey) Full() bool { return s.valid.full() || s.invalid.full() }

// OfValues takes the values for UTF-8, as a database does, unless they are
// plainly Chinese in another encoding.
func (s *Survey) OfValues() (Finding, error) {
	other := charset.Detect(s.invalid.sample).Encoding
	if other.Unit() == 1 && isChinese(other, s.invalid.sample) && !s.hasUTF8(other) {
		return OfSample(s.invalid.sample)
	}
	return Finding{Encoding: charset.UTF8}, nil
}

// Sample returns the lines or values that tell the most: those that are not
// valid UTF-8, unless they are only faults among valid ones.
func (s *Survey) Sample() []byte {
	if s.invalid.count == 0 || s.hasUTF8(charset.Detect(s.invalid.sample).Encoding) {
		return s.valid.sample
	}
	return s.invalid.sample
}

// ofLines judges the survey of text, which may be marked as UTF-8.
func (s *Survey) ofLines(text *io.SectionReader, marked bool) (Finding, error) {
	other, mixed := s.mixture(marked)
	switch {
	case mixed && s.valid.count == 0:
		return Finding{}, errLikelier(charset.UTF8, "its byte order mark", other, s.invalid.sample)
	case mixed:
		return Finding{}, s.errMixed(text, other)
	case marked:
		return Finding{Encoding: charset.UTF8}, nil
	case s.invalid.count == 0:
		return OfSample(s.valid.sample)
	case !s.hasUTF8(other):
		return OfSample(s.invalid.sample)
	}
	return Finding{Encoding: charset.UTF8}, nil
}

// mixture returns the encoding of the lines that are not UTF-8, and whether
// they are Chinese in a text that is UTF-8 elsewhere, or is marked as such.
func (s *Survey) mixture(marked bool) (other *charset.Encoding, mixed bool) {
	other = charset.Detect(s.invalid.sample).Encoding
	return other, s.invalid.count > 0 && (marked || s.hasUTF8(other)) && isChinese(other, s.invalid.sample)
}

// errMixed names the first line of text that is not in the encoding that it begins in.
func (s *Survey) errMixed(text *io.SectionReader, other *charset.Encoding) *rows.Error {
	earlier, later := charset.UTF8, other
	isLater := func(line []byte) bool { return !utf8.Valid(line) }
	if s.valid.count > 0 && s.invalid.first < s.valid.first {
		earlier, later = later, earlier
		isLater = func(line []byte) bool { return utf8.Valid(line) && isSurelyUTF8(line) }
	}
	e := rows.Errorf(rows.ErrData, "the file mixes encodings: it begins in %s, but this line is in %s", earlier.Name(), later.Name())
	e.Line = lineNumber(fromStart(text), isLater)
	return e.WithHint("Convert the lines to one encoding, or pass --encoding %s to read them all as that.", earlier.Name())
}

// lineNumber returns the number of the first line that matches, or else of the last that can be read.
func lineNumber(r io.Reader, match func(line []byte) bool) (number int64) {
	blocks := textio.NewBlocks(r, charset.UTF8)
	for {
		block, err := blocks.Next()
		if err != nil {
			return number
		}
		found, n := textio.FirstLine(block, match)
		number += n
		if found != nil {
			return number
		}
	}
}

// hasUTF8 reports whether the valid lines are truly UTF-8, and not short lines
// in the other encoding that are valid by chance.
func (s *Survey) hasUTF8(other *charset.Encoding) bool {
	const chance = 50 // less than one line in this many is valid by chance
	return isSurelyUTF8(s.valid.sample) && (s.hasLongUTF8(other) || s.valid.count*chance > s.invalid.count)
}

// hasLongUTF8 reports whether some valid line has too much UTF-8 to be in the other encoding.
func (s *Survey) hasLongUTF8(other *charset.Encoding) bool {
	line, _ := textio.FirstLine(s.valid.sample, func(line []byte) bool {
		long := longChars(line)
		return long > 3 || long > 1 && charset.Strays(other.Decode(nil, line)) != nil
	})
	return line != nil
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
	decoded := e.Decode(nil, sample)
	han := 0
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
