package charset

import "unicode/utf8"

// isHostText reports whether sample is in EBCDIC. It needs no table, since next to
// nothing that is frequent there is frequent in an encoding that extends ASCII.
func isHostText(sample []byte) bool {
	const enough = 8 << 10
	sample = sample[:min(len(sample), enough)]
	return !utf8.Valid(sample) && (isHostProse(sample) || hasHostFields(sample))
}

// isHostProse reports whether, outside the runs of Chinese, nearly all bytes are EBCDIC's
// letters, digits and punctuation, and hardly any are ASCII's digits, space or LF.
func isHostProse(sample []byte) bool {
	const fewBytes = 8
	var all, usual, frequent, high, ascii int
	shifted := false
	for _, b := range sample {
		if b == shiftOut || b == shiftIn {
			shifted = b == shiftOut
			continue
		}
		if shifted {
			continue
		}
		all++
		if b >= 0x80 {
			high++
		}
		row, column := b>>4, b&0xF
		switch {
		case b == 0xA1: // rare here, but half of Big5's full-width space
		case b == hostBlank, b == 0x6B, b == 0x25, b == 0x15, isHostDigit(b): // with the comma and the line ends
			frequent++
			usual++
		case row >= 8 && row != 0xB && row != 0xF && 1 <= column && column <= 9: // letters
			usual++
		case 4 <= row && row <= 7 && column >= 0xA, b == 0x60, b == 0x61, b == 0x0D, b == 0x05: // punctuation, CR, tab
			usual++
		case b == '\n', b == ',', isBlankOrDigit(b):
			ascii++
		}
	}
	return all >= fewBytes && 5*usual >= 4*all && 8*frequent >= all && 10*high >= all && 50*ascii <= all
}

// hasHostFields recognises records in which packed or binary numbers, whose bytes may be
// any, stand between the texts. It goes by stretches that such numbers seldom make: runs
// of Chinese, and several digits or blanks together.
func hasHostFields(sample []byte) bool {
	const shortest, fewBytes = 4, 6
	var text, blanks, ascii int
	for rest := sample; len(rest) > 0; {
		var kind *int
		var n int
		switch b := rest[0]; {
		case b == shiftOut:
			kind, n = &text, chineseRun(rest)
		case isHostDigit(b):
			kind, n = &text, span(rest, isHostDigit)
		case b == hostBlank:
			kind, n = &blanks, span(rest, func(b byte) bool { return b == hostBlank })
		default:
			kind, n = &ascii, span(rest, isBlankOrDigit)
		}
		if n >= shortest {
			*kind += n
		}
		rest = rest[max(n, 1):]
	}
	// Blanks alone prove nothing: in ASCII they are @.
	return text >= fewBytes && 30*text >= len(sample) && 5*(text+blanks) >= len(sample) && 10*ascii <= text+blanks
}

// chineseRun returns the size of the run that src begins with, if that is closed and
// mostly not user-defined, and otherwise 0. Big5 that has kept a host's shifts gives 0.
func chineseRun(src []byte) int {
	const lastLead = 0x91 // of the characters that IBM assigned
	size := runLen(src)
	assigned := 0
	for i := 1; i < size-1; i += 2 {
		if src[i] <= lastLead {
			assigned += 2
		}
	}
	if src[size-1] != shiftIn || size%2 != 0 || 2*assigned < size-2 {
		return 0
	}
	return size
}

func isHostDigit(b byte) bool    { return 0xF0 <= b && b <= 0xF9 }
func isBlankOrDigit(b byte) bool { return b == ' ' || '0' <= b && b <= '9' }

// span returns how many bytes at the start of s match.
func span(s []byte, match func(byte) bool) int {
	n := 0
	for n < len(s) && match(s[n]) {
		n++
	}
	return n
}
