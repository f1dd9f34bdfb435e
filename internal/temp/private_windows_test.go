package temp

import (
	"testing"
	"unsafe"

	"golang.org/x/sys/windows"
)

func TestScratchAdmitsOnlyTheUserAndTheSystem(t *testing.T) {
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		t.Fatal(err)
	}
	dir, err := NewDir()
	if err != nil {
		t.Fatal(err)
	}
	defer dir.Remove()
	security, err := windows.GetNamedSecurityInfo(dir.Path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	if err != nil {
		t.Fatal(err)
	}
	list, _, err := security.DACL()
	if err != nil || list == nil || list.AceCount == 0 {
		t.Fatalf("the access is %v (%v)", security, err)
	}
	for i := range uint32(list.AceCount) {
		var entry *windows.ACCESS_ALLOWED_ACE
		if err := windows.GetAce(list, i, &entry); err != nil {
			t.Fatal(err)
		}
		who := (*windows.SID)(unsafe.Pointer(&entry.SidStart))
		if !who.Equals(user.User.Sid) && !who.IsWellKnown(windows.WinLocalSystemSid) {
			t.Errorf("%v is admitted: %v", who, security)
		}
	}
}
