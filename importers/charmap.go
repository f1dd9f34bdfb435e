package importers

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// withCharMap returns e with the input's char map. All that the result decodes
// counts towards [Report.Mapped], so a format that looks ahead must undo that count, or avoid it.
func withCharMap(in *input, e *charset.Encoding) (*charset.Encoding, error) {
	e, err := e.WithCharMap(in.opt.CharMap)
	if err != nil {
		return nil, rows.InFile("--char-map", err) // the map is at fault, and not the input
	}
	return e.Counting(&in.log.mapped), nil
}

// translator applies a char map to text that is UTF-8 already.
type translator struct {
	mapping *charset.Encoding // UTF-8 with the char map
	values  []rows.Value
}

// translate returns a copy of values, which is valid until the next call.
func (t *translator) translate(values []rows.Value) []rows.Value {
	t.values = slices.Grow(t.values[:0], len(values))[:len(values)]
	for i, v := range values {
		out := t.values[i].Data[:0]
		if v.Kind == rows.Text {
			out = t.appendText(out, v.Data)
		} else {
			out = append(out, v.Data...)
		}
		t.values[i] = rows.Value{Kind: v.Kind, Data: out}
	}
	return t.values
}

// appendText translates text, but not its stray bytes, whose marks would be marked again.
func (t *translator) appendText(dst, text []byte) []byte {
	const markLead = 0xED
	for {
		i := bytes.IndexByte(text, markLead)
		if i < 0 {
			return t.mapping.Decode(dst, text)
		}
		c, size := chars.Next(text[i:])
		if utf8.ValidRune(c) {
			dst = t.mapping.Decode(dst, text[:i+size])
		} else {
			dst = t.mapping.Decode(dst, text[:i])
			dst = append(dst, text[i:i+size]...)
		}
		text = text[i+size:]
	}
}
