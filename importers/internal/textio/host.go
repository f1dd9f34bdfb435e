package textio

import (
	"bytes"
	"slices"

	"github.com/zizu-records/zizu/record/charset"
)

// EBCDIC has two line ends. NL, which mainframes prefer, is U+0085 in Unicode,
// and no parser takes that for one. So in a text whose lines end in NL, it is read as LF.
const (
	hostLF = 0x25
	hostNL = 0x15

	hostShiftOut = 0x0E
)

func isHost(e *charset.Encoding) bool { return e.Name() == charset.CP937.Name() }

// endsLinesWithNL judges a text in the encoding e by its start.
func endsLinesWithNL(e *charset.Encoding, start []byte) bool {
	const enough = 8 << 10
	start = start[:min(len(start), enough)]
	return isHost(e) && bytes.Count(start, []byte{hostNL}) > bytes.Count(start, []byte{hostLF})
}

func replaceNL(block []byte) {
	for i, b := range block {
		if b == hostNL {
			block[i] = hostLF
		}
	}
}

// DecodeHead returns the start of a text as [NewDecoder] would give it.
func DecodeHead(head []byte, e *charset.Encoding) []byte {
	if endsLinesWithNL(e, head) {
		head = bytes.Clone(head)
		replaceNL(head)
	}
	return e.Decode(nil, head)
}

// hostBoundary is [boundary] for cp937. If one run of Chinese fills the block, the
// place is within that run.
func hostBoundary(s []byte) (place int, inRun bool) {
	for i, b := range slices.Backward(s) {
		if b == hostLF || b == hostNL {
			return i + 1, false
		}
	}
	last := bytes.LastIndexByte(s, hostShiftOut)
	switch {
	case last > 0:
		return last, false
	case last == 0 && charset.CP937.CharLen(s) >= len(s)-1:
		return len(s) - 1 - len(s)%2, true // after the shift and whole pairs
	}
	return len(s), false
}
