package converter

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/rows"
)

// A part is one table among many inputs: a file, or a sheet or a table of one.
type part struct {
	path    string
	name    string            // of the sheet or the table; empty if the input is one table
	options importers.Options // that read just this part
	err     error             // why the input's tables could not be listed
}

func (p part) source() Source { return Source{Paths: []string{p.path}, Options: p.options} }

// inventory is what a source holds, if each of its tables is taken by itself.
type inventory struct {
	parts      []part
	passedOver []PassedOver
	warnings   []string
}

// takeInventory finds the parts of s, whose paths may be directories, and puts all
// that they read on the job's list. An input that cannot be listed is one part, with
// its error. database is the file that will take the tables, if any, and is no input.
func (s Source) takeInventory(ctx context.Context, j *job.Job, database string) (*inventory, error) {
	g := gathering{job: j, source: s, seen: map[string]bool{}}
	g.output, _ = os.Stat(database) // it need not exist
	for _, path := range s.Paths {
		if err := g.add(path); err != nil {
			return nil, err
		}
	}
	if len(g.inputs) == 0 {
		return nil, errNoTables(g.passedOver)
	}
	if err := (Source{Options: s.Options}).list(j); err != nil {
		return nil, err
	}
	found := &inventory{passedOver: g.passedOver}
	var listings []importers.Listing
	for _, path := range g.inputs {
		if path == "-" || isNamedStream(path) { // it can be read only once, and so must be one table
			found.parts = append(found.parts, part{path: path, options: s.Options})
			continue
		}
		listing, err := importers.List(ctx, path, s.Options)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			found.parts = append(found.parts, part{path: path, err: err})
			continue
		}
		if err := s.listCompanions(j, listing.Input); err != nil {
			return nil, err
		}
		found.add(path, listing)
		listings = append(listings, listing)
	}
	found.warnings = unusedOptions(listings)
	return found, nil
}

func (v *inventory) add(path string, listing importers.Listing) {
	for _, p := range listing.Parts {
		v.parts = append(v.parts, part{path: path, name: p.Name, options: p.Options})
	}
	for _, member := range listing.Others {
		v.passedOver = append(v.passedOver, PassedOver{Path: path, Why: "its member " + member})
	}
	for _, view := range listing.Views {
		v.passedOver = append(v.passedOver, PassedOver{Path: dburl.Safe(path), Why: fmt.Sprintf("its view %q, which --table reads", view)})
	}
}

func errNoTables(passedOver []PassedOver) error {
	e := rows.Errorf(rows.ErrData, "there is no table to read")
	if len(passedOver) > 0 {
		first := passedOver[0]
		e.Hint = fmt.Sprintf("Everything was passed over, such as %s (%s).", first.Path, first.Why)
	}
	return e
}

// unusedOptions warns of those that no input can use.
func unusedOptions(listings []importers.Listing) (warnings []string) {
	if len(listings) == 0 {
		return nil
	}
	for _, flag := range listings[0].Unused {
		uses := func(l importers.Listing) bool { return !slices.Contains(l.Unused, flag) }
		if !slices.ContainsFunc(listings, uses) {
			warnings = append(warnings, flag+" has no effect, since no input is in a format that has a use for it")
		}
	}
	return warnings
}
