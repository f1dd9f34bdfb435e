package charset

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/rows"
)

// charMap says which character each code stands for. A Big5 code is held as the
// code point that it decodes to, so one map serves every encoding.
type charMap struct {
	chars  map[rune]rune   // by code
	codes  map[rune][]rune // by character, in the order of the file
	lowest rune            // of the codes: most text lies below and needs no look-up

	replaced *atomic.Int64 // see [Encoding.Counting]
}

// WithCharMap returns e with the char map whose file has the given content.
//
// Each line pairs a code with a character, written as itself or as a code point.
// The code is one of Big5 (FA40), of cp937 with its shifts (0EC2410F), of EUC-TW in
// four bytes (8EACA1A1), or a code point (U+F0000). Commas, tabs or spaces part the two,
// and anything after them is a remark, as is a line that begins with #. A line whose
// character is an empty cell, as in "U+E000,,a remark", is not filled in yet, and
// maps nothing.
//
// Decoding replaces each code by its character. Encoding writes the character if
// e has it, and otherwise the first of its codes that e has.
func (e *Encoding) WithCharMap(content []byte) (*Encoding, error) {
	guess := Detect(content)
	text := string(guess.Encoding.Decode(nil, content[guess.BOM:]))
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	m := &charMap{chars: map[rune]rune{}, codes: map[rune][]rune{}, lowest: chars.Limit}
	big5 := tableOf(idCP950)
	if e.id == idHKSCS {
		big5 = tableOf(idHKSCS)
	}
	entries := 0
	for i, line := range strings.Split(text, "\n") {
		fields := strings.FieldsFunc(line, func(c rune) bool { return strings.ContainsRune(" \t,;=\"", c) })
		if len(fields) == 0 || fields[0][0] == '#' {
			continue
		}
		entries++
		code, c := parsePair(fields, big5)
		isHeader := entries == 1 && len(fields) > 1 && code == notText && c == notText
		isUnfilled := code != notText && c == notText && secondCellIsEmpty(line, fields[0])
		if isHeader || isUnfilled {
			continue
		}
		if err := cmp.Or(checkSaved(fields), e.checkPair(fields[0], big5), m.add(code, c, line)); err != nil {
			err.Line = int64(i + 1)
			return nil, err
		}
	}
	return &Encoding{id: e.id, variant: e.variant, charMap: m}, nil
}

// Counting returns e, which adds to n each replacement that its char map makes in
// [Encoding.Decode] or [Encoding.Encode]. With a nil n, the result counts nothing.
func (e *Encoding) Counting(n *atomic.Int64) *Encoding {
	if e.charMap == nil {
		return e
	}
	m := *e.charMap
	m.replaced = n
	return &Encoding{id: e.id, variant: e.variant, charMap: &m}
}

func (m *charMap) count() {
	if m.replaced != nil {
		m.replaced.Add(1)
	}
}

// parsePair reads the code and the character of a line. Either may be notText.
func parsePair(fields []string, big5 *table) (code, c rune) {
	if len(fields) == 1 {
		return parseCode(fields[0], big5), notText
	}
	if reversed(fields[0], fields[1], big5) {
		return notText, parseChar(fields[1])
	}
	return parseCode(fields[0], big5), parseChar(fields[1])
}

// secondCellIsEmpty reports whether the first field of a line is followed by a
// delimiter, and then by the same again or by the line's end.
func secondCellIsEmpty(line, first string) bool {
	_, rest, _ := strings.Cut(line, first)
	rest = strings.TrimLeft(rest, `" `)
	if rest == "" || strings.IndexByte(",;\t", rest[0]) < 0 {
		return false
	}
	cell, _, _ := strings.Cut(rest[1:], rest[:1])
	cell = strings.Trim(cell, " ")
	return cell == "" || cell == `""`
}

// checkSaved refuses a question mark in a map that zizu chars began, which is known
// by its third cell. Excel writes one for each character that Big5 lacks when it
// saves plain CSV, and those are the very characters that a map is for.
func checkSaved(fields []string) *rows.Error {
	if len(fields) < 3 || fields[1] != "?" || fields[2] != chars.PrivateUse && fields[2] != chars.Unmappable {
		return nil
	}
	return rows.Errorf(rows.ErrOption, `the character for %s is "?", so it was probably lost when the map was saved`, Printable([]byte(fields[0]))).
		WithHint(`Enter it again, and save the map as "CSV UTF-8". For a true question mark, write U+003F.`)
}

// checkPair refuses four hex digits that are both a user-defined code of e and a
// code of Big5. Taken for the wrong one, they would change an everyday character.
func (e *Encoding) checkPair(field string, big5 *table) *rows.Error {
	code, err := strconv.ParseUint(trimHex(field), 16, 16)
	if err != nil || e.id != idCP937 || !isPrivate(tableOf(idCP937).chars[code]) {
		return nil //nolint:nilerr // it is then no such pair
	}
	hint := fmt.Sprintf("For the code of cp937, write it with its shifts: 0E%04X0F.", code)
	if c := big5.chars[code]; c != 0 {
		hint += fmt.Sprintf(" For that of Big5, write %U.", c)
	}
	return rows.Errorf(rows.ErrOption, "%04X is a user-defined code of cp937, but four hex digits mean a code of Big5", code).
		WithHint("%s", hint)
}

func trimHex(field string) string { return strings.TrimPrefix(strings.ToLower(field), "0x") }

func (m *charMap) add(code, c rune, line string) *rows.Error {
	if code < utf8.RuneSelf || c == notText {
		return rows.Errorf(rows.ErrOption, `"%s" is not a code and a character`, Printable([]byte(line))).
			WithHint("A line of --char-map reads FA40,堃 or U+F0000,堃 or FA40,U+5803.")
	}
	if old, ok := m.chars[code]; ok && old != c {
		return rows.Errorf(rows.ErrOption, "one code stands for both %#U and %#U", old, c).
			WithHint("Keep one of the two lines in --char-map.")
	}
	m.chars[code] = c
	m.codes[c] = append(m.codes[c], code)
	m.lowest = min(m.lowest, code)
	return nil
}

// reversed recognises a line such as 堃,FA40, which would otherwise turn every 堃 into U+FA40.
func reversed(first, second string, big5 *table) bool {
	c, size := utf8.DecodeRuneInString(first)
	return size == len(first) && !isPrivate(c) && isPrivate(parseCode(second, big5))
}

// parseCode reads four hex digits as a Big5 code, eight as one of cp937 or EUC-TW,
// and anything else as parseChar does.
func parseCode(field string, big5 *table) rune {
	digits := trimHex(field)
	if long, err := hex.DecodeString(digits); err == nil && len(long) == 4 && long[0] != 0 {
		return longCodeChar(long)
	}
	code, err := strconv.ParseUint(digits, 16, 16)
	if err != nil {
		return parseChar(field)
	}
	if c := big5.chars[code]; c != 0 && c <= unicode.MaxRune {
		return c
	}
	return notText
}

// longCodeChar returns the character of a four-byte code, whose first byte tells its encoding.
func longCodeChar(code []byte) rune {
	e := EUCTW
	if code[0] == shiftOut {
		e = CP937
	}
	text := e.Decode(nil, code)
	if c, size := nextUTF8(text); size > 0 && size == len(text) {
		return c
	}
	return notText
}

// parseChar reads one character, or its code point in four to six hex digits.
func parseChar(field string) rune {
	if c, size := nextUTF8([]byte(field)); size == len(field) {
		return c
	}
	digits := trimHex(strings.TrimPrefix(strings.ToLower(field), "u+"))
	c, err := strconv.ParseUint(digits, 16, 24)
	if err != nil || len(digits) < 4 || !utf8.ValidRune(rune(c)) {
		return notText
	}
	return rune(c)
}

// char returns the character that code stands for, which may be itself.
func (m *charMap) char(code rune) rune {
	if code >= m.lowest {
		if c, ok := m.chars[code]; ok {
			return c
		}
	}
	return code
}

// translate replaces the codes in text[start:]. It builds the result behind the
// text and then moves it down, so that it needs no buffer of its own.
func (m *charMap) translate(text []byte, start int) []byte {
	end, copied := len(text), start
	for i := start; i < end; {
		code, size := chars.Next(text[i:end])
		if c := m.char(code); c != code {
			text = utf8.AppendRune(append(text, text[copied:i]...), c)
			copied = i + size
			m.count()
		}
		i += size
	}
	if copied == start {
		return text
	}
	text = append(text, text[copied:end]...)
	return append(text[:start], text[end:]...)
}

// appendMapped is appendChar by way of the char map, if there is one.
func (e *Encoding) appendMapped(dst []byte, c rune) ([]byte, bool) {
	if e.charMap == nil {
		return e.appendChar(dst, c)
	}
	meant := e.charMap.char(c)
	for _, candidates := range [...][]rune{{meant, c}, e.charMap.codes[meant]} {
		for _, candidate := range candidates {
			out, ok := e.appendChar(dst, candidate)
			if !ok {
				continue
			}
			if candidate != c {
				e.charMap.count()
			}
			return out, true
		}
	}
	return dst, false
}
