package filelock

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestLockIsHeldUntilItIsClosed(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	first, err := Acquire(t.Context(), path, func() { t.Error("the first had to wait") })
	if err != nil {
		t.Fatal(err)
	}

	impatient, giveUp := context.WithCancel(t.Context())
	defer giveUp()
	if _, err := Acquire(impatient, path, giveUp); !errors.Is(err, context.Canceled) {
		t.Fatalf("the second got %v", err)
	}

	var closeErr error
	third, err := Acquire(t.Context(), path, func() { closeErr = first.Close() })
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(closeErr, third.Close()); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(dir); len(left) != 1 {
		t.Errorf("the directory has %v", left)
	}
}
