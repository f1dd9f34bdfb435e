// Package tally collects warnings, keeping the first few of each kind and counting the rest.
package tally

import (
	"fmt"
	"slices"
)

const shown = 5

// Tally is a list of warnings. The zero value is empty.
type Tally struct{ kinds []kind }

type kind struct {
	name  string
	first []string
	count int64
}

// Add counts a warning. The kind is a plural, such as "short rows".
// It calls text only for a warning that will be shown.
func (t *Tally) Add(name string, text func() string) {
	i := slices.IndexFunc(t.kinds, func(k kind) bool { return k.name == name })
	if i < 0 {
		i = len(t.kinds)
		t.kinds = append(t.kinds, kind{name: name})
	}
	k := &t.kinds[i]
	k.count++
	if k.count <= shown {
		k.first = append(k.first, text())
	}
}

// Lines returns the warnings, kind by kind.
func (t *Tally) Lines() []string {
	var lines []string
	for _, k := range t.kinds {
		lines = append(lines, k.first...)
		if k.count > shown {
			lines = append(lines, fmt.Sprintf("%s: %d more, %d in all", k.name, k.count-shown, k.count))
		}
	}
	return lines
}
