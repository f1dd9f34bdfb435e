// Package unique gives columns names that differ, for a target that needs them to.
package unique

import (
	"cmp"
	"fmt"
)

// Names changes, in place, the names that are empty or repeated, and returns their places.
// Names are the same, or empty, if key makes them so.
func Names(names []string, key func(string) string) (changed []int) {
	given := map[string]bool{}
	used := map[string]bool{}
	for _, name := range names {
		given[key(name)] = true
	}
	for i, name := range names {
		if key(name) == "" || used[key(name)] {
			base := cmp.Or(name, fmt.Sprintf("column%d", i+1))
			names[i] = base
			for n := 2; given[key(names[i])] || used[key(names[i])]; n++ {
				names[i] = fmt.Sprintf("%s_%d", base, n)
			}
			changed = append(changed, i)
		}
		used[key(names[i])] = true
	}
	return changed
}
