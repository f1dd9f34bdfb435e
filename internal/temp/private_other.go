//go:build !windows

package temp

import "os"

func makePrivateDir(parent, prefix string) (string, error) { return os.MkdirTemp(parent, prefix) }
