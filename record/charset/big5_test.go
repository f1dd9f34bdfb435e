package charset_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"iter"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/zizu-records/zizu/record/charset"
)

func big5Pairs() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for code := 0x8140; code <= 0xFEFE; code++ {
			trail := byte(code)
			valid := 0x40 <= trail && trail <= 0x7E || 0xA1 <= trail && trail <= 0xFE
			if valid && !yield([]byte{byte(code >> 8), trail}) {
				return
			}
		}
	}
}

// The digest is of the same listing made with Java's x-windows-950: for each pair,
// its character and the pair that this encodes to, or "-" if it has none.
func TestEveryCP950PairAgreesWithWindows(t *testing.T) {
	const want = "a3fc5395cee5a8538a07cee937f2b7c5e1cf4bfb354be3ded5564e50775da590"
	listing, pairs := sha256.New(), 0
	for pair := range big5Pairs() {
		pairs++
		text := charset.CP950.Decode(nil, pair)
		back := encode(t, charset.CP950, string(text))
		if charset.Strays(text) == nil {
			c, _ := utf8.DecodeRune(text)
			fmt.Fprintf(listing, "%X %04X %X\n", pair, c, back)
			continue
		}
		fmt.Fprintf(listing, "%X -\n", pair)
		if !bytes.Equal(back, pair) {
			t.Errorf("the unassigned %X comes back as %X", pair, back)
		}
	}
	if got := fmt.Sprintf("%x", listing.Sum(nil)); pairs != 19782 || got != want {
		t.Errorf("%d pairs have the digest %s", pairs, got)
	}
}

func TestOnlyTwinsChangeInCP950(t *testing.T) {
	var twins []string
	for pair := range big5Pairs() {
		if back := encode(t, charset.CP950, string(charset.CP950.Decode(nil, pair))); !bytes.Equal(back, pair) {
			twins = append(twins, fmt.Sprintf("%X>%X", pair, back))
		}
	}
	const want = "[A2A4>F9F9 A2A5>F9E9 A2A6>F9EA A2A7>F9EB A2CC>A451 A2CE>A4CA F9FA>A27E F9FB>A2A1 F9FC>A2A2 F9FD>A2A3]"
	if got := fmt.Sprint(twins); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEveryHKSCSPair(t *testing.T) {
	web := traditionalchinese.Big5.NewDecoder()
	for pair := range big5Pairs() {
		want, err := web.Bytes(pair)
		if err != nil || bytes.ContainsRune(want, utf8.RuneError) {
			want = charset.CP950.Decode(nil, pair) // user-defined, or unassigned in both
		}
		text := charset.Big5HKSCS.Decode(nil, pair)
		if charset.Printable(text) != charset.Printable(want) {
			t.Fatalf("%X decodes to %q, want %q", pair, text, want)
		}
		back := encode(t, charset.Big5HKSCS, string(text))
		if again := charset.Big5HKSCS.Decode(nil, back); !bytes.Equal(again, text) {
			t.Fatalf("%X goes back to %X, which is %q", pair, back, again)
		}
		// What Windows can read must be written the way Windows reads it.
		if plain, err := charset.CP950.Encode(nil, text); err == nil && !bytes.Equal(back, plain) {
			t.Errorf("%q is written %X, but %X in cp950", text, back, plain)
		}
	}
}

func TestEveryCharacterInGB18030(t *testing.T) {
	var codes, back []byte
	for c := rune(0); c <= utf8.MaxRune; c += 1 + c>>16*97 {
		if !utf8.ValidRune(c) {
			continue
		}
		var err error
		if codes, err = charset.GB18030.Encode(codes[:0], []byte(string(c))); err != nil {
			if c < 0xE766 || c > 0xE864 { // the private-use fillers of unassigned pairs
				t.Fatal(err)
			}
		} else if back = charset.GB18030.Decode(back[:0], codes); string(back) != string(c) {
			t.Fatalf("%U encodes to %X, which is %q", c, codes, back)
		}
	}
}

// A stored table goes back to its source's bytes only while codes are read and
// written as they were, so a new x/text must not change the tables unnoticed.
func TestTablesAreFrozen(t *testing.T) {
	var pairs []byte
	for code := 0x8000; code <= 0xFFFF; code++ {
		pairs = append(pairs, byte(code>>8), byte(code), '\n')
	}
	digest := sha256.New()
	for _, e := range []*charset.Encoding{charset.Big5HKSCS, charset.GB18030, charset.Windows1252} {
		text := e.Decode(nil, pairs)
		digest.Write(append(encode(t, e.Frozen(), string(text)), text...))
	}
	if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != "df190759c26983a8" {
		t.Errorf("the tables have the digest %s", got)
	}
}
