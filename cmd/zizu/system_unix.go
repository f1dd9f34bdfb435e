//go:build !windows

package main

import (
	"errors"
	"syscall"
)

// shellExpands says whether wildcards in arguments have been expanded by the time we see them.
const shellExpands = true

func closedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
