//go:build !linux

package pages

// Make returns n zeros.
func Make[T byte | uint16 | ~int32](n int) []T { return make([]T, n) }
