package delimited

import (
	"encoding/binary"
	"math/bits"
)

// Multiplying a byte by ones repeats it through a word.
const ones, highs = 0x0101010101010101, 0x8080808080808080

// below marks the bytes of w that are less than n. Only the first mark is sure.
func below(w uint64, n byte) uint64 { return (w - ones*uint64(n)) &^ w & highs }

// equal marks the bytes of w that are b. Only the first mark is sure.
func equal(w uint64, b byte) uint64 { return below(w^ones*uint64(b), 1) }

// indexStop returns the index of the first CR, LF or stop in s, or len(s).
func indexStop(s []byte, stop byte) int {
	i := 0
	for ; i+8 <= len(s); i += 8 {
		w := binary.LittleEndian.Uint64(s[i:])
		marks := equal(w, stop) | equal(w, '\n') | equal(w, '\r')
		if marks != 0 {
			return i + bits.TrailingZeros64(marks)/8
		}
	}
	for i < len(s) && s[i] != stop && !isLineEnd(s[i]) {
		i++
	}
	return i
}

func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }

// lineEndSize returns the size of the line end that s begins with, unless s is empty.
func lineEndSize(s []byte) int {
	if len(s) > 1 && s[0] == '\r' && s[1] == '\n' {
		return 2
	}
	return min(len(s), 1)
}

func countLineEnds(s []byte) (n int64) {
	for {
		s = s[indexStop(s, '\n'):]
		if len(s) == 0 {
			return n
		}
		s = s[lineEndSize(s):]
		n++
	}
}
