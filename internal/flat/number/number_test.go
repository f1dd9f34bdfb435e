package number_test

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zizu-records/zizu/internal/flat/number"
)

func ascii(usage number.Usage, sign number.Sign, scale int) number.Codec {
	return number.NewCodec(number.Format{Usage: usage, Sign: sign, Scale: scale}, false)
}

func ebcdic(sign number.Sign, scale int) number.Codec {
	return number.NewCodec(number.Format{Usage: number.Zoned, Sign: sign, Scale: scale}, true)
}

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	raw, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return raw
}

// allCodecs returns one of each kind.
func allCodecs(scale int) (codecs []number.Codec) {
	for sign := range number.LeadingSeparate + 1 {
		codecs = append(codecs, ascii(number.Zoned, sign, scale), ebcdic(sign, scale))
		if sign <= number.Unsigned {
			codecs = append(codecs, ascii(number.Packed, sign, scale), ascii(number.Binary, sign, scale))
		}
	}
	return codecs
}

func TestKnownForms(t *testing.T) {
	for _, c := range []struct {
		codec     number.Codec
		raw, text string
		unusual   bool // the sign is not the one that the codec would choose
	}{
		{codec: ascii(number.Packed, number.Trailing, 2), raw: "01230D", text: "-12.30"},
		{codec: ascii(number.Packed, number.Trailing, 0), raw: "0000005C", text: "5"},
		{codec: ascii(number.Packed, number.Trailing, 5), raw: "007C", text: "0.00007"},
		{codec: ascii(number.Packed, number.Unsigned, 0), raw: "123F", text: "123"},
		{codec: ascii(number.Packed, number.Trailing, 0), raw: "123A", text: "123", unusual: true},
		{codec: ascii(number.Packed, number.Trailing, 0), raw: "123B", text: "-123", unusual: true},
		{codec: ascii(number.Packed, number.Trailing, 0), raw: "123E", text: "123", unusual: true},
		{codec: ascii(number.Packed, number.Trailing, 1), raw: "000D", text: "0.0", unusual: true},
		{codec: ebcdic(number.Trailing, 2), raw: "F1F2F3D0", text: "-12.30"},
		{codec: ebcdic(number.Trailing, 0), raw: "F0F1F2", text: "12", unusual: true},
		{codec: ebcdic(number.Unsigned, 0), raw: "F0F1F2", text: "012"},
		{codec: ebcdic(number.Leading, 0), raw: "D0F1F2", text: "-12"},
		{codec: ebcdic(number.LeadingSeparate, 0), raw: "60F1F2", text: "-12"},
		{codec: ebcdic(number.TrailingSeparate, 0), raw: "F1F24E", text: "12"},
		{codec: ascii(number.Zoned, number.Trailing, 2), raw: "31323370", text: "-12.30"},
		{codec: ascii(number.Zoned, number.Trailing, 2), raw: "3132337D", text: "-12.30", unusual: true},
		{codec: ascii(number.Zoned, number.Trailing, 0), raw: "3149", text: "19", unusual: true},
		{codec: ascii(number.Zoned, number.Trailing, 0), raw: "3152", text: "-19", unusual: true},
		{codec: ascii(number.Zoned, number.TrailingSeparate, 0), raw: "313220", text: "12", unusual: true},
		{codec: ascii(number.Binary, number.Trailing, 2), raw: "FB32", text: "-12.30"},
		{codec: ascii(number.Binary, number.Trailing, 0), raw: "8000000000000000", text: "-9223372036854775808"},
		{codec: ascii(number.Binary, number.Unsigned, 0), raw: "FFFFFFFFFFFFFFFF", text: "18446744073709551615"},
	} {
		raw := unhex(t, c.raw)
		text, sign, err := c.codec.Decode(nil, raw)
		if string(text) != c.text || err != nil || (sign != c.codec.Usual(text)) != c.unusual {
			t.Errorf("%s reads as %s with the sign %X (%v), want %s", c.raw, text, sign, err, c.text)
		}
		checkReturns(t, c.codec, raw)
	}
}

func TestBadDigitsAndSigns(t *testing.T) {
	for _, c := range []struct {
		codec     number.Codec
		raw, says string
	}{
		{ascii(number.Packed, number.Trailing, 0), "1A3C", "A is no digit"},
		{ascii(number.Packed, number.Trailing, 0), "1234", "4 is no sign"},
		{ascii(number.Packed, number.Unsigned, 0), "123D", "unsigned"},
		{ascii(number.Zoned, number.Trailing, 0), "203132", "20 is no digit"},
		{ascii(number.Zoned, number.Trailing, 0), "313220", "20 is no sign"},
		{ascii(number.Zoned, number.LeadingSeparate, 0), "303132", "30 is no sign"},
		{ebcdic(number.Trailing, 0), "C1F2", "C1 is no digit"},
		{ebcdic(number.Trailing, 0), "F140", "40 is no sign"},
	} {
		if _, _, err := c.codec.Decode(nil, unhex(t, c.raw)); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, want %q", c.raw, err, c.says)
		}
	}
}

func TestNothingIsRoundedOrCut(t *testing.T) {
	packed := ascii(number.Packed, number.Trailing, 1)
	for _, c := range []struct {
		codec      number.Codec
		text, says string
	}{
		{packed, "1.25", "decimal places"},
		{packed, "100", "too large"},
		{packed, "1e1", "not a decimal"},
		{packed, "-.", "not a decimal"},
		{ebcdic(number.LeadingSeparate, 0), "10", "too large"},
		{ebcdic(number.Unsigned, 0), "-1", "unsigned"},
		{ascii(number.Binary, number.Trailing, 0), "32768", "too large"},
		{ascii(number.Binary, number.Trailing, 0), "-32769", "too large"},
		{ascii(number.Binary, number.Unsigned, 0), "65536", "too large"},
	} {
		text := []byte(c.text)
		if _, err := c.codec.Encode(nil, text, 2, c.codec.Usual(text)); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.says)
		}
	}
	if raw, err := packed.Encode(nil, []byte("+001.500"), 2, packed.Plus); string(raw) != "\x01\x5C" {
		t.Errorf("needless zeros: got %X, %v", raw, err)
	}
}

func TestValuesAgreeWithExactArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		scale := random.IntN(25)
		units := random.Int64() >> random.IntN(63)
		for _, codec := range allCodecs(scale) {
			value := big.NewInt(units)
			if codec.Sign != number.Unsigned && random.IntN(2) == 0 {
				value.Neg(value)
			}
			power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
			want := new(big.Rat).SetFrac(value, power).FloatString(scale)
			width := map[number.Usage]int{number.Zoned: 20, number.Packed: 10, number.Binary: 8}[codec.Usage]
			if codec.Format == (number.Format{Usage: number.Zoned, Sign: number.Unsigned}) {
				want = strings.Repeat("0", width-len(want)) + want
			}
			raw, err := codec.Encode(nil, []byte(want), width, codec.Usual([]byte(want)))
			if err != nil {
				t.Fatalf("%+v: %s: %v", codec, want, err)
			}
			if got, _, err := codec.Decode(nil, raw); string(got) != want {
				t.Fatalf("%+v: %s is written as %X, and read as %s (%v)", codec, want, raw, got, err)
			}
		}
	}
}

// checkReturns checks that raw is no number, or else is written again as it was.
func checkReturns(t *testing.T, codec number.Codec, raw []byte) {
	text, sign, err := codec.Decode(nil, raw)
	if err != nil {
		return
	}
	if back, err := codec.Encode(nil, text, len(raw), sign); !bytes.Equal(back, raw) {
		t.Fatalf("%+v: %X reads as %s, and returns as %X (%v)", codec, raw, text, back, err)
	}
}

func TestEveryFieldOfTwoBytesReturns(t *testing.T) {
	for _, codec := range allCodecs(1) {
		for n := range 1 << 16 {
			checkReturns(t, codec, []byte{byte(n >> 8), byte(n)})
		}
	}
}

func FuzzNumber(f *testing.F) {
	f.Add([]byte("\x01\x23\x0D"), byte(2))
	f.Add([]byte("\xF1\xF2\xC3"), byte(0))
	f.Add([]byte("-12.50"), byte(9))
	f.Add([]byte("-0"), byte(0))
	f.Fuzz(func(t *testing.T, data []byte, scale byte) {
		for _, codec := range allCodecs(int(scale)) {
			if codec.Check(len(data)) != nil {
				continue
			}
			checkReturns(t, codec, data)
			raw, err := codec.Encode(nil, data, len(data), codec.Usual(data))
			if err != nil {
				continue
			}
			text, _, _ := codec.Decode(nil, raw)
			got, _ := new(big.Rat).SetString(string(text))
			want, _ := new(big.Rat).SetString(string(data))
			if got == nil || want == nil || got.Cmp(want) != 0 {
				t.Fatalf("%+v: %s is written as %X, and read as %s", codec, data, raw, text)
			}
		}
	})
}
