package main

import (
	"errors"

	"golang.org/x/sys/windows"
)

// Console output needs nothing here: package os writes UTF-8 to a Windows console
// as UTF-16, whatever its code page.

// shellExpands says whether wildcards in arguments have been expanded by the time we see them.
const shellExpands = false

func closedPipe(err error) bool {
	return errors.Is(err, windows.ERROR_BROKEN_PIPE) || errors.Is(err, windows.ERROR_NO_DATA)
}
