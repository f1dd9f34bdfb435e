package encodings

import (
	"bytes"
	"cmp"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Flag is the claimant of an encoding that the user gave.
const Flag = "--encoding"

// Check tests a claim about the encoding against some lines of text. The
// claimant, such as [Flag] or "its .cpg file", begins the doubt that it
// returns. The claimed encoding has no char map. The doubt is nil
// unless another reading is clearly better.
func Check(claimed *charset.Encoding, claimant string, sample []byte) *rows.Error {
	guess := charset.Detect(sample)
	if guess.ASCII || guess.Encoding.Unit() != 1 || claimed.Unit() != 1 {
		return nil
	}
	if u, ok := findUnreadable(guess.Encoding, sample); ok {
		return u.doubt(claimant + " says " + claimed.Name())
	}
	if sameFamily(guess.Encoding, claimed) || sameFamily(guess.Rival, claimed) || !readsBetter(guess.Encoding, claimed, sample) {
		return nil
	}
	return errLikelier(claimed, claimant, guess.Encoding, sample)
}

func errLikelier(claimed *charset.Encoding, claimant string, likelier *charset.Encoding, sample []byte) *rows.Error {
	return rows.Errorf(rows.ErrData, "%s says %s, but %s is likelier: %s",
		claimant, claimed.Name(), likelier.Name(), contrast(sample, claimed, likelier)).
		WithHint("If it is, pass --encoding %s.", likelier.Name())
}

// sameFamily reports whether detection, which knows only one Big5, cannot tell the two apart.
func sameFamily(detected, claimed *charset.Encoding) bool {
	return detected == claimed || detected == charset.CP950 && claimed == charset.Big5HKSCS
}

// readsBetter asks for more than detection does, since whoever made the claim
// may know better: the likelier text must be plainly good, and the claimed worse.
func readsBetter(likelier, claimed *charset.Encoding, sample []byte) bool {
	const (
		goodShare    = 0.7
		fewChars     = 3 // fewer can be common in one encoding by chance, and rare in the right one
		fewLongChars = 4 // a run of them is never valid UTF-8 by chance
	)
	if likelier == charset.UTF8 && utf8.Valid(sample) && longChars(sample) >= fewLongChars {
		return true
	}
	good := likelier.Decode(nil, sample)
	bad := claimed.Decode(nil, sample)
	goodness, distinct := commonShare(good)
	badness, _ := commonShare(bad)
	hasEvidence := distinct >= fewChars || claimed == charset.Windows1252 || len(charset.Strays(bad)) > len(charset.Strays(good))
	isWorse := badness < goodness || badness == goodness && likelier == charset.UTF8 // é is a common character in Big5 too
	return hasEvidence && goodness >= goodShare && isWorse
}

// commonShare returns how much of what is not ASCII in text is in everyday use,
// and how many distinct characters that is.
func commonShare(text []byte) (share float64, distinct int) {
	counts := map[rune]int{}
	for _, c := range string(text) {
		if c >= utf8.RuneSelf {
			counts[c]++
		}
	}
	all, common := 0, 0
	for c, n := range counts {
		all += n
		if isCommon(c) {
			common += n
			distinct++
		}
	}
	return float64(common) / float64(max(all, 1)), distinct
}

// isCommon takes in accented letters, Chinese punctuation, and the first levels of Big5 and GB 2312.
func isCommon(c rune) bool {
	if !unicode.Is(unicode.Han, c) {
		return 0xC0 <= c && c <= 0xFF || 0x3000 <= c && c <= 0x301F || 0xFF01 <= c && c <= 0xFF5E
	}
	big5 := pairOf(charset.CP950, c)
	gb := pairOf(charset.GB18030, c)
	return 0xA440 <= big5 && big5 <= 0xC67E || 0xB0A1 <= gb && gb <= 0xD7F9 && gb&0xFF >= 0xA1
}

// pairOf returns the two bytes of c in e, or 0.
func pairOf(e *charset.Encoding, c rune) int {
	code, err := e.Encode(nil, utf8.AppendRune(nil, c))
	if err != nil || len(code) != 2 {
		return 0
	}
	return int(code[0])<<8 | int(code[1])
}

// AsGiven tests the encoding that --encoding names against an input that is all
// text, and begins with head. It is overruled only on the byte order of UTF-16.
func AsGiven(given *charset.Encoding, text *io.SectionReader, head []byte) (Finding, error) {
	guess := OfHead(head)
	found := Finding{Encoding: given, BOM: guess.BOM}
	switch {
	case guess.BOM > 0 && given.Unit() == 2 && guess.Encoding.Unit() == 2:
		found.Encoding = guess.Encoding
	case guess.BOM > 0 && !sameFamily(guess.Encoding, given):
		found.Doubt = rows.Errorf(rows.ErrData, "it is marked as %s, but is read as %s because of --encoding",
			guess.Encoding.Name(), given.Name())
	case guess.Encoding == charset.CP937 && given != charset.CP937:
		found.Doubt = errLikelier(given, Flag, charset.CP937, head)
	case given == charset.CP937:
		if guess.Encoding != given && isPlainText(guess.Encoding, head) && !isPlainText(given, head) {
			found.Doubt = errLikelier(given, Flag, guess.Encoding, head)
		}
	case given.Unit() == 2 || guess.Encoding.Unit() == 2:
		if hasCleanLines(guess.Encoding, head) && !hasCleanLines(given, head) {
			detected, _ := OfText(text, head) // if the whole text leaves a doubt, the head must do
			found.Doubt = errLikelier(given, Flag, cmp.Or(detected.Encoding, guess.Encoding), head)
		}
	default:
		var s Survey
		if err := s.addText(fromStart(text)); err != nil {
			return Finding{}, err
		}
		found.Valid = s.invalid.count == 0 && given == charset.UTF8
		found.Doubt = s.check(given, text, guess.BOM > 0)
	}
	return found, nil
}

// check is [Check] for the survey of text, which may be marked as UTF-8.
func (s *Survey) check(given *charset.Encoding, text *io.SectionReader, marked bool) *rows.Error {
	other, mixed := s.mixture(marked)
	switch {
	case !mixed:
		return Check(given, Flag, s.Sample())
	case marked || given == charset.UTF8 || s.hasLongUTF8(other):
		return s.errMixed(text, other).WithHint("All lines are read as %s. Convert them to one encoding.", given.Name())
	}
	// A short value that is valid UTF-8 by chance may fill many lines.
	return Check(given, Flag, s.invalid.sample)
}

// isPlainText reports whether head, read in e, has hardly a stray byte or a control character.
func isPlainText(e *charset.Encoding, head []byte) bool {
	const rare = 50
	odd := 0
	for _, c := range string(e.Decode(nil, head)) {
		if c == utf8.RuneError || unicode.IsControl(c) && !unicode.IsSpace(c) {
			odd++
		}
	}
	return rare*odd <= len(head)
}

// hasCleanLines tells UTF-16 from the rest, and its byte orders apart: read
// wrongly, the text has zero bytes or has no line ends.
func hasCleanLines(e *charset.Encoding, head []byte) bool {
	text := e.Decode(nil, head)
	return bytes.ContainsAny(text, "\r\n") && bytes.IndexByte(text, 0) < 0
}
