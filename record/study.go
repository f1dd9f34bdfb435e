package record

import (
	"context"
	"encoding/binary"
	"sync"

	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/lengthstats"
	"github.com/zizu-records/zizu/record/internal/alphabet"
)

// A study is a column's distinct values, and the ways in which it could be stored.
type study struct {
	*job
	alphabet *alphabet.Alphabet
	longest  int

	values *textlist.List // spelled and sorted
	places []uint32       // in values, by a value's number

	plans []*plan
}

func (e *encoder) study(ctx context.Context, j *job) (*study, error) {
	if err := j.numberSpooled(ctx); err != nil {
		return nil, err
	}
	s := &study{job: j}
	stored, counts := j.distinct.Release(), j.counts
	j.counts = nil
	if j.indexed {
		j.lookup = e.newPart(sectionName(indexName, j.index))
		if err := s.writeIndex(stored, counts); err != nil {
			return nil, err
		}
	}

	var spelled *textlist.List
	s.alphabet, spelled = alphabet.Spell(stored)
	var plain, withTags lengthstats.Histogram
	var counting sync.WaitGroup // beside the sort, which starts on one core
	counting.Go(func() {
		for id, rows := range counts {
			n := alphabet.Count(spelled.At(id))
			if withTags.Add(n, int(rows)); tagged(stored.At(id)) {
				n--
			}
			plain.Add(n, int(rows))
			s.longest = max(s.longest, len(stored.At(id)))
		}
	})
	s.values, s.places = spelled.Sorted()
	counting.Wait()

	lo, hi := j.lengthRange(plain.MinWorst(s.values.Len()))
	if j.method == Partitioned {
		s.planPartitioned(lo, hi, &withTags)
	} else {
		s.planPhrases(lo, hi)
	}
	return s, ctx.Err()
}

// eachRun visits the rows in runs, each row as places[the number of its value].
func (s *study) eachRun(places []uint32, visit func(run []uint32) error) error {
	var run []uint32
	for chunk, err := range s.ids.Chunks() {
		if err != nil {
			return err
		}
		for run = run[:0]; len(chunk) > 0; chunk = chunk[4:] {
			run = append(run, places[binary.LittleEndian.Uint32(chunk)])
		}
		if err := visit(run); err != nil {
			return err
		}
	}
	return nil
}
