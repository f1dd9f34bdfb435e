package flat

import (
	"bytes"
	"strings"

	"github.com/zizu-records/zizu/record/charset"
)

// hiddenInText finds the hidden data of fixed-width text. The first part of its
// records is the lines skipped before them, and the other gaps are the layout's.
type hiddenInText struct {
	blanks
	shape   *Shape
	framing *Framing // nil unless the shape is extended
	counts  Hidden
	filled  []bool // for each part, whether it is a gap that has held text
}

func newHiddenInText(shape *Shape, enc *charset.Encoding) *hiddenInText {
	return &hiddenInText{blanks: blanks{enc: enc}, shape: shape, framing: framingOf(shape, enc), filled: make([]bool, len(shape.Parts))}
}

func (h *hiddenInText) add(kept [][]byte, alike int64) {
	outside := false
	for i, raw := range kept {
		switch {
		case i == 0 && h.framing != nil:
			h.counts.SkippedRecords += alike * h.records(raw)
		case i == 0:
			h.counts.SkippedLines += alike * h.lines(raw)
		case h.shape.Parts[i].Kind == Gap && h.hasData(raw):
			h.filled[i] = true
			outside = true
		}
	}
	if outside {
		h.counts.Outside += alike
	}
}

// records counts the records of raw that are not blank.
func (h *hiddenInText) records(raw []byte) (n int64) {
	for len(raw) > 0 {
		size := h.framing.recordSize(raw, true)
		n += int64(oneIf(h.hasData(raw[:size])))
		raw = raw[size:]
	}
	return n
}

// lines counts the lines of raw that are not blank.
func (h *hiddenInText) lines(raw []byte) (n int64) {
	if !h.hasData(raw) {
		return 0
	}
	isLineEnd := func(c rune) bool { return c == '\n' || c == '\r' }
	for line := range bytes.FieldsFuncSeq(h.text, isLineEnd) {
		if len(bytes.TrimLeftFunc(line, isBlank)) > 0 {
			n++
		}
	}
	return n
}

func (h *hiddenInText) total(tail []byte) Hidden {
	counts := h.counts
	counts.Where = h.where()
	if h.framing != nil {
		counts.SkippedRecords += h.records(h.shape.Preamble) + h.records(tail)
		return counts
	}
	counts.SkippedLines += h.lines(h.shape.Preamble)
	if h.hasData(tail) {
		counts.TrailingBytes = int64(len(tail))
	}
	return counts
}

// where lists the first gaps that have held text.
func (h *hiddenInText) where() string {
	const shown = 4
	var places []string
	start := 0
	for i, p := range h.shape.Parts {
		if h.filled[i] {
			places = append(places, h.shape.Span(start, p.Width))
		}
		start += p.Width
	}
	if len(places) > shown {
		places = append(places[:shown], "…")
	}
	return strings.Join(places, ", ")
}
