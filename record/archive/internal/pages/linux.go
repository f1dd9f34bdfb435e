//go:build linux

package pages

import (
	"syscall"
	"unsafe"
)

const huge = 2 << 20

// Make returns n zeros, in huge pages if they are many and the system agrees.
func Make[T byte | uint16 | ~int32](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	if n*size < huge/4 {
		return make([]T, n)
	}
	whole := (n*size + huge - 1) / huge * huge
	memory := make([]byte, whole+huge)
	skip := -uintptr(unsafe.Pointer(&memory[0])) % huge
	memory = memory[skip:][:whole]
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // only advice
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), n)
}
