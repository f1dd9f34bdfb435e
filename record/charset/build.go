package charset

import (
	"cmp"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/traditionalchinese"
)

// Most tables come from the decoders of x/text, which follow the web's standard.
// Its encoders are of no use here: the one for Big5 prefers Hong Kong's duplicate
// codes for common characters, and Windows reads those as user-defined.
var tables [idUnknown][variants]struct {
	once  sync.Once
	table *table
}

func tableOf(e id) *table { return variantOf(e, variantUsual) }

func variantOf(e id, v variant) *table {
	lazy := &tables[e][v]
	lazy.once.Do(func() {
		t := &table{id: e, beyond: map[rune]uint32{}}
		switch e {
		case idGB18030:
			t.addGB18030(v)
		case idWindows1252:
			t.addWindows1252()
		case idCP937:
			t.addMapping(cp937Mapping)
		case idEUCTW:
			t.addEUCTW()
		default:
			t.addBig5()
		}
		lazy.table = t
	})
	return lazy.table
}

// decoderOf returns a function that gives the character of a code, or 0.
func decoderOf(e encoding.Encoding) func(code uint32) rune {
	decoder, in, out := e.NewDecoder(), make([]byte, 4), make([]byte, 16)
	return func(code uint32) rune {
		n, _, _ := decoder.Transform(out, appendCode(in[:0], code), true) // a bad code gives U+FFFD
		c, size := utf8.DecodeRune(out[:n])
		if c == utf8.RuneError && code <= 0xFFFF {
			return 0
		}
		if accent, _ := utf8.DecodeRune(out[size:n]); size < n {
			c |= accent << accentShift
		}
		return c
	}
}

// big5Pair returns the nth of Big5's pairs, of which each lead byte has 157.
func big5Pair(n int) uint32 {
	lead, trail := 0x81+n/157, 0x40+n%157
	if trail > 0x7E {
		trail += 0xA1 - 0x7F
	}
	return uint32(lead<<8 | trail)
}

const big5Pairs = 126 * 157

// big5UserDefined returns the character that Windows gives to the nth pair, or 0
// if that is not in a user-defined area.
func big5UserDefined(n int) rune {
	from := func(lead int) rune { return rune(n - 157*(lead-0x81)) }
	switch code := big5Pair(n); {
	case code >= 0xFA40:
		return 0xE000 + from(0xFA)
	case code <= 0x8DFE:
		return 0xEEB8 + from(0x81)
	case code <= 0xA0FE:
		return 0xE311 + from(0x8E)
	case 0xC6A1 <= code && code <= 0xC8FE:
		return 0xF6B1 + from(0xC6) - 63
	}
	return 0
}

func (t *table) addBig5() {
	web := decoderOf(traditionalchinese.Big5)
	// Of twin codes, Windows writes the later for 十, 卅 and four box parts.
	for _, code := range [...]uint32{0xA451, 0xA4CA, 0xF9E9, 0xF9EA, 0xF9EB, 0xF9F9} {
		t.add(code, web(code))
	}
	for n := range big5Pairs {
		code := big5Pair(n)
		switch c := web(code); {
		case c == 0 || big5UserDefined(n) != 0:
		case t.id == idCP950 && 0xA3C0 <= code && code <= 0xA3E0: // control pictures, which Windows lacks
		case t.id == idCP950 && code == 0xF9FE:
			t.add(code, '▓')
		default:
			t.add(code, c)
		}
	}
	// These come last, so that Hong Kong's duplicates are read but never written.
	for n := range big5Pairs {
		if c := big5UserDefined(n); c != 0 {
			if t.id == idHKSCS {
				c = cmp.Or(web(big5Pair(n)), c)
			}
			t.add(big5Pair(n), c)
		}
	}
}

func (t *table) addWindows1252() {
	for code := uint32(0x80); code <= 0xFF; code++ {
		if c := charmap.Windows1252.DecodeByte(byte(code)); c != utf8.RuneError {
			t.add(code, c)
		}
	}
}
