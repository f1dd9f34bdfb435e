package importers

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/zizu-records/zizu/internal/tally"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Report says what was read, and what was noticed on the way.
// Its notes and warnings are safe to print on a terminal.
type Report struct {
	Inputs []Input

	Rows       int64 // delivered
	Rejected   int64 // broken, and left out
	BlankLines int64 // left out
	TitleRows  int64 // left out above the header, and not blank
	PrivateUse int64 // characters in the Private Use Areas, after any char map
	Damaged    bool  // a .zizu file is, and [Options.Salvage] let the reading go on

	Notes    []string // such as the text of a title
	Warnings []string // the first few of each kind, and a count of the rest

	// LeftOut has a sentence for each thing of the inputs that is not in the
	// table, such as title rows, rejected rows or text in no column.
	LeftOut []string

	// Hidden has a sentence for each thing that is in no cell, but travels on
	// in a .zizu file unless [Options.CellsOnly] is set.
	Hidden []string
}

// Input describes one input.
type Input struct {
	Path     string
	Format   string
	Encoding string   // empty if the format leaves no choice
	Bytes    int64    // on disk, or read from standard input
	Flags    []string // arguments that make the command read it the same way, not yet quoted for a shell

	Compressed bool           // with gzip, zstd or zizu pack
	Lost       []record.Range // under [Options.Salvage]
}

// journal gathers the report for all of a table's inputs.
type journal struct {
	Report
	warnings tally.Tally
	rejects  *rejects // nil without a rejects file
	strict   bool
	salvage  bool
	several  bool // there is more than one input
	muted    bool // during a look ahead, whose findings will come up again
}

// name is what messages call the input.
func (in *input) name() string {
	name := charset.Printable([]byte(in.path))
	if in.path == "-" {
		name = "standard input"
	}
	if in.part != "" {
		name += ", " + in.part
	}
	return name
}

// locate names the input as the place of err.
func (in *input) locate(err error) error { return rows.InFile(in.name(), err) }

// errorf returns an error in the data, at the current line.
func (in *input) errorf(format string, args ...any) *rows.Error {
	e := rows.Errorf(rows.ErrData, format, args...)
	e.File, e.Line = in.name(), in.line
	return e
}

// flag records how the input is read, as in flag("--sheet", name).
func (in *input) flag(name, value string) {
	if i := slices.Index(in.report.Flags, name); i >= 0 && i%2 == 0 {
		in.report.Flags[i+1] = value
		return
	}
	in.report.Flags = append(in.report.Flags, name, value)
}

// note tells the user of something that is no fault. Text from the file must be made printable.
func (in *input) note(format string, args ...any) {
	if in.log.muted {
		return
	}
	text := fmt.Sprintf(format, args...)
	if in.log.several || in.part != "" {
		text = in.name() + ": " + text
	}
	in.log.Notes = append(in.log.Notes, text)
}

const strictHint = "Without --strict this is only a warning."

// warn counts e under a kind such as "short rows". Under --strict it returns e, to stop the reading.
func (in *input) warn(kind string, e *rows.Error) error {
	if in.log.muted {
		return nil
	}
	e.File = cmp.Or(e.File, in.name())
	if in.log.strict {
		if e.Hint == "" {
			e.Hint = strictHint
		}
		return e
	}
	in.log.warnings.Add(kind, e.Error)
	return nil
}

// reject sets aside the broken row at the current line, whose text is in UTF-8.
// Unless it returns an error, the reader goes on to the next row.
func (in *input) reject(why *rows.Error, text []byte) error {
	if !in.opt.DropBroken {
		const hint = "Pass --rejects FILE to set such rows aside and go on."
		if why.Hint != "" {
			return why.WithHint("%s\n%s", why.Hint, hint)
		}
		return why.WithHint(hint)
	}
	in.log.Rejected++
	if in.log.rejects == nil {
		return nil
	}
	return in.log.rejects.add(in.name(), cmp.Or(why.Line, why.Row), why.Err.Error(), text)
}
