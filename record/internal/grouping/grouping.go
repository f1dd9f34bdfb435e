// Package grouping cuts a column's values into groups: evenly, as Hwang and Hsueh
// do, or where the data suggests. Values come spelled, sorted and distinct.
package grouping

import (
	"github.com/zizu-records/zizu/internal/bulk"
	"github.com/zizu-records/zizu/internal/textlist"
	"github.com/zizu-records/zizu/record/internal/bitio"
)

// Grouping is every value cut into the same number of groups.
type Grouping struct {
	Length int

	// Tables holds the sorted phrases of each position. The last serves all further ones.
	Tables []*textlist.List

	// Groups[v*Used+p] is the place of value v's group p in its table. The positions
	// from Used on are empty in every value.
	Used   int
	Groups []uint32
}

// Whole returns the grouping of length 1, which is a plain dictionary.
func Whole(values *textlist.List) *Grouping {
	g := &Grouping{Length: 1, Used: 1, Tables: []*textlist.List{values}, Groups: bulk.Make[uint32](values.Len())}
	for v := range g.Groups {
		g.Groups[v] = uint32(v)
	}
	return g
}

// Candidate is a grouping that has been priced, and can be made.
type Candidate struct {
	Length     int
	Bits       int // in each record
	TableBytes int
	Make       func() *Grouping
}

// Search finds the groupings worth considering for one column.
type Search struct {
	Values               *textlist.List
	Rows                 int
	MinLength, MaxLength int
	CodeBits             int // the width of every code, or 0 for the least that fits

	// TableBytes estimates the size of a table of so many phrases from a sample.
	TableBytes func(sample *textlist.List, phrases int) int
	// SharedPrefixes says that a table stores the common start of its phrases once.
	SharedPrefixes bool
}

// width returns the bits of a code for so many phrases. One that is wider than
// CodeBits counts as far wider, which steers the search to lengths that fit.
func (s *Search) width(phrases int) int {
	needed := bitio.Width(phrases)
	if s.CodeBits > 0 && needed > s.CodeBits {
		return needed + (needed-s.CodeBits)<<10
	}
	return max(needed, s.CodeBits)
}

// cost returns the bits that the column would take in the file.
func (s *Search) cost(c Candidate) int { return s.Rows*c.Bits + 8*c.TableBytes }

// slack is how far a candidate may trail the best and still win, by using bits
// that would otherwise only round the record up to whole bytes.
func (s *Search) slack() int { return 7 * s.Rows }
