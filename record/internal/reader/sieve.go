package reader

import (
	"slices"

	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/internal/pattern"
)

// A sieve finds matches by their codes alone. It reads a phrase at most once, to learn
// its effect: see [pattern.Machine].
type sieve struct {
	decoder *phraseDecoder
	machine *pattern.Machine
	effects [][]pattern.Effect // by table and code
	states  []pattern.State    // by row of the run
}

func newSieve(d *phraseDecoder, p pattern.Pattern) *sieve {
	s := &sieve{decoder: d, machine: pattern.NewMachine(p)}
	for _, t := range d.tables {
		s.effects = append(s.effects, make([]pattern.Effect, t.Phrases))
	}
	return s
}

// sift keeps those of some rows of a run, counted from its first, that the machine accepts.
func (s *sieve) sift(run *codes.Run, candidates []int) ([]int, error) {
	s.states = slices.Grow(s.states[:0], run.Rows)[:run.Rows]
	for _, i := range candidates {
		s.states[i] = pattern.Fresh
	}
	for position := range s.decoder.length {
		undecided, err := s.advance(run, candidates, position)
		if err != nil {
			return nil, err
		}
		if !undecided {
			break
		}
	}
	kept := candidates[:0]
	for _, i := range candidates {
		if s.machine.Accepts(s.states[i]) {
			kept = append(kept, i)
		}
	}
	return kept, nil
}

// advance takes the rows over one position, and reports whether any needs the next.
func (s *sieve) advance(run *codes.Run, candidates []int, position int) (undecided bool, err error) {
	var spare codes.Field
	list, err := run.Codes(s.decoder.field(position, &spare))
	if err != nil {
		return false, err
	}
	effects := s.effects[min(position, len(s.effects)-1)]
	learn := func(code int, phrase []byte) { effects[code] = s.machine.EffectOf(phrase) }
	for _, i := range candidates {
		if s.states[i].Decided() {
			continue
		}
		code := list[i]
		if int(code) >= len(effects) || effects[code] == pattern.Unknown {
			if err := s.decoder.table(position).Walk(code, learn); err != nil {
				return false, err
			}
		}
		s.states[i] = s.machine.Apply(effects[code], s.states[i])
		undecided = undecided || !s.states[i].Decided()
	}
	return undecided, nil
}
