package grouping

import (
	"cmp"
	"math"
	"slices"

	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/lengthstats"
	"github.com/zizu-records/zizu/record/internal/alphabet"
)

// The even grouping is Hwang and Hsueh's. It cuts a value into L groups whose lengths
// differ by one at most, and all positions share one table: at L = 3, 中央科學研究院
// is 中央, 科學 and 研究院.

// Even prices the even grouping at each length in turn, until a few in a row
// have brought no gain or the cost is clearly rising. The first candidate has the least length.
func (s *Search) Even() []Candidate {
	const patience = 3 // on real names and addresses, twice as much finds nothing more
	longest := s.longestEven()
	var candidates []Candidate
	best, bestLength := math.MaxInt, s.MinLength
	for length := s.MinLength; length <= min(longest, bestLength+patience); length++ {
		// With wider codes than these, the records alone would lose.
		widest := 32
		if len(candidates) > 0 && s.Rows > 0 {
			widest = min(widest, (best+s.slack())/s.Rows/length)
		}
		g := even(s.Values, length, 1<<widest)
		if g == nil {
			continue
		}
		c := Candidate{Length: length, Bits: length * s.width(g.Tables[0].Len()), Make: func() *Grouping { return g }}
		if length > 1 && s.Values.Len() > sampleValues {
			c.Make = func() *Grouping { return even(s.Values, length, math.MaxInt) } // cheaper than keeping it
		}
		if s.MinLength < longest {
			c.TableBytes = s.TableBytes(g.Tables[0], g.Tables[0].Len())
		}
		candidates = append(candidates, c)
		if s.cost(c) < best {
			best = s.cost(c)
			bestLength = length
			continue
		}
		rising := s.cost(c) > s.cost(candidates[len(candidates)-2])
		if rising && s.cost(c) > best+s.slack() && length > s.MinLength+1 {
			break
		}
	}
	return candidates
}

// longestEven bounds the search in a large column by the best length for a few of
// its values, because the best length falls as a column grows.
func (s *Search) longestEven() int {
	const few = 1 << 13
	if s.Values.Len() <= sampleValues || s.MinLength == s.MaxLength || s.CodeBits > 0 {
		return s.MaxLength
	}
	small := *s
	small.Values, small.Rows = s.Values.Sample(few, 1), s.Rows*few/s.Values.Len()
	return slices.MinFunc(small.Even(), func(a, b Candidate) int { return cmp.Compare(small.cost(a), small.cost(b)) }).Length
}

// even cuts the values, or returns nil as soon as they have more phrases than limit.
func even(values *textlist.List, length, limit int) *Grouping {
	if length == 1 {
		return Whole(values)
	}
	var phrases textlist.Set
	groups := bulk.Make[uint32](values.Len() * length)[:0]
	var batch [][]byte
	for v := range values.Len() {
		batch = appendEven(batch, values.At(v), length)
		if len(batch) < 1024 && v < values.Len()-1 {
			continue
		}
		groups = phrases.AddAll(groups, batch)
		batch = batch[:0]
		if phrases.List().Len() > limit {
			return nil
		}
	}
	table, places := phrases.List().Sorted()
	for i, id := range groups {
		groups[i] = places[id]
	}
	return &Grouping{Length: length, Used: length, Tables: []*textlist.List{table}, Groups: groups}
}

func appendEven(groups [][]byte, text []byte, length int) [][]byte {
	n := alphabet.Count(text)
	for position := range length {
		end := 0
		for range lengthstats.GroupLength(n, length, position) {
			_, size := alphabet.Next(text[end:])
			end += size
		}
		groups = append(groups, text[:end])
		text = text[end:]
	}
	return groups
}
