package temp

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"os"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// setACL lets the owner and user 77 read and write, and nobody else, in the kernel's own form.
func setACL(t *testing.T, path, attribute string) {
	t.Helper()
	const version, owner, user, group, mask, others, noID = 2, 0x01, 0x02, 0x04, 0x10, 0x20, 1<<32 - 1
	type entry struct {
		Tag, Permissions uint16
		ID               uint32
	}
	entries := []entry{{owner, 6, noID}, {user, 6, 77}, {group, 0, noID}, {mask, 6, noID}, {others, 0, noID}}
	acl, err := binary.Append(binary.LittleEndian.AppendUint32(nil, version), binary.LittleEndian, entries)
	must(t, err)
	if err := unix.Setxattr(path, attribute, acl, 0); err != nil {
		t.Skipf("this file system takes no ACL: %v", err)
	}
}

func TestReplacementKeepsTheACL(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", nil, 0o600))
	setACL(t, "out", aclAttribute)
	want := readACL("out")
	must(t, begin(t, "out", true).Commit())
	if got := readACL("out"); got == nil || !bytes.Equal(got, want) {
		t.Errorf("the ACL is %x, want %x", got, want)
	}
}

func TestReplacementGainsNoACLFromItsDirectory(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", nil, 0o640))
	setACL(t, ".", "system.posix_acl_default")
	must(t, Commit(begin(t, "out", true), begin(t, "fresh", false)))
	if readACL("out") != nil || readACL("fresh") == nil {
		t.Errorf("the replaced file has the ACL %x, and the new one %x", readACL("out"), readACL("fresh"))
	}
}

func TestReplacementKeepsTheOwner(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", nil, 0o600))
	if err := os.Chown("out", 1234, 2345); err != nil {
		t.Skipf("only root can give a file away: %v", err)
	}
	o := begin(t, "out", true)
	must(t, o.Commit())
	info, err := os.Stat("out")
	must(t, err)
	if now := info.Sys().(*syscall.Stat_t); now.Uid != 1234 || now.Gid != 2345 || info.Mode() != 0o600 || o.AccessChanged {
		t.Errorf("the file has the owner %d:%d and the mode %v", now.Uid, now.Gid, info.Mode())
	}
}

func TestAnotherGroupGivesNobodyMore(t *testing.T) {
	for old, want := range map[fs.FileMode]fs.FileMode{0o660: 0o600, 0o664: 0o644, 0o604: 0o600, 0o755: 0o755} {
		if got := forAnyGroup(old); got != want {
			t.Errorf("%v becomes %v, want %v", old, got, want)
		}
	}
}
