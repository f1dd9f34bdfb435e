package textio

import (
	"encoding/binary"
	"sync"
)

// Every byte of an input passes through the functions in this file.

// IsPlain reports, quickly, that decoded text has neither a stray byte nor a
// private-use character. Each of those begins with a byte of ED or more.
func IsPlain(s []byte) bool {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for ; len(s) >= 8; s = s[8:] {
		// Adding 13 to its low seven bits sets the top bit of a byte that is ED or more.
		w := binary.LittleEndian.Uint64(s)
		if (w&^highs+(0x100-0xED)*ones)&w&highs != 0 {
			break
		}
	}
	for i, b := range s {
		// From EF A4 on lie the compatibility and full-width forms, which are common.
		if b >= 0xED && (b != 0xEF || i+1 == len(s) || s[i+1] < 0xA4) {
			return false
		}
	}
	return true
}

// IsUTF8 is utf8.Valid, at several times its speed on Chinese text.
//
// It runs an automaton whose states are shift counts: a byte's entry in the
// table holds the next state for every present one, so a step is one shift.
func IsUTF8(s []byte) bool {
	table := utf8Steps()
	state := uint64(whole)
	for ; len(s) >= 8; s = s[8:] {
		state = table[s[0]] >> (state & 63)
		state = table[s[1]] >> (state & 63)
		state = table[s[2]] >> (state & 63)
		state = table[s[3]] >> (state & 63)
		state = table[s[4]] >> (state & 63)
		state = table[s[5]] >> (state & 63)
		state = table[s[6]] >> (state & 63)
		state = table[s[7]] >> (state & 63)
	}
	for _, b := range s {
		state = table[b] >> (state & 63)
	}
	return state&63 == whole
}

const (
	_ = 6 * iota // invalid, where every step that is not listed leads
	whole
	needs1
	needs2
	needs3
	afterE0
	afterED
	afterF0
	afterF4
)

var utf8Steps = sync.OnceValue(func() *[256]uint64 {
	var table [256]uint64
	for _, step := range []struct{ from, first, last, to uint64 }{
		{whole, 0x00, 0x7F, whole},
		{whole, 0xC2, 0xDF, needs1},
		{whole, 0xE0, 0xE0, afterE0}, {afterE0, 0xA0, 0xBF, needs1},
		{whole, 0xE1, 0xEC, needs2},
		{whole, 0xED, 0xED, afterED}, {afterED, 0x80, 0x9F, needs1},
		{whole, 0xEE, 0xEF, needs2},
		{whole, 0xF0, 0xF0, afterF0}, {afterF0, 0x90, 0xBF, needs2},
		{whole, 0xF1, 0xF3, needs3},
		{whole, 0xF4, 0xF4, afterF4}, {afterF4, 0x80, 0x8F, needs2},
		{needs3, 0x80, 0xBF, needs2}, {needs2, 0x80, 0xBF, needs1}, {needs1, 0x80, 0xBF, whole},
	} {
		for b := step.first; b <= step.last; b++ {
			table[b] |= step.to << step.from
		}
	}
	return &table
})

// IsASCII reports whether s has no byte of 80 or more.
func IsASCII(s []byte) bool {
	var all uint64
	for ; len(s) >= 8; s = s[8:] {
		all |= binary.LittleEndian.Uint64(s)
	}
	for _, b := range s {
		all |= uint64(b)
	}
	return all&0x8080808080808080 == 0
}
