// Package bulk allocates large arrays. Where the system allows, it asks for huge
// pages: faulting in small ones can cost more than all the work on the data.
package bulk

import "unsafe"

const hugePage = 2 << 20

// Make is make([]T, n).
func Make[T any](n int) []T {
	s := make([]T, n)
	var element T
	if size := n * int(unsafe.Sizeof(element)); size >= hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}

// Grow returns s with room for n more elements. It grows in long strides, because
// memory that is never touched costs nothing, and copying does.
func Grow[T any](s []T, n int) []T {
	if n <= cap(s)-len(s) {
		return s
	}
	var element T
	stride := min(3*len(s), max(len(s)/2, 48<<20/int(unsafe.Sizeof(element))))
	grown := Make[T](len(s) + max(n, stride))
	return grown[:copy(grown, s)]
}
