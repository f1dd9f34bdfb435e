package rowdiff

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/zizu-records/zizu/internal/extsort"
	"github.com/zizu-records/zizu/record/rows"
)

// Counts is the result of [Diff.Match].
type Counts struct {
	Same, Changed, Removed, Added int64 // rows

	RepeatedKeys int64    // keys that several rows of one table have
	FirstRepeats []Repeat // the first few of those, in the old table's order and then in the new one's
}

// Repeat is a key that several rows of one table have.
type Repeat struct {
	Key      []rows.Value
	Old, New Occurrences
}

// Occurrences are the rows of one table that have some key.
type Occurrences struct {
	Rows  int64
	First int64 // the least of their numbers, or 0
}

const repeatsKept = 10

// A matcher walks through both sorted tables, a key at a time.
type matcher struct {
	diff     *Diff
	old, new walker
	first    packedRow // a copy of a row with the current key
	firstIn  *Side     // its table
	counts   Counts
	change   []byte
	err      error // the first failure to keep a change
}

// A walker is the place in one table.
type walker struct {
	cursor *extsort.Cursor
	met    Occurrences // of the current key

	// held is the last row without an equal, or empty. It may yet prove to be changed.
	held packedRow
}

// row returns the current row if it has the key, or nil.
func (w *walker) row(key []byte) packedRow {
	if row := packedRow(w.cursor.Item()); bytes.HasPrefix(row, key) {
		return row
	}
	return nil
}

func (w *walker) pass(row packedRow) {
	if number := row.number(); w.met.Rows == 0 || number < w.met.First {
		w.met.First = number
	}
	w.met.Rows++
	w.cursor.Next()
}

func (m *matcher) run() error {
	for m.err == nil && m.nextKey() {
		m.cancelEqualRows()
		m.endKey()
	}
	return cmp.Or(m.err, m.old.cursor.Err(), m.new.cursor.Err())
}

// nextKey takes the least key that is left, and reports whether there is one.
func (m *matcher) nextKey() bool {
	older, newer := packedRow(m.old.cursor.Item()), packedRow(m.new.cursor.Item())
	if older == nil && newer == nil {
		return false
	}
	if order(older, newer) <= 0 {
		m.first = append(m.first[:0], older...)
		m.firstIn = m.diff.Old
	} else {
		m.first = append(m.first[:0], newer...)
		m.firstIn = m.diff.New
	}
	m.old.met = Occurrences{}
	m.new.met = Occurrences{}
	return true
}

// order compares two rows, of which one may be nil and then comes last.
func order(a, b packedRow) int {
	switch {
	case b == nil:
		return -1
	case a == nil:
		return +1
	}
	return bytes.Compare(a.compared(), b.compared())
}

// cancelEqualRows passes all rows with the current key.
func (m *matcher) cancelEqualRows() {
	key := m.first.key()
	shareColumns := m.diff.Old.layout.comparedCells > 0 // rows are not equal for want of any cell
	for m.err == nil {
		older, newer := m.old.row(key), m.new.row(key)
		if older == nil && newer == nil {
			return
		}
		switch c := order(older, newer); {
		case c == 0 && shareColumns:
			m.counts.Same++
			m.old.pass(older)
			m.new.pass(newer)
		case c <= 0:
			m.keep(m.old.held, nil)
			m.old.held = append(m.old.held[:0], older...)
			m.old.pass(older)
		default:
			m.keep(nil, m.new.held)
			m.new.held = append(m.new.held[:0], newer...)
			m.new.pass(newer)
		}
	}
}

// endKey settles the rows that are held.
func (m *matcher) endKey() {
	keyed := len(m.diff.options.Key) > 0
	repeated := m.old.met.Rows > 1 || m.new.met.Rows > 1
	if keyed && !repeated {
		m.keep(m.old.held, m.new.held)
	} else {
		m.keep(m.old.held, nil)
		m.keep(nil, m.new.held)
	}
	m.old.held = m.old.held[:0]
	m.new.held = m.new.held[:0]
	if keyed && repeated {
		m.noteRepeat()
	}
}

// keep counts and stores the change of one row into another. Either may be empty, or both.
func (m *matcher) keep(older, newer packedRow) {
	switch {
	case len(older) > 0 && len(newer) > 0:
		m.counts.Changed++
	case len(older) > 0:
		m.counts.Removed++
	case len(newer) > 0:
		m.counts.Added++
	default:
		return
	}
	m.change = packChange(m.change, older, newer)
	if m.err == nil {
		m.err = blameRow(m.first.number(), m.diff.changes.Add(m.change))
	}
}

func (m *matcher) noteRepeat() {
	m.counts.RepeatedKeys++
	repeat := Repeat{Old: m.old.met, New: m.new.met}
	first := m.counts.FirstRepeats
	at, _ := slices.BinarySearchFunc(first, repeat, func(a, b Repeat) int { return cmp.Compare(a.place(), b.place()) })
	if at == repeatsKept {
		return
	}
	values := make([]rows.Value, len(m.diff.options.Partners))
	m.firstIn.layout.unpack(values, slices.Clone(m.first))
	for _, column := range m.diff.options.Key {
		repeat.Key = append(repeat.Key, values[column])
	}
	first = slices.Insert(first, at, repeat)
	m.counts.FirstRepeats = first[:min(len(first), repeatsKept)]
}

func (r Repeat) place() int64 {
	if r.Old.Rows > 1 {
		return r.Old.First
	}
	return rows.MaxRows + r.New.First
}
