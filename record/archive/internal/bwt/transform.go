package bwt

// The inverse transform follows a chain of rows through memory, a cache miss at
// each step. So the text is cut into lanes, whose chains are followed together.
const laneSize = 50_000

func laneCount(n int) int { return (n + laneSize - 1) / laneSize }

// transform sorts the suffixes of text into rows. It returns the symbol before
// each (the last symbol, for the whole text), and the row where each lane starts.
func transform(text []uint16, symbols int) (column []uint16, starts []int) {
	sa := make([]int32, len(text))
	sortSuffixes(text, sa, symbols)
	column, starts = make([]uint16, len(text)), make([]int, laneCount(len(text)))
	for row, at := range sa {
		if at%laneSize == 0 {
			starts[at/laneSize] = row
			if at == 0 {
				at = int32(len(text))
			}
		}
		column[row] = text[at-1]
	}
	return column, starts
}

// invert undoes transform. Any symbols and rows within range give some text.
func invert(column []uint16, starts []int, symbols int) []uint16 {
	before := rowsBefore(column, starts[0], symbols)
	text := make([]uint16, len(column))
	// Each lane is written backwards, from the row where the next one starts.
	rows := append(append([]int(nil), starts[1:]...), starts[0])
	for offset := min(laneSize, len(text)) - 1; offset >= 0; offset-- {
		for lane, at := 0, offset; at < len(text); lane, at = lane+1, at+laneSize {
			row := rows[lane]
			text[at], rows[lane] = column[row], int(before[row])
		}
	}
	return text
}

// rowsBefore returns, for each row, that of the suffix which is one symbol longer.
func rowsBefore(column []uint16, whole, symbols int) []int32 {
	next := bucketBounds(column, symbols)
	before := make([]int32, len(column))
	// The whole text leads to the suffix of one symbol, the first of its bucket.
	for _, span := range [][2]int{{whole, whole + 1}, {0, whole}, {whole + 1, len(column)}} {
		for row := span[0]; row < span[1]; row++ {
			c := column[row]
			before[row] = next[c]
			next[c]++
		}
	}
	return before
}
