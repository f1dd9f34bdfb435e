package bwt

import (
	"iter"
	"math"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/chars"
)

// A script is a way to cut any bytes into characters. It needs no tables of
// real characters, so it holds user-defined ones and can never change.
type script int

const (
	singleBytes script = iota
	doubleBytes        // Big5, and GBK with it: a character is its two bytes as a number
	utf8Bytes          // as package chars cuts them
	scripts
)

// limit returns a number above every character of s.
func (s script) limit() int {
	return [scripts]int{1 << 8, 1 << 16, int(chars.Limit)}[s]
}

// next returns the first character of data and its size.
func (s script) next(data []byte) (c rune, size int) {
	switch lead := data[0]; {
	case s == utf8Bytes:
		return chars.Next(data)
	case s == doubleBytes && 0x81 <= lead && lead < 0xFF && len(data) > 1 && 0x40 <= data[1] && data[1] < 0xFF:
		return rune(lead)<<8 | rune(data[1]), 2
	default:
		return rune(lead), 1
	}
}

// append adds the bytes of character c to dst.
func (s script) append(dst []byte, c rune) []byte {
	switch {
	case s == utf8Bytes:
		return chars.Append(dst, c)
	case c > 0xFF:
		return append(dst, byte(c>>8), byte(c))
	default:
		return append(dst, byte(c))
	}
}

// detect returns the script that takes most bytes into characters of several,
// judging by pieces from all over data. A byte above ASCII that is left alone
// counts heavily against a script, since even noise often forms a pair.
func detect(data []byte) script {
	const pieces, pieceSize, strayCost = 64, 1024, 8
	best, bestScore := singleBytes, 0
	for _, s := range []script{utf8Bytes, doubleBytes} {
		score := 0
		for at := 0; at < len(data); at += max(pieceSize, len(data)/pieces) {
			for piece := data[at:min(at+pieceSize, len(data))]; len(piece) > 0; {
				_, size := s.next(piece)
				if score += size - 1; size == 1 && piece[0] >= 0x80 {
					score -= strayCost
				}
				piece = piece[size:]
			}
		}
		if score > bestScore {
			best, bestScore = s, score
		}
	}
	return best
}

// An alphabet lists the characters of a block in order. A symbol is a place in the list.
type alphabet struct {
	script script
	chars  []rune
}

const maxSymbols = math.MaxUint16

// parse turns data into symbols: into bytes, if it has too many characters.
func parse(data []byte, s script) (alphabet, []uint16) {
	a := alphabet{script: s}
	text := bulk.Make[uint16](len(data))[:0]
	arrival := make([]uint16, s.limit()) // of each character, from 1
	for rest := data; len(rest) > 0; {
		c, size := rune(rest[0]), 1
		if c >= 0x80 {
			c, size = s.next(rest)
		}
		if arrival[c] == 0 {
			if len(a.chars) == maxSymbols {
				return parse(data, singleBytes)
			}
			a.chars = append(a.chars, c)
			arrival[c] = uint16(len(a.chars))
		}
		text, rest = append(text, arrival[c]), rest[size:]
	}
	slices.Sort(a.chars)
	symbols := make([]uint16, len(a.chars)+1)
	for symbol, c := range a.chars {
		symbols[arrival[c]] = uint16(symbol)
	}
	for i, t := range text {
		text[i] = symbols[t]
	}
	return a, text
}

// spell undoes parse. It fails unless the result has the given size.
func (a alphabet) spell(text iter.Seq[[]uint16], size int) (data []byte, ok bool) {
	spellings := make([]spelling, len(a.chars))
	for i, c := range a.chars {
		s := &spellings[i]
		s.size = uint8(len(a.script.append(s.bytes[:0], c)))
	}
	data = bulk.Make[byte](size + maxCharSize)
	at := 0
	for piece := range text {
		at = spellPiece(data, at, piece, spellings)
	}
	return data[:size], at == size
}

const maxCharSize = 4

type spelling struct {
	bytes [maxCharSize]byte
	size  uint8
}

// spellPiece writes piece at data[at:], as far as there is room, and returns where it ends.
func spellPiece(data []byte, at int, piece []uint16, spellings []spelling) int {
	for _, symbol := range piece {
		if at+maxCharSize > len(data) {
			break
		}
		s := &spellings[symbol]
		*(*[maxCharSize]byte)(data[at:]) = s.bytes // one store, whatever the size
		at += int(s.size)
	}
	return at
}
