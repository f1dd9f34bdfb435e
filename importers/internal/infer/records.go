package infer

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/zizu-records/zizu/record/rows"
)

// A record is one of the text, without its line end.
type record struct {
	number int64 // from 1; blank lines count
	raw    []byte
}

func (r record) clone() record { return record{r.number, bytes.Clone(r.raw)} }

// split is a [bufio.SplitFunc] for the records.
func (n *inference) split(data []byte, atEOF bool) (advance int, raw []byte, _ error) {
	const lookAhead = 8 // for a whole character and a line end
	f := n.framing
	if f.length > 0 {
		first, rest := n.ruler.Cut(data, f.length)
		if len(data) == 0 || len(rest) < lookAhead && !atEOF {
			return 0, nil, nil
		}
		return len(data) - len(bytes.TrimPrefix(rest, f.lineEnd)), first, nil
	}
	advance = lineLen(data, f.lineEnd)
	if advance == 0 && atEOF {
		advance = len(data)
	}
	if advance == 0 {
		return 0, nil, nil
	}
	return advance, bytes.TrimSuffix(bytes.TrimSuffix(data[:advance], f.lineEnd), n.cr), nil
}

// scan visits each record but for skipped ones, blank lines and an end mark.
// What it is given is valid only during the call.
func (n *inference) scan(visit func(record)) error {
	s := bufio.NewScanner(io.NewSectionReader(n.text, 0, n.text.Size()))
	s.Buffer(make([]byte, MaxLength), 4*MaxLength)
	s.Split(n.split)
	for number := int64(1); s.Scan(); number++ {
		raw := s.Bytes()
		if len(raw) > MaxLength {
			return errTooLong()
		}
		if number > n.skip && !n.isEnding(raw) {
			visit(record{number, raw})
		}
	}
	if errors.Is(s.Err(), bufio.ErrTooLong) {
		return errTooLong()
	}
	return s.Err()
}

func errTooLong() error {
	return rows.Errorf(rows.ErrData, "no records of up to 32 KiB can be made out").
		WithHint("If you know their length, pass --record-length.")
}

// takeSample keeps the first few records, the last, and others drawn evenly from the
// rest. They are drawn at random, since kinds of record may take turns.
func (n *inference) takeSample() error {
	const mostRecords, mostBytes = 2000, 2 << 20
	random := rand.New(rand.NewPCG(1, 1))
	var last record
	seen, longest := 0, 0
	err := n.scan(func(r record) {
		seen++
		last = record{r.number, append(last.raw[:0], r.raw...)}
		longest = max(longest, len(r.raw))
		room := min(mostRecords, mostBytes/longest) // in a grid, each is as long as the longest
		n.sample = n.sample[:min(len(n.sample), room)]
		if len(n.sample) < room {
			n.sample = append(n.sample, r.clone())
			return
		}
		i := random.IntN(seen)
		if maxHeader <= i && i < room {
			n.sample[i] = r.clone()
		}
	})
	slices.SortFunc(n.sample, func(a, b record) int { return cmp.Compare(a.number, b.number) })
	if seen > 0 && n.sample[len(n.sample)-1].number != last.number {
		n.sample = append(n.sample, last)
	}
	return err
}
