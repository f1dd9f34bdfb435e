// Package bulk allocates large arrays. Where the system allows, it asks for huge
// pages: faulting in small ones can cost more than all the work on the data.
package bulk

import "unsafe"

const hugePage = 2 << 20

// Make is make([]T, n).
func Make[T any](n int) []T {
	var element T
	size := int(unsafe.Sizeof(element))
	if !hasHugePages || n*size < 2*hugePage {
		return make([]T, n)
	}
	// Only whole, aligned huge pages count, so the array lies within a larger one.
	whole := (n*size + hugePage - 1) &^ (hugePage - 1)
	s := make([]T, (whole+hugePage)/size+1)
	skip := int(-uintptr(unsafe.Pointer(&s[0])) % hugePage)
	adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), skip+whole)[skip:])
	return s[(skip+size-1)/size:][:n:n]
}

// Bytes is make([]byte, n). Unlike [Make] it takes no memory beyond that, so its two ends may have small pages.
func Bytes(n int) []byte {
	s := make([]byte, n)
	if hasHugePages && n >= 2*hugePage {
		skip := int(-uintptr(unsafe.Pointer(&s[0])) % hugePage)
		adviseHuge(s[skip:][:(n-skip)&^(hugePage-1)])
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
