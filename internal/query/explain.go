package query

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/zizu-records/zizu/record/rows"
)

func errNotSelect() error {
	return rows.Errorf(rows.ErrOption, "the query is not one SELECT statement").
		WithHint("zizu query only reads. It takes no second statement, PRAGMA, ATTACH or extension.")
}

// explain turns what SQLite says into an error that helps.
func (s *session) explain(err error) error {
	if s.failure != nil {
		return s.failure
	}
	e, ok := errors.AsType[*rows.Error](err)
	if !ok {
		return err
	}
	text := regexp.MustCompile(`^SQL logic error: | \(\d+\)$`).ReplaceAllString(e.Err.Error(), "")
	e.Err = errors.New(text)
	switch {
	case strings.Contains(text, "not authorized"), strings.Contains(text, "authorization denied"):
		return errNotSelect()
	case strings.HasPrefix(text, "no such table"):
		e.Hint = s.listTables() + " Each is named as its file is, less the extension."
	case strings.HasPrefix(text, "no such column"):
		e.Hint = s.listColumns() + "Text goes in single quotes, as in '台北'."
	case strings.Contains(text, "syntax error"):
		e.Hint = s.listTables() + " A name with a hyphen, a space or the like needs double quotes."
	}
	return e
}

func (s *session) listTables() string {
	var names []string
	for _, t := range s.tables {
		names = append(names, inSQL(t.Name))
	}
	if len(names) == 1 {
		return "The table is " + names[0] + "."
	}
	return "The tables are " + strings.Join(names, ", ") + "."
}

func (s *session) listColumns() string {
	var lines strings.Builder
	for _, t := range s.tables {
		var names []string
		for _, c := range t.Columns {
			names = append(names, inSQL(c.Name))
		}
		fmt.Fprintf(&lines, "The columns of %s are %s.\n", inSQL(t.Name), strings.Join(names, ", "))
	}
	return lines.String()
}

// inSQL returns a name with the quotes that its characters call for.
func inSQL(name string) string {
	needsQuotes := func(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	if name == "" || name[0] <= '9' || strings.ContainsFunc(name, needsQuotes) {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}
