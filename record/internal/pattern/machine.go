package pattern

import (
	"bytes"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/rows"
)

// Machine tests stored values without joining their phrases.
//
// It is an automaton whose state is how much of the wanted text has just been seen.
// A phrase has an effect: the state in which it leaves the automaton, for each state in
// which it may find it. In a search for 中山路:
//
//	                  from nothing   from 中   from 中山
//	臺北市, 12號        nothing        nothing   nothing
//	北區中山            中山            中山      中山
//	路一段              nothing        nothing   found
//
// So the value 北區中山 + 路一段 is found in two look-ups, though neither phrase holds the
// text. Phrases are many and effects are few, so a search works out each phrase's effect
// once, and keeps only its number. Effects are numbered as they are met.
type Machine struct {
	pattern Pattern
	text    []byte // as much of the pattern's as the states can follow

	effects []outcomes
	numbers map[outcomes]Effect
	after   [][256]Effect // an effect followed by a byte, or Unknown
}

// State is what the automaton knows of a value so far.
type State uint8

// The states. seen+n says that the last n bytes were the first n of the text.
const (
	Failed State = iota // whatever follows
	Found               // whatever follows
	Fresh               // before the first byte, which may be a tag
	seen

	states = 64
)

// Decided reports whether the rest of the value can change nothing.
func (s State) Decided() bool { return s < Fresh }

// Effect is the number of what some bytes do to the state. With fewer than 64 states,
// there are at most some thousands.
type Effect uint16

// Unknown is no effect, but stands for one that has not been worked out.
const (
	Unknown  Effect = iota
	noChange        // the effect of no bytes
)

type outcomes [states]State

// NewMachine returns a machine for p.
func NewMachine(p Pattern) *Machine {
	m := &Machine{pattern: p, text: p.Text, numbers: map[outcomes]Effect{}}
	if most := int(states - seen - 1); len(p.Text) > most {
		m.text = p.Text[:most]
		m.pattern.Place = max(p.Place, Start)
	}
	var same outcomes
	for s := range m.states() {
		same[s] = s
	}
	m.number(outcomes{}) // takes the place of Unknown
	m.number(same)
	return m
}

// Exact reports whether all that the machine accepts is a match. If the text is too
// long for that, it looks for its beginning.
func (m *Machine) Exact() bool { return len(m.text) == len(m.pattern.Text) }

// Accepts reports whether a value that ends in state s is wanted.
func (m *Machine) Accepts(s State) bool {
	if s == Fresh {
		s = m.begin()
	}
	return s == Found || s == seen+State(len(m.text))
}

// Apply returns the state that follows s.
func (m *Machine) Apply(e Effect, s State) State { return m.effects[e][s%states] }

// EffectOf returns the effect of a phrase.
func (m *Machine) EffectOf(phrase []byte) Effect {
	e := noChange
	for _, b := range phrase {
		next := m.after[e][b]
		if next == Unknown {
			next = m.extend(e, b)
		}
		e = next
	}
	return e
}

func (m *Machine) states() State { return seen + State(len(m.text)) + 1 }

func (m *Machine) extend(e Effect, b byte) Effect {
	var next outcomes
	for s := range m.states() {
		next[s] = m.step(m.effects[e][s], b)
	}
	number := m.number(next)
	m.after[e][b] = number
	return number
}

func (m *Machine) number(o outcomes) Effect {
	e, ok := m.numbers[o]
	if !ok {
		e = Effect(len(m.effects))
		m.numbers[o] = e
		m.effects = append(m.effects, o)
		m.after = append(m.after, [256]Effect{})
	}
	return e
}

// step is the automaton itself.
func (m *Machine) step(s State, b byte) State {
	switch {
	case s.Decided():
		return s
	case s != Fresh:
		return m.advance(int(s-seen), b)
	case b == format.Tag(rows.Null) && m.pattern.Null:
		return Found
	case b == format.Tag(rows.Null):
		return Failed
	case format.Tagged([]byte{b}):
		return m.begin()
	}
	return m.step(m.begin(), b)
}

// begin returns the state at the start of a value that is not NULL.
func (m *Machine) begin() State {
	if m.pattern.Null {
		return Failed
	}
	return m.having(0)
}

// advance returns the state when b follows the first n bytes of the text.
func (m *Machine) advance(n int, b byte) State {
	if m.pattern.IgnoreCase {
		b = lower(b)
	}
	if n < len(m.text) && m.text[n] == b {
		return m.having(n + 1)
	}
	if m.pattern.Place != Anywhere {
		return Failed
	}
	for kept := n - 1; kept >= 0; kept-- { // a match may have begun later
		if m.text[kept] == b && bytes.HasSuffix(m.text[:n], m.text[:kept]) {
			return m.having(kept + 1)
		}
	}
	return m.having(0)
}

func (m *Machine) having(n int) State {
	if n == len(m.text) && m.pattern.Place != Whole {
		return Found
	}
	return seen + State(n)
}
