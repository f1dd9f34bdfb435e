package grouping

import (
	"math"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/lengthstats"
	"github.com/zizu-records/zizu/record/internal/alphabet"
)

// Even prices the even grouping at each length in turn, until a few in a row
// have brought no gain. The first candidate has the least length.
func (s *Search) Even() []Candidate {
	const patience = 3
	var candidates []Candidate
	best, bestLength := math.MaxInt, s.MinLength
	for length := s.MinLength; length <= min(s.MaxLength, bestLength+patience); length++ {
		// With wider codes than these, the records alone would lose.
		widest := 32
		if len(candidates) > 0 && s.Rows > 0 {
			widest = min(widest, (best+s.slack())/s.Rows/length)
		}
		g := even(s.Values, length, 1<<widest)
		if g == nil {
			continue
		}
		c := Candidate{Bits: length * s.width(g.Tables[0].Len()), Make: func() *Grouping { return g }}
		if length > 1 && s.Values.Len() > sampleValues {
			c.Make = func() *Grouping { return even(s.Values, length, math.MaxInt) } // cheaper than keeping it
		}
		if s.MinLength < s.MaxLength {
			c.TableBytes = s.TableBytes(g.Tables[0], g.Tables[0].Len())
		}
		if candidates = append(candidates, c); s.cost(c) < best {
			best, bestLength = s.cost(c), length
		}
	}
	return candidates
}

// even cuts the values, or returns nil as soon as they have more phrases than limit.
func even(values *textlist.List, length, limit int) *Grouping {
	if length == 1 {
		return whole(values)
	}
	var phrases textlist.Set
	var groups []uint32
	var batch [][]byte
	for v := range values.Len() {
		batch = appendEven(batch, values.At(v), length)
		if len(batch) >= 1024 || v == values.Len()-1 {
			if groups, batch = phrases.AddAll(groups, batch), batch[:0]; phrases.List().Len() > limit {
				return nil
			}
		}
	}
	table, places := phrases.List().Sorted()
	for i, id := range groups {
		groups[i] = places[id]
	}
	return &Grouping{Length: length, Tables: []*textlist.List{table}, Groups: groups}
}

func appendEven(groups [][]byte, text []byte, length int) [][]byte {
	n := alphabet.Count(text)
	for position := range length {
		end := 0
		for range lengthstats.GroupLength(n, length, position) {
			_, size := alphabet.Next(text[end:])
			end += size
		}
		groups, text = append(groups, text[:end]), text[end:]
	}
	return groups
}
