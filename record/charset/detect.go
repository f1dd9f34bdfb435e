package charset

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"
)

// Guess is the result of [Detect].
type Guess struct {
	Encoding *Encoding // the likeliest, never nil
	Rival    *Encoding // one nearly as likely that gives other text; nil if there is no doubt
	BOM      int       // the size of the byte order mark that the sample begins with
	ASCII    bool      // the sample is plain ASCII, and says nothing about the rest of its file
}

const (
	maxEvidence = 32 << 10 // bytes of distinct words that are weighed
	utf16Sample = 2 << 10
	doubtBits   = 5 // a reading must be 2⁵ times as likely as the next
)

// Detect tells which of UTF-8, UTF-16, cp950, GB18030, EUC-TW, cp937 and Windows-1252
// a sample is in. The sample may have any size and may end within a character.
//
// It decodes the sample in each, and takes the one whose text is the least
// surprising in a table of names and addresses. A stray byte is only one more
// surprise, so a few of them do not change the verdict. Any text in EBCDIC is
// taken for cp937.
func Detect(sample []byte) Guess {
	for _, e := range [...]*Encoding{UTF8, UTF16LE, UTF16BE, GB18030} {
		if bom := byteOrderMarks[e.id]; bytes.HasPrefix(sample, []byte(bom)) {
			return Guess{Encoding: e, BOM: len(bom)}
		}
	}
	if isHostText(sample) {
		return Guess{Encoding: CP937}
	}
	guess := Guess{Encoding: UTF8}
	words := distinctWords(sample)
	if guess.ASCII = len(words) == 0; !guess.ASCII && !plainlyUTF8(words) {
		guess = likeliest(words, UTF8, CP950, GB18030, Windows1252)
		guess = orEUCTW(guess, words)
	}
	// Any table in UTF-16 has zero bytes, in its line ends if nowhere else.
	if head := sample[:min(len(sample), utf16Sample)]; bytes.IndexByte(head, 0) >= 0 {
		if wide := likeliest(head, guess.Encoding, UTF16LE, UTF16BE); wide.Encoding.Unit() == 2 {
			return wide
		}
	}
	return guess
}

var byteOrderMarks = [...]string{idUTF8: "\xEF\xBB\xBF", idUTF16LE: "\xFF\xFE", idUTF16BE: "\xFE\xFF", idGB18030: "\x84\x31\x95\x33"}

// distinctWords returns the stretches of sample that are not ASCII, each with its
// neighbouring bytes and on a line of its own. Each counts once: a value that is
// repeated in every row is no better evidence than it was in the first.
func distinctWords(sample []byte) []byte {
	var words []byte
	seen := map[string]bool{}
	for i := 0; i < len(sample) && len(words) < maxEvidence; i++ {
		if sample[i] < utf8.RuneSelf {
			continue
		}
		start := i // a character's later bytes may be ASCII, from the digits up
		i++
		for i < len(sample) && i-start < maxEvidence && max(sample[i-1], sample[i]) >= utf8.RuneSelf && sample[i] >= '0' {
			i++
		}
		if word := sample[start:i]; !seen[string(word)] {
			seen[string(word)] = true
			words = append(append(words, sample[max(start-1, 0):min(i+1, len(sample))]...), '\n')
		}
	}
	return words
}

// plainlyUTF8 spares the usual file the building of tables. Two-byte sequences
// prove nothing, as they are Big5 too, but a run of longer ones is no accident.
func plainlyUTF8(words []byte) bool {
	long := 0
	for _, b := range words {
		if b >= 0xE0 {
			long++
		}
	}
	return long >= 4 && utf8.Valid(words)
}

// orEUCTW weighs the guess among the other encodings against EUC-TW. That is rare, so
// it must be the clear winner to settle a doubt between two others.
func orEUCTW(guess Guess, words []byte) Guess {
	if !mayBeEUCTW(words) {
		return guess
	}
	second := likeliest(words, guess.Encoding, EUCTW)
	isClear := second.Rival == nil
	if isClear && second.Encoding == EUCTW || !isClear && guess.Rival == nil {
		return second
	}
	return guess
}

// mayBeEUCTW spares most files the building of its table. All its bytes are high ones,
// and its Chinese begins at C4, whereas Big5's and GB 2312's most usual lie below that.
func mayBeEUCTW(words []byte) bool {
	const firstUnused, firstChinese = 0xAC, 0xC4
	var fitting, others int
	for i := 0; i+1 < len(words); i++ {
		lead, trail := words[i], words[i+1]
		switch {
		case lead < utf8.RuneSelf:
			continue
		case trail < eucFirst:
			others++
			continue
		case lead == eucPlaneShift:
			fitting++
			i += 2
		case lead < eucFirst || firstUnused <= lead && lead < firstChinese:
			others++
		default:
			fitting++
		}
		i++
	}
	return fitting > 2*others
}

// priorBits is the surprise of meeting each encoding at all.
var priorBits = [...]int{idUTF8: 0, idCP950: 4, idGB18030: 7, idWindows1252: 7, idUTF16LE: 8, idUTF16BE: 10, idEUCTW: 9}

func likeliest(sample []byte, candidates ...*Encoding) Guess {
	type reading struct {
		encoding *Encoding
		text     []byte
		bits     int
	}
	readings := make([]reading, len(candidates))
	for i, e := range candidates {
		text := e.Decode(nil, sample)
		readings[i] = reading{e, text, priorBits[e.id] + surprise(text, e)}
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(a.bits, b.bits) })
	best, next := readings[0], readings[1]
	if next.bits-best.bits < doubtBits && !bytes.Equal(best.text, next.text) {
		return Guess{Encoding: best.encoding, Rival: next.encoding}
	}
	return Guess{Encoding: best.encoding}
}
