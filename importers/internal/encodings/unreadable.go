package encodings

import (
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// This file recognises encodings that zizu cannot read, and that would pass for
// odd Chinese. It needs no tables: each keeps its everyday characters in ranges
// of its own, which text in Big5 or GBK soon leaves.

// unreadable is such an encoding.
type unreadable struct {
	name  string
	iconv string // what that program calls it
}

var (
	korean   = unreadable{"Korean (EUC-KR or cp949)", "CP949"}
	shiftJIS = unreadable{"Japanese (Shift JIS)", "CP932"}
	eucJP    = unreadable{"Japanese (EUC-JP)", "EUC-JP"}
)

// doubt contradicts a statement such as "it is read as cp950".
func (u unreadable) doubt(statement string) *rows.Error {
	e := rows.Errorf(rows.ErrData, "%s, but the text looks like %s, which cannot be read", statement, u.name)
	return e.WithHint("Convert the text to UTF-8 first, as iconv -f %s -t UTF-8 does.", u.iconv)
}

// findUnreadable returns the encoding that sample is really in, if it was detected as Chinese.
func findUnreadable(detected *charset.Encoding, sample []byte) (u unreadable, ok bool) {
	if detected != charset.CP950 && detected != charset.GB18030 && detected != charset.EUCTW {
		return unreadable{}, false
	}
	p := distinctPairs(sample)
	// All EUC encodings have both bytes from A1 up. Two in five pairs of Big5 do not.
	euc := p.share(0xA1, 0xFE, 0xA1)+p.share(0x8E, 0x8E, 0xA1) >= 0.97
	switch {
	// Two in five of GB 2312's everyday characters lie from C9 up, where Hangul has ended.
	case euc && len(p) >= 20 && p.share(0xB0, 0xC8, 0) >= 0.8 && p.share(0xC9, 0xFE, 0) <= 0.02:
		return korean, true
	// Kana are in rows A4 and A5, and the everyday kanji end at CF.
	case euc && len(p) >= 20 && p.share(0xA4, 0xA5, 0) >= 0.2 && p.share(0xB0, 0xCF, 0) >= 0.2 && p.share(0xD0, 0xFE, 0) <= 0.02:
		return eucJP, true
	// Big5 has only user-defined characters here, and GBK only its less usual ones.
	case len(p) >= 12 && p.share(0x81, 0x98, 0) >= 0.95:
		return shiftJIS, true
	}
	return unreadable{}, false
}

// pairs is a set of characters of two bytes.
type pairs map[[2]byte]bool

func distinctPairs(sample []byte) pairs {
	const eucPlane = 0x8E // begins a character of four bytes in EUC-TW, of which the last two are like any other
	p := pairs{}
	for i := 0; i+1 < len(sample); i++ {
		lead, trail := sample[i], sample[i+1]
		if lead < 0x80 {
			continue
		}
		p[[2]byte{lead, trail}] = true
		i++
		if lead == eucPlane && 0xA2 <= trail && trail <= 0xAF && i+2 < len(sample) && min(sample[i+1], sample[i+2]) >= 0xA1 {
			i += 2
		}
	}
	return p
}

// share returns the part of the pairs whose first byte is from first to last,
// and whose second is at least lowestTrail.
func (p pairs) share(first, last, lowestTrail byte) float64 {
	n := 0
	for pair := range p {
		if first <= pair[0] && pair[0] <= last && pair[1] >= lowestTrail {
			n++
		}
	}
	return float64(n) / float64(max(len(p), 1))
}
