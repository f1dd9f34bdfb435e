package flat

import "math"

// Records without line ends show their length by where their fields begin. A field
// often begins at an edge: a place where blanks end, or digits meet other text. Fold the
// text at the records' length, and such edges stand in columns; at another, they drift:
//
//	folded at 8    folded at 7
//	01Ann···       01Ann··
//	02Bobby·       ·02Bobb
//	03Cy····       y·03Cy·
//	^ ^
//
// A column with an edge in nearly every row is an anchor.

const (
	maxEdges     = 4096 // that are looked at
	maxPeriod    = 4096 // that is looked for, beside the layout's own length
	anchorShare  = 0.9  // of the rows; the rest may be a header, or have an empty field
	leastRecords = 4
	// Anchors count only if edges that fell by chance would line up so in fewer than
	// one text in this many.
	againstChance = 10_000
)

// edges is where the edges of a text are.
type edges struct {
	at   []int // in the ruler's units, rising
	size int   // of the text that they come from
}

type class uint8

const (
	blankClass class = iota
	digitClass
	otherClass
)

func classOf(c byte) class {
	switch {
	case c == ' ' || c == 0:
		return blankClass
	case '0' <= c && c <= '9':
		return digitClass
	}
	return otherClass
}

// hostEdges is [Ruler.edges] for EBCDIC, in which Chinese may have the bytes of digits.
func hostEdges(text []byte) edges {
	var e edges
	before := blankClass
	shifted := false
	for ; e.size < len(text) && len(e.at) < maxEdges; e.size++ {
		b := text[e.size]
		shifted = b == shiftOut || shifted && b >= hostBlank
		now := otherClass
		if b == hostBlank || b == 0 || b == shiftIn {
			now = blankClass
		} else if !shifted && 0xF0 <= b && b <= 0xF9 {
			now = digitClass
		}
		if now != before && now != blankClass {
			e.at = append(e.at, e.size)
		}
		before = now
	}
	return e
}

func (r *Ruler) edges(text []byte) edges {
	if r.host {
		return hostEdges(text)
	}
	var e edges
	before := blankClass
	for len(text) > 0 && len(e.at) < maxEdges {
		char := text[:r.enc.CharLen(text)]
		now := r.classOf(char)
		if now != before && now != blankClass {
			e.at = append(e.at, e.size)
		}
		before = now
		e.size += r.Width(char)
		text = text[len(char):]
	}
	return e
}

func (r *Ruler) classOf(char []byte) class {
	switch {
	case len(char) == 1:
		return classOf(char[0])
	case string(char) == string(r.wide) || string(char) == string(r.space):
		return blankClass
	case len(r.space) == 2 && len(char) == 2 && min(char[0], char[1]) == 0: // UTF-16
		return classOf(max(char[0], char[1]))
	}
	return otherClass
}

// fold counts the anchors at a length, and gives the share of the rows that have an
// edge in the best column.
func (e edges) fold(length int) (anchors int, best float64) {
	records := e.size / length
	if records < leastRecords {
		return 0, 0
	}
	columns := make([]int, length)
	for _, at := range e.at {
		if at < records*length {
			columns[at%length]++
		}
	}
	for _, n := range columns {
		share := float64(n) / float64(records)
		best = max(best, share)
		if share >= anchorShare {
			anchors++
		}
	}
	return anchors, best
}

// repeatsAt reports whether there are anchors at a length, and too many rows for
// them to be an accident if each has an edge in a column by the given chance.
func (e edges) repeatsAt(length int, chance float64) bool {
	if anchors, _ := e.fold(length); anchors == 0 {
		return false
	}
	chance = max(chance, float64(len(e.at))/float64(e.size))
	rows := anchorShare * float64(e.size/length)
	return math.Pow(chance, rows)*float64(length)*againstChance < 1
}

// period returns the length of the records as the text shows it, or 0 if it shows
// none. The expected length has the benefit of the doubt.
func (e edges) period(expected int) int {
	anchors, chance := e.fold(expected)
	if anchors > 0 {
		if e.repeatsAt(expected, 0) {
			return expected
		}
		return 0
	}
	for length := 2; length <= min(maxPeriod, e.size/leastRecords); length++ {
		if e.repeatsAt(length, chance) {
			// Two fields that begin half a record apart give an anchor at half its
			// length. So take the multiple that is nearest to what was expected.
			return length * max(1, (expected+length/2)/length)
		}
	}
	return 0
}
