package charset

import (
	"testing"

	"github.com/zizu-records/zizu/internal/chars"
)

func TestEveryEncodingHasRoomForItsStrayBytes(t *testing.T) {
	for e := range idUnknown {
		first := highBytes
		if e == idUTF16LE || e == idUTF16BE || e == idCP937 {
			first = lowBytes
		}
		for b := first; b <= 0xFF; b++ {
			mark := markOf(e, byte(b))
			if from, back, ok := asStray(mark); !ok || from != e || int(back) != b {
				t.Fatalf("byte %02X of encoding %d is marked %U, which reads as byte %02X of %d", b, e, mark, back, from)
			}
		}
	}
}

// Files hold these marks.
func TestMarksNeverChange(t *testing.T) {
	want := []rune{0xD8A9, 0xD9A9, 0xDAA9, 0xDBA9, 0xDCA9, 0xDDA9, 0xDEA9, 0xDFA9, 0xDC29}
	for e, mark := range want {
		if got := markOf(id(e), 0xA9); got != mark {
			t.Errorf("encoding %d marks A9 as %U, want %U", e, got, mark)
		}
	}
	if got := markOf(idCP937, 0x0E); got != 0xDF0E {
		t.Errorf("cp937 marks 0E as %U", got)
	}
}

func TestByteWithoutASlotIsNeverMarked(t *testing.T) {
	for e, b := range map[id]byte{idUnknown: 0xA9, idEUCTW: 'A'} {
		func() {
			defer func() { _ = recover() }()
			t.Errorf("byte %02X of encoding %d is marked %U", b, e, markOf(e, b))
		}()
	}
}

func TestMarksOfLaterReleasesGoToNoEncoding(t *testing.T) {
	for _, mark := range []rune{0xD841, 0xD941, 0xDA41, 0xDB41} {
		for _, name := range names {
			e, _ := Lookup(name)
			if got, err := e.Encode(nil, chars.AppendSequence(nil, mark)); err == nil {
				t.Errorf("%U is written to %s as %X", mark, name, got)
			}
		}
	}
}
