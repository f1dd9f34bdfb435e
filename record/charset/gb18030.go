package charset

import (
	"cmp"

	"golang.org/x/text/encoding/simplifiedchinese"
)

// GB18030 gives a character to every one of its 23,940 pairs, and x/text to all but
// the user-defined areas and 174 others. When the standard first came out, 255 pairs
// outside those areas were either unassigned or held characters that Unicode lacked.
// They were given the private-use characters from U+E766 on, in order, and 149 of
// them still have those. The rest of the 174 are the late characters below.

// gbPrivateRuns lists the pairs that still have such a private-use character.
var gbPrivateRuns = [...]struct {
	first, last uint32
	char        rune // of the first
}{
	{0xA2AB, 0xA2B0, 0xE766}, {0xA2E4, 0xA2E4, 0xE76D}, {0xA2EF, 0xA2F0, 0xE76E}, {0xA2FD, 0xA2FE, 0xE770},
	{0xA4F4, 0xA4FE, 0xE772}, {0xA5F7, 0xA5FE, 0xE77D}, {0xA6B9, 0xA6C0, 0xE785}, {0xA6F6, 0xA6FE, 0xE797},
	{0xA7C2, 0xA7D0, 0xE7A0}, {0xA7F2, 0xA7FE, 0xE7AF}, {0xA896, 0xA8A0, 0xE7BC}, {0xA8C1, 0xA8C4, 0xE7C9},
	{0xA8EA, 0xA8FE, 0xE7CD}, {0xA958, 0xA958, 0xE7E2}, {0xA95B, 0xA95B, 0xE7E3}, {0xA95D, 0xA95F, 0xE7E4},
	{0xA997, 0xA9A3, 0xE7F4}, {0xA9F0, 0xA9FE, 0xE801}, {0xD7FA, 0xD7FE, 0xE810},
}

// gbLate holds the pairs whose characters came into Unicode later, as glibc reads
// them. Each of those characters had a four-byte code by then, which is its twin.
var gbLate = map[uint32]rune{
	0xA6D9: 0xFE10, 0xA6DA: 0xFE12, 0xA6DB: 0xFE11, 0xA6DC: 0xFE13, 0xA6DD: 0xFE14,
	0xA6DE: 0xFE15, 0xA6DF: 0xFE16, 0xA6EC: 0xFE17, 0xA6ED: 0xFE18, 0xA6F3: 0xFE19,
	0xA8BC: 0x1E3F,
	0xFE59: 0x9FB4, 0xFE61: 0x9FB5, 0xFE66: 0x9FB6, 0xFE67: 0x9FB7,
	0xFE6D: 0x9FB8, 0xFE7E: 0x9FB9, 0xFE90: 0x9FBA, 0xFEA0: 0x9FBB,
	0xFE51: 0x20087, 0xFE52: 0x20089, 0xFE53: 0x200CC, 0xFE6C: 0x215D7, 0xFE76: 0x2298F, 0xFE91: 0x241FE,
}

// isSpareInGB reports whether c belongs to one of the 174 pairs, which hardly any text has.
func isSpareInGB(c rune) bool {
	if 0xE766 <= c && c <= 0xE814 {
		return true
	}
	code := tableOf(idGB18030).code(c)
	return gbLate[code] != 0
}

// When U+1E3F moved to A8BC in 2005, its four-byte code got that pair's old character.
const (
	swappedQuad = 0x8135F437
	swappedChar = 0xE7C7
)

// gbUserDefined is big5UserDefined for the three such areas of GB18030.
func gbUserDefined(lead, trail rune) rune {
	switch {
	case 0xAA <= lead && lead <= 0xAF && trail >= 0xA1:
		return 0xE000 + 94*(lead-0xAA) + trail - 0xA1
	case lead >= 0xF8 && trail >= 0xA1:
		return 0xE234 + 94*(lead-0xF8) + trail - 0xA1
	case 0xA1 <= lead && lead <= 0xA7 && trail < 0xA1:
		return 0xE4C6 + 96*(lead-0xA1) + trail - 0x40 - trail>>7
	}
	return 0
}

// addGB18030 fills the table. Its variants all read alike, and differ in what they write.
func (t *table) addGB18030(v variant) {
	const euro = 0x80 // as code page 936 has it
	if v == variantGBK {
		t.add(euro, '€')
	}
	web := decoderOf(simplifiedchinese.GB18030)
	t.addGBPairs(web)
	t.add(euro, '€')
	for code, c := range gbLate {
		if v == variantFrozen {
			t.chars[code] = c
		} else {
			t.add(code, c)
		}
	}
	t.writesQuads = v != variantGBK
	t.addGBQuads(web)
}

func (t *table) addGBPairs(web func(code uint32) rune) {
	for lead := rune(0x81); lead <= 0xFE; lead++ {
		for trail := rune(0x40); trail <= 0xFE; trail++ {
			code := uint32(lead<<8 | trail)
			c := cmp.Or(gbUserDefined(lead, trail), web(code))
			if c != 0 && trail != 0x7F {
				t.add(code, c)
			}
		}
	}
	for _, run := range gbPrivateRuns {
		for code := run.first; code <= run.last; code++ {
			t.add(code, run.char+rune(code-run.first))
		}
	}
}

func (t *table) addGBQuads(web func(code uint32) rune) {
	t.quads = make([]uint16, basicQuads)
	for n := range t.quads {
		code := quadCode(n)
		c := web(code)
		if t.writesQuads {
			t.add(code, c)
		}
		if code == swappedQuad {
			c = swappedChar
		}
		t.quads[n] = uint16(c)
	}
	if t.writesQuads {
		t.add(swappedQuad, swappedChar)
	}
}

// GB18030 numbers its four-byte codes in the mixed radix 126, 10, 126, 10. The
// first ones fill the basic plane's gaps, and the other planes follow in order.
const (
	basicQuads      = 39420
	firstAstralQuad = 189000
)

func quadCode(n int) uint32 {
	return 0x81308130 + uint32(n/12600)<<24 + uint32(n/1260%10)<<16 + uint32(n/10%126)<<8 + uint32(n%10)
}

func (t *table) quadChar(src []byte) rune {
	a, b, c, d := src[0]-0x81, src[1]-'0', src[2]-0x81, src[3]-'0'
	if a >= 126 || b >= 10 || c >= 126 || d >= 10 {
		return 0
	}
	switch n := int(a)*12600 + int(b)*1260 + int(c)*10 + int(d); {
	case n < len(t.quads):
		return rune(t.quads[n])
	case firstAstralQuad <= n && n < firstAstralQuad+0x100000:
		return rune(n - firstAstralQuad + 0x10000)
	}
	return 0
}
