package rule

import (
	"sync"
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/page"
)

// File is the rules of all fields of a file. It is safe for concurrent use.
type File struct {
	section *page.Section
	rows    int
	fields  []entry
}

type entry struct {
	Field
	start, phrases int
	lanes          []ruleLanes // by rule
	opened         atomic.Pointer[opened]
}

type opened struct {
	reader *Reader
	err    error
}

// ruleLanes is where a rule's marks go when they are expanded.
type ruleLanes struct{ exceptions, starts lane }

// A sheet is the memory of several sets of marks over the same places, a word of each in
// turn. So what one row needs of many fields lies together, and costs one wait for memory.
type sheet struct {
	places, lanes int
	once          sync.Once
	words         []atomic.Uint64
}

const maxLanes = 16

// A lane is one set's words in a sheet.
type lane struct {
	*sheet
	number int
}

func (l lane) memory() []atomic.Uint64 {
	l.once.Do(func() { l.words = make([]atomic.Uint64, (l.places+31)/32*l.lanes) })
	return l.words[l.number:]
}

// NewFile lays out fields whose shares of the section are end to end. Each has so many
// phrases, and they must have passed [Levels].
func NewFile(section *page.Section, rows int, fields []Field, phrases []int) (*File, error) {
	f := &File{section: section, rows: rows, fields: make([]entry, len(fields))}
	sheets := sheets{shared: map[int]*sheet{}}
	start := 0
	for i, field := range fields {
		e := &f.fields[i]
		e.Field = field
		e.start = start
		e.phrases = phrases[i]
		e.lanes = sheets.lanesOf(field, rows, phrases)
		start += field.Bytes
		// A block of marks takes a few bits at least, which bounds their memory.
		if start > section.Size || sheets.blocks > 4*section.Size || sheets.empty {
			return nil, section.Malformed()
		}
	}
	return f, nil
}

// sheets hands out lanes.
type sheets struct {
	shared map[int]*sheet // the latest over all rows, or over a field's codes
	blocks int            // of all lanes
	empty  bool           // a lane has no places
}

func (s *sheets) lanesOf(field Field, rows int, phrases []int) []ruleLanes {
	lanes := make([]ruleLanes, len(field.Rules))
	for i, r := range field.Rules {
		overRows := func() lane {
			if i == 0 {
				return s.sharedLane(ByRow, rows)
			}
			return s.newLane(&sheet{places: field.Rules[i-1].Exceptions})
		}
		if r.Exceptions > 0 {
			lanes[i].exceptions = overRows()
		}
		switch {
		case r.Ranges > 1 && r.Parent == ByRow:
			lanes[i].starts = overRows()
		case r.Ranges > 1:
			lanes[i].starts = s.sharedLane(r.Parent, phrases[r.Parent])
		}
	}
	return lanes
}

func (s *sheets) sharedLane(parent, places int) lane {
	if latest := s.shared[parent]; latest == nil || latest.lanes == maxLanes {
		s.shared[parent] = &sheet{places: places}
	}
	return s.newLane(s.shared[parent])
}

func (s *sheets) newLane(in *sheet) lane {
	s.blocks += markBlocks(in.places)
	s.empty = s.empty || in.places == 0
	in.lanes++
	return lane{in, in.lanes - 1}
}

// Field returns the reader of a field, which is opened on first use.
func (f *File) Field(number int) (*Reader, error) {
	e := &f.fields[number]
	o := e.opened.Load()
	if o == nil {
		reader, err := f.open(e)
		e.opened.CompareAndSwap(nil, &opened{reader, err})
		o = e.opened.Load()
	}
	return o.reader, o.err
}
