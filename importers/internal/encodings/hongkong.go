package encodings

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Hong Kong's supplement to Big5 lies on the very codes that Taiwan's agencies
// define for themselves, so nearly any user-defined character has a reading in it.
// But it has some 5,000 characters, of which text from Hong Kong mostly uses these few.
const everydayInHongKong = "邨埗鰂氹滙綫衞啓廸峯堃栢裇坭窰冚嘅喺啲嘢咗哋嚟噉攞嗰睸攰揾搵餸糉麪鷄畧敍温着羣双烟牀" +
	"鱲湶蠄蟝磘䃟孭脷琼珏喆浜菓鈎卽旣爲眞恒効"

var placesInHongKong = []string{"香港", "九龍", "新界", "澳門"}

// UserDefined counts the user-defined characters of a text that was read as
// cp950, to learn whether it is in big5-hkscs. The zero value has seen none.
type UserDefined struct {
	counts     map[rune]int
	namesPlace bool // a cell with such a character names a part of Hong Kong or Macau
}

// Add counts those in one cell.
func (u *UserDefined) Add(cell []byte) {
	if u.counts == nil {
		u.counts = map[rune]int{}
	}
	for _, c := range string(cell) {
		if unicode.Is(unicode.Co, c) {
			u.counts[c]++
		}
	}
	u.namesPlace = u.namesPlace || slices.ContainsFunc(placesInHongKong, func(place string) bool {
		return bytes.Contains(cell, []byte(place))
	})
}

// HongKong returns the doubt that the text is in big5-hkscs, or nil. With sure
// unset, the evidence is a single character, and may be chance.
func (u *UserDefined) HongKong() (doubt *rows.Error, sure bool) {
	var everyday []rune
	all, hits := 0, 0
	for c, n := range u.counts {
		all += n
		code, _ := charset.CP950.Encode(nil, utf8.AppendRune(nil, c)) // it came from there
		reading, _ := utf8.DecodeRune(charset.Big5HKSCS.Decode(nil, code))
		if strings.ContainsRune(everydayInHongKong, reading) {
			hits += n
			everyday = append(everyday, reading)
		}
	}
	if hits == 0 || 3*hits < all {
		return nil, false
	}
	const shown = 5
	slices.Sort(everyday)
	doubt = rows.Errorf(rows.ErrData, "it is read as cp950, but its user-defined characters are everyday ones in Hong Kong's Big5, such as %s; "+
		"if it comes from there, pass --encoding big5-hkscs", string(everyday[:min(len(everyday), shown)]))
	return doubt, len(everyday) > 1 || u.namesPlace
}
