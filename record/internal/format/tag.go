package format

import "github.com/zizu-records/zizu/record/rows"

// A column stores a value of its usual kind as the value's bytes. Any other gets a
// tag in front: tagBase plus its kind, which is a byte that UTF-8 never uses. So
// NULL is one more phrase, and costs a column without it nothing.
const tagBase = 0xF8

// Tag returns the byte that marks a value of the given kind.
func Tag(kind rows.Kind) byte { return tagBase + byte(kind) }

// Tagged reports whether a stored value begins with a tag.
func Tagged(stored []byte) bool { return len(stored) > 0 && stored[0] >= tagBase }

// NeedsTag is true of a value of an unusual kind, and of data that would pass for a tagged value.
func NeedsTag(v rows.Value, usual rows.Kind) bool { return v.Kind != usual || Tagged(v.Data) }

// Untag returns the value that a column stores as the given bytes.
func Untag(stored []byte, usual rows.Kind) (v rows.Value, ok bool) {
	if !Tagged(stored) {
		return rows.Value{Kind: usual, Data: stored}, true
	}
	v = rows.Value{Kind: rows.Kind(stored[0] - tagBase), Data: stored[1:]}
	return v, v.Kind <= rows.Blob && (v.Kind != rows.Null || len(v.Data) == 0)
}
