package infer

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// headBytes is how much of a text its framing is judged by.
const headBytes = 256 << 10

// framing says where records end.
type framing struct {
	length  int    // 0 if only their line ends say so
	lineEnd []byte // nil if they have none
}

// frame settles the unit and the framing.
func (n *inference) frame(o Options) error {
	head, err := n.read(0, headBytes)
	if err != nil {
		return err
	}
	if o.Unit == "chars" && n.decoder.host {
		return rows.Errorf(rows.ErrOption, "records in cp937 are measured in bytes").WithHint("Leave out --layout-unit.")
	}
	sizes, err := n.sizes()
	if err != nil {
		return err
	}
	n.setUnit(o.Unit == "chars")
	chars := n.decoder.split(head)
	end, lines := n.findLines(head[:min(int64(len(head)), sizes[len(sizes)-1])])
	units := n.unitsToTry(o.Unit, chars)

	length := o.Length
	if length == 0 && n.mayLackLines(end, lines, chars) {
		length = n.findLength(chars, units, sizes)
		if len(lines) > 1 && !n.overrulesLines(length, lines, chars) {
			length = 0
		}
	}
	switch {
	case length > 0:
		n.frameByLength(head, length, o.Length > 0)
	case len(lines) == 1 && sizes[0] > MaxLength:
		return errTooLong()
	default:
		n.frameByLines(end, chars, units)
		n.suspectDelimiter(lines)
	}
	n.HasLines = n.framing.lineEnd != nil
	return nil
}

func (n *inference) setUnit(chars bool) {
	n.Chars = chars
	n.ruler = flat.NewRuler(n.decoder.enc, chars)
	n.cr = n.ruler.Code("\r")
}

func (n *inference) read(offset, size int64) ([]byte, error) {
	data := make([]byte, size)
	read, err := n.text.ReadAt(data, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return data[:read], err
}

// sizes returns the size of the text, and then what is left as each line end or end mark is taken off.
func (n *inference) sizes() ([]int64, error) {
	const enough = 16
	size := n.text.Size()
	last, err := n.read(max(0, size-enough), enough)
	sizes := []int64{size}
	unit := n.decoder.enc.Unit()
	for len(last) >= unit && n.isEnding(last[len(last)-unit:]) {
		last = last[:len(last)-unit]
		size -= int64(unit)
		sizes = append(sizes, size)
	}
	return sizes, err
}

// isEnding reports whether raw has only line ends and the end marks of DOS.
func (n *inference) isEnding(raw []byte) bool {
	for len(raw) > 0 {
		c := n.decoder.next(raw)
		if c.class != lineEnd && c.first != '\x1A' {
			return false
		}
		raw = raw[c.size:]
	}
	return true
}

// lineEnds returns those that the encoding has, the longer before the shorter.
func (n *inference) lineEnds() [][]byte {
	ends := [][]byte{n.ruler.Code("\r\n"), n.ruler.Code("\n")}
	if n.decoder.host {
		ends = append(ends, n.ruler.Code("\u0085"))
	}
	return append(ends, n.cr)
}

// findLines cuts head at the byte or bytes that seem to end its lines.
func (n *inference) findLines(head []byte) (end []byte, lines [][]byte) {
	ends := n.lineEnds()[1:]
	end = ends[0]
	for _, other := range ends[1:] {
		if bytes.Count(head, other) > 2*bytes.Count(head, end) {
			end = other
		}
	}
	for len(head) > 0 {
		size := lineLen(head, end)
		lines = append(lines, head[:cmp.Or(size, len(head))])
		head = head[cmp.Or(size, len(head)):]
	}
	return end, lines
}

// lineLen returns the size of the first line with its end, which is one character, or 0 if it has none.
func lineLen(text, end []byte) int {
	for at := 0; ; at++ {
		i := bytes.Index(text[at:], end)
		if i < 0 {
			return 0
		}
		at += i
		if at%len(end) == 0 {
			return at + len(end)
		}
	}
}

// unitsToTry returns whether to count characters, for each unit that is possible. The one to prefer is first.
func (n *inference) unitsToTry(given string, chars []char) []bool {
	enc := n.decoder.enc
	switch {
	case given != "":
		return []bool{given == "chars"}
	case n.decoder.host || !slices.ContainsFunc(chars, func(c char) bool { return c.size > 1 }):
		return []bool{false}
	case enc.Unit() == 2 || enc == charset.UTF8:
		return []bool{true, false}
	}
	return []bool{false, true}
}

// clearlyBetter is by how much the second unit must beat the first.
const clearlyBetter = 1.02

// mayLackLines reports whether what look like line ends may be bytes of numbers, or breaks in values.
func (n *inference) mayLackLines(end []byte, lines [][]byte, chars []char) bool {
	const longLine = 200
	if len(lines) <= 1 {
		return true
	}
	whole := lines[:len(lines)-1]
	areEven := len(whole) > 1 && !slices.ContainsFunc(whole, func(line []byte) bool { return len(line) != len(whole[0]) })
	if areEven && !bytes.Equal(end, n.cr) { // a CR is also the sign of a packed number
		return false
	}
	return hasControls(chars) || len(chars) > longLine*len(lines)
}

func hasControls(chars []char) bool {
	const few = 3
	count := 0
	for _, c := range chars {
		if c.class == odd && c.first != utf8.RuneError {
			count++
		}
	}
	return count >= few
}

// overrulesLines reports whether a length that the text repeats at is to be believed, though it has line ends.
func (n *inference) overrulesLines(length int, lines [][]byte, chars []char) bool {
	return length > 0 && (hasControls(chars) || len(chars) > 2*length*len(lines))
}

// findLength returns the length at which the text repeats, or 0, and sets the unit to match.
func (n *inference) findLength(chars []char, units []bool, sizes []int64) (length int) {
	best := 0.0
	for _, inChars := range units {
		known := sizes
		if inChars {
			known = nil
		}
		period, saved := place(chars, inChars, false).period(known)
		if saved > best*clearlyBetter {
			length, best = period, saved
			n.setUnit(inChars)
		}
	}
	return length
}

// frameByLength looks for a line end that follows each record. A length that was found, and not given, includes it.
func (n *inference) frameByLength(head []byte, length int, given bool) {
	n.framing = framing{length: length}
	for _, end := range n.lineEnds() {
		f := framing{length: length, lineEnd: end}
		if !given {
			f.length -= n.ruler.Width(end)
		}
		isSign := bytes.Equal(end, n.cr) && flat.HasBinary(head)
		if f.length > 0 && !isSign && n.endsEachRecord(head, f) {
			n.framing = f
			return
		}
	}
}

func (n *inference) endsEachRecord(head []byte, f framing) bool {
	for records := 0; ; records++ {
		_, rest := n.ruler.Cut(head, f.length)
		if len(rest) < len(f.lineEnd) {
			return records > 0
		}
		if !bytes.HasPrefix(rest, f.lineEnd) {
			return false
		}
		head = rest[len(f.lineEnd):]
	}
}

func (n *inference) frameByLines(end []byte, chars []char, units []bool) {
	n.framing = framing{lineEnd: end}
	n.setUnit(units[0])
	if len(units) == 1 {
		return
	}
	saved := func(inChars bool) float64 {
		p := place(chars, inChars, true)
		_, bits := p.saving(min(slices.Max(p.at), MaxLength) + 1)
		return bits
	}
	if saved(units[1]) > max(saved(units[0]), 0)*clearlyBetter {
		n.setUnit(units[1])
	}
}

// suspectDelimiter speaks up if the lines differ in length, and agree in their number of some delimiter.
func (n *inference) suspectDelimiter(lines [][]byte) {
	const fewLines = 3
	if len(lines) < fewLines {
		return
	}
	for _, delimiter := range []string{",", "\t", "|", ";"} {
		code := n.ruler.Code(delimiter)
		middle := lines[len(lines)/2]
		wanted := bytes.Count(middle, code)
		var parted, even int
		for _, line := range lines {
			if bytes.Count(line, code) == wanted {
				parted++
			}
			if n.ruler.Width(line) == n.ruler.Width(middle) {
				even++
			}
		}
		if wanted > 0 && most(parted, len(lines)) && !most(even, len(lines)-1) {
			n.warn("the lines look parted by %q, and such text needs no layout: try zizu decode on it", delimiter)
			return
		}
	}
}
