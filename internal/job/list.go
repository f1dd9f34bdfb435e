package job

import (
	"fmt"
	"slices"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

// Role is what a file is to a job, in the words of a message.
type Role string

// The roles of files that are read.
const (
	Input       Role = "input"
	Layout      Role = "layout"
	CharMap     Role = "char map"
	Companion   Role = "input's companion" // such as the memos of a DBF table
	DatabaseLog Role = "database's log"
)

// The roles of files that are written.
const (
	Output   Role = "output"
	Rejects  Role = "rejects file"
	SideFile Role = "output's side file" // such as the layout of fixed-width text
)

type list struct{ entries []entry }

type entry struct {
	role      Role
	name      string // empty for standard input or output
	place     temp.Place
	written   bool
	begun     bool // and not just announced
	mayUpdate bool // as in Target
}

func (l *list) add(e entry) error {
	for _, other := range l.entries {
		switch {
		case e.written && e.clashesWith(other):
			return clash(e, other)
		case other.written && other.clashesWith(e):
			return clash(other, e)
		}
	}
	l.entries = append(l.entries, e)
	return nil
}

func (l *list) hasInput(place temp.Place) bool {
	return slices.ContainsFunc(l.entries, func(e entry) bool { return e.role == Input && e.place.SameFile(place) })
}

// clashesWith reports whether writing e would harm other.
func (e entry) clashesWith(other entry) bool {
	begunTwice := e.begun && other.begun
	listedAgain := other.written && e.role == other.role && e.name == other.name && !begunTwice
	newVersion := e.mayUpdate && other.role == Input
	return !listedAgain && !newVersion && e.place.SameFile(other.place)
}

func clash(written, other entry) error {
	subject := fmt.Sprintf("the %s %s", written.role, written.name)
	hint := fmt.Sprintf("Choose another name for the %s.", written.role)
	switch {
	case written.name == "":
		subject = "standard output"
		hint = "Send it to another file."
	case written.role == SideFile:
		hint = "Choose another name for the output, and not just another extension."
	}
	object := fmt.Sprintf("the file %s, which is the %s", other.name, other.role)
	switch other.name {
	case "":
		object = "the file on standard " + string(other.role)
	case written.name:
		object = "the " + string(other.role)
	}
	return rows.Errorf(rows.ErrOption, "%s is also %s", subject, object).WithHint("%s", hint)
}
