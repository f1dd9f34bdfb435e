package textio

import (
	"testing"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
)

func TestIsUTF8AgreesWithTheStandardLibrary(t *testing.T) {
	edges := []byte{0x00, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC2, 0xE0}
	for lead := range 256 {
		for _, b := range edges {
			for _, c := range edges {
				for _, d := range edges {
					s := append([]byte("123456"), byte(lead), b, c, d)
					if IsUTF8(s) != utf8.Valid(s) || IsUTF8(s[6:9]) != utf8.Valid(s[6:9]) {
						t.Fatalf("they differ on % X", s)
					}
				}
			}
		}
	}
}

func TestIsPlainMissesNothing(t *testing.T) {
	for c := rune(0); c <= utf8.MaxRune; c += 1 + c>>16*31 {
		s := append(chars.Append([]byte("1234567")[:c%8], c), "12345678"...)
		if special := charset.PrivateUse(s) > 0 || charset.Strays(s) != nil; special && IsPlain(s) {
			t.Fatalf("%U passes as plain", c)
		}
	}
}
