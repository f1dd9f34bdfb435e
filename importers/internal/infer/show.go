package infer

import (
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"
)

// Shown is a record to set under a ruler.
type Shown struct {
	Number int64 // from 1

	// Glyphs has what to print at each position: a character, and then nothing for its
	// other bytes; a byte of a packed number, in hexadecimal; < or > for a host's shift; and a
	// full stop for what cannot be printed.
	Glyphs []string
}

// show picks the first two records, and some from further on.
func (n *inference) show() {
	last := len(n.sample) - 1
	picks := []int{0, min(1, last), last / 3, 2 * last / 3, last}
	slices.Sort(picks)
	for _, i := range slices.Compact(picks) {
		r := n.sample[i]
		glyphs := slices.Repeat([]string{" "}, n.Length)
		for _, f := range n.Fields {
			copy(glyphs[f.Start:], n.glyphs(n.cut(r.raw, f), f))
		}
		n.Shown = append(n.Shown, Shown{r.number, glyphs})
	}
}

func (n *inference) glyphs(raw []byte, f Field) (glyphs []string) {
	if f.Holds == Packed {
		for _, b := range raw {
			glyphs = append(glyphs, fmt.Sprintf("%02X", b))
		}
		return glyphs
	}
	for len(raw) > 0 {
		c := n.decoder.next(raw)
		switch {
		case n.decoder.host && raw[0] == shiftOut:
			glyphs = n.appendRun(glyphs, raw[:c.size])
		case n.Chars:
			glyphs = append(glyphs, glyph(c.first))
		default:
			glyphs = append(glyphs, glyph(c.first))
			glyphs = append(glyphs, make([]string, c.size-1)...)
		}
		raw = raw[c.size:]
	}
	return glyphs
}

func (n *inference) appendRun(glyphs []string, run []byte) []string {
	glyphs = append(glyphs, "<")
	if run[len(run)-1] != shiftIn {
		return n.appendPairs(glyphs, run[1:])
	}
	return append(n.appendPairs(glyphs, run[1:len(run)-1]), ">")
}

func (n *inference) appendPairs(glyphs []string, pairs []byte) []string {
	for pair := range slices.Chunk(pairs, 2) {
		c := n.decoder.decode(slices.Concat([]byte{shiftOut}, pair))
		glyphs = append(glyphs, glyph(c.first))
		glyphs = append(glyphs, make([]string, len(pair)-1)...)
	}
	return glyphs
}

func glyph(c rune) string {
	if c == utf8.RuneError || !unicode.In(c, unicode.L, unicode.N, unicode.P, unicode.S, unicode.Zs, unicode.Co) {
		return "."
	}
	return string(c)
}
