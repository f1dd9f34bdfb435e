package flat

import (
	"bytes"
	"cmp"
	"slices"
	"unicode"

	"github.com/zizu-records/zizu/internal/chars"
)

// A file from a host often mixes several types of record, each with a layout of its own,
// and a short code that tells them apart: a header, details and a trailer, say. But a
// short code may also be just a value, such as a person's sex. So codes count as types
// only if the records of one break the habits of another's: they have a number where
// those always have a word, or the reverse. And in a second field they do the same, or
// run over its padding, or leave it empty.
//
//	D0001Ann······Taipei··
//	D0002Bob······Tainan··
//	T00000002·············

// RecordTypes describes the types of record in a sample.
type RecordTypes struct {
	Start, Width int      // of the code, from 0
	Codes        []string // the most frequent first
}

const (
	maxCodeWidth  = 3
	maxCodePlaces = 8 // that are tried
	maxTypes      = 8
	leastHabit    = 4 // records, before what they share is a habit
)

// looks is a set of the ways in which a field can look.
type looks uint8

const (
	empty      looks = 1 << iota
	numberLike       // it begins with a digit
	wordLike         // it begins with a letter, and is no identifier such as A123
	otherLike
	padded // it ends in padding
	full

	contents = empty | numberLike | wordLike | otherLike
)

// FindTypes reports whether the lines, which have no line ends, are of several types
// that the layout cannot all fit.
func FindTypes(lines [][]byte, layout Layout, r *Ruler) (RecordTypes, bool) {
	fields := make([][]looks, len(lines))
	for i, line := range lines {
		fields[i] = r.looksOf(line, layout)
	}
	for _, place := range codePlaces(layout) {
		groups := groupByCode(lines, fields, place, r)
		if len(groups) < 2 || groups[0].count < leastHabit {
			continue
		}
		if slices.ContainsFunc(groups[1:], func(g *group) bool { return g.breaksHabitsOf(groups[0], len(lines)) }) {
			found := RecordTypes{Start: place.Start, Width: place.Width}
			for _, g := range groups {
				found.Codes = append(found.Codes, g.code)
			}
			return found, true
		}
	}
	return RecordTypes{}, false
}

// codePlaces returns where a code may be: in a narrow field, or at the start of the record.
func codePlaces(layout Layout) []Field {
	var places []Field
	for _, f := range layout {
		if f.Width <= maxCodeWidth && !f.IsBinary() && len(places) < maxCodePlaces {
			places = append(places, f)
		}
	}
	return append(places, Field{Width: 1}, Field{Width: 2})
}

func (r *Ruler) looksOf(line []byte, layout Layout) []looks {
	fields := make([]looks, len(layout))
	var text []byte
	end := 0
	for i, f := range layout {
		var raw []byte
		_, line = r.Cut(line, f.Start-end)
		raw, line = r.Cut(line, f.Width)
		end = f.Start + f.Width
		if f.IsBinary() { // any bytes will do
			fields[i] = otherLike | full
			continue
		}
		text = r.appendDecoded(text[:0], raw, f.Graphic)
		from, to := TrimBoth.Apply(text)
		fields[i] = contentOf(text[from:to]) | padded
		if to == len(text) && r.Width(raw) == f.Width {
			fields[i] ^= padded | full
		}
	}
	return fields
}

func contentOf(value []byte) looks {
	if len(value) == 0 {
		return empty
	}
	switch first, _ := chars.Next(value); {
	case '0' <= first && first <= '9':
		return numberLike
	case unicode.IsLetter(first) && (first > unicode.MaxASCII || !bytes.ContainsAny(value, "0123456789")):
		return wordLike
	}
	return otherLike
}

// group is the records with one code.
type group struct {
	code   string
	count  int
	first  int     // the place of its first record
	fields []looks // for each field, all the ways in which it has looked
}

// groupByCode returns the groups, the largest first, or none if there are too many.
func groupByCode(lines [][]byte, fields [][]looks, place Field, r *Ruler) []*group {
	var groups []*group
	for i, line := range lines {
		_, line = r.Cut(line, place.Start)
		raw, _ := r.Cut(line, place.Width)
		code := string(r.enc.Decode(nil, raw))
		at := slices.IndexFunc(groups, func(g *group) bool { return g.code == code })
		if at < 0 {
			if len(groups) == maxTypes {
				return nil
			}
			at = len(groups)
			groups = append(groups, &group{code: code, first: i, fields: make([]looks, len(fields[i]))})
		}
		groups[at].count++
		for field, look := range fields[i] {
			groups[at].fields[field] |= look
		}
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return cmp.Compare(b.count, a.count) })
	return groups
}

// breaksHabitsOf reports whether g is too unlike main to share its layout.
func (g *group) breaksHabitsOf(main *group, records int) bool {
	atAnEnd := g.count == 1 && (g.first == 0 || g.first == records-1)
	if g.count < leastHabit && !atAnEnd { // a few odd records prove nothing
		return false
	}
	var swaps, breaks, filled, emptied int // fields
	for i, usual := range main.fields {
		was, is := usual&contents, g.fields[i]&contents
		swapped := was == numberLike && is == wordLike || was == wordLike && is == numberLike
		overrun := usual&full == 0 && was != empty && g.fields[i]&padded == 0
		required := was&empty == 0
		missing := required && is == empty
		swaps += oneIf(swapped)
		breaks += oneIf(swapped || overrun || missing)
		filled += oneIf(required)
		emptied += oneIf(missing)
	}
	onlyACount := atAnEnd && main.count >= records-2 && emptied >= 2 && 2*emptied >= filled // as in a trailer
	return swaps >= 1 && breaks >= 2 || onlyACount
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
