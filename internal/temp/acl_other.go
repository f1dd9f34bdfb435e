//go:build unix && !linux

package temp

import "os"

// These systems keep access control lists where only their C library reaches them.

func readACL(string) []byte { return nil }

func writeACL(*os.File, []byte) error { return nil }
