// Package charset converts between UTF-8 and the encodings that registries use,
// without loss, and tells those encodings apart.
//
// Decoding never fails. A stray byte, one that is not text in its encoding, becomes
// a surrogate in UTF-8's three-byte pattern, which tells both byte and encoding. It
// goes back unchanged to that encoding, and no other has a code for it.
// User-defined characters go to the Private Use Area, as on Windows.
package charset

import (
	"fmt"
	"strings"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/rows"
)

// Encoding is a character encoding, perhaps with a char map. It is safe for
// concurrent use.
type Encoding struct {
	id      id
	variant variant
	charMap *charMap
}

// id numbers an encoding. Each needs a place in [slots] for its stray bytes.
type id uint8

const (
	idUTF8 id = iota
	idCP950
	idHKSCS
	idGB18030
	idWindows1252
	idUTF16LE
	idUTF16BE
	idCP937
	idEUCTW

	idUnknown
)

// variant is a way of writing an encoding. Only GB18030 has more than one.
type variant uint8

const (
	variantUsual  variant = iota
	variantGBK            // see [LookupOutput]
	variantFrozen         // see [Encoding.Frozen]
	variants
)

var (
	gbk           = &Encoding{id: idGB18030, variant: variantGBK}
	frozenGB18030 = &Encoding{id: idGB18030, variant: variantFrozen}
)

// The encodings. [Lookup] and [Detect] return these pointers.
var (
	UTF8        = &Encoding{id: idUTF8}
	CP950       = &Encoding{id: idCP950} // Big5 as Windows has it
	Big5HKSCS   = &Encoding{id: idHKSCS}
	GB18030     = &Encoding{id: idGB18030}
	Windows1252 = &Encoding{id: idWindows1252}
	UTF16LE     = &Encoding{id: idUTF16LE}
	UTF16BE     = &Encoding{id: idUTF16BE}
	CP937       = &Encoding{id: idCP937} // IBM hosts: EBCDIC, with Chinese between shift-out and shift-in
	EUCTW       = &Encoding{id: idEUCTW} // CNS 11643
)

var names = [...]string{"utf-8", "cp950", "big5-hkscs", "gb18030", "windows-1252", "utf-16le", "utf-16be", "cp937", "euc-tw"}

// Lookup returns the encoding called name, whatever its case and punctuation.
// It knows the usual aliases: big5 is cp950, and gbk is gb18030.
func Lookup(name string) (*Encoding, error) {
	e, err := LookupOutput(name)
	if e == gbk {
		return GB18030, nil
	}
	return e, err
}

// LookupOutput is [Lookup] for text that another program will read. Here gbk and its
// aliases mean GB18030 without the four-byte codes, which readers of GBK reject.
func LookupOutput(name string) (*Encoding, error) {
	switch strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(name)) {
	case "utf8", "utf8sig", "65001", "cp65001":
		return UTF8, nil
	case "cp950", "big5", "950", "ms950", "windows950", "xwindows950":
		return CP950, nil
	case "big5hkscs", "hkscs":
		return Big5HKSCS, nil
	case "gb18030", "54936":
		return GB18030, nil
	case "gbk", "gb2312", "936", "cp936", "ms936", "windows936":
		return gbk, nil
	case "windows1252", "1252", "cp1252", "latin1", "iso88591", "88591":
		return Windows1252, nil
	case "utf16le", "utf16":
		return UTF16LE, nil
	case "utf16be":
		return UTF16BE, nil
	case "cp937", "937", "ibm937", "xibm937":
		return CP937, nil
	case "euctw", "xeuctw", "cns11643":
		return EUCTW, nil
	}
	return nil, rows.Errorf(rows.ErrOption, "no encoding is called %q", name).
		WithHint("The encodings are %s; big5 means cp950.", strings.Join(names[:], ", "))
}

// Name returns the encoding's usual name, which [Lookup] accepts.
func (e *Encoding) Name() string {
	if e.variant == variantGBK {
		return "gbk"
	}
	return names[e.id]
}

// Frozen returns the encoding by which a .zizu file restores its source: e with no char
// map, and with the choice among twin codes that stored files rely on. That differs from
// the usual choice for 25 characters of GB18030, which it writes in four bytes.
func (e *Encoding) Frozen() *Encoding {
	switch {
	case e.id == idGB18030:
		return frozenGB18030
	case e.charMap != nil:
		plain, _ := Lookup(e.Name()) // it knows its own names
		return plain
	}
	return e
}

// Unit returns the size of an ASCII character: 2 in UTF-16, and otherwise 1.
func (e *Encoding) Unit() int {
	if e.id == idUTF16LE || e.id == idUTF16BE {
		return 2
	}
	return 1
}

// CharLen returns the size of the first character of src, which is in encoding e
// and not empty. Stepping by it never takes part of a character for a delimiter.
// It looks at four bytes at most, and a character cut short counts as stray.
//
// In cp937, a run of Chinese counts as one character, however long it is, and with
// its shifts. No part of a run can be decoded by itself.
func (e *Encoding) CharLen(src []byte) int {
	var size int
	switch {
	case e.Unit() == 2:
		_, size = nextUTF16(src, e.id)
	case e.id == idCP937 && src[0] == shiftOut:
		size = runLen(src)
	case e.id == idCP937 || src[0] < 0x80:
		size = 1
	case e.id == idUTF8:
		_, size = nextUTF8(src)
	default:
		_, size = tableOf(e.id).next(src)
	}
	return size
}

// Decode appends src, which is in encoding e, to dst as UTF-8.
func (e *Encoding) Decode(dst, src []byte) []byte {
	start := len(dst)
	switch e.id {
	case idUTF8:
		dst = decodeUTF8(dst, src)
	case idUTF16LE, idUTF16BE:
		dst = decodeUTF16(dst, src, e.id)
	case idCP937:
		dst = tableOf(e.id).decodeCP937(dst, src)
	default:
		dst = tableOf(e.id).decode(dst, src)
	}
	if e.charMap != nil {
		dst = e.charMap.translate(dst, start)
	}
	return dst
}

// Encode appends text to dst in encoding e. At a character that has no code it
// stops, and returns what came before with an [*UnmappableError].
func (e *Encoding) Encode(dst, text []byte) ([]byte, error) {
	if e.id == idCP937 {
		return e.encodeCP937(dst, text)
	}
	for at := 0; at < len(text); {
		var n int
		dst, n = e.encodeRun(dst, text[at:])
		if at += n; at == len(text) {
			break
		}
		c, size := chars.Next(text[at:])
		var ok bool
		if dst, ok = e.appendMapped(dst, c); !ok {
			return dst, &UnmappableError{Char: c, Offset: at, Size: size, encoding: e.Name()}
		}
		at += size
	}
	return dst, nil
}

// encodeRun encodes as much of text as it can in bulk, and says how much.
func (e *Encoding) encodeRun(dst, text []byte) ([]byte, int) {
	switch {
	case e.id == idUTF8 && e.charMap == nil:
		n := validPrefix(text)
		return append(dst, text[:n]...), n
	case e.id == idUTF8 || e.Unit() == 2:
		return dst, 0
	}
	return variantOf(e.id, e.variant).encodeRun(dst, text, e.charMap)
}

// appendChar adds the code of c to dst, if it has one.
func (e *Encoding) appendChar(dst []byte, c rune) ([]byte, bool) {
	if from, b, ok := asStray(c); ok {
		if from != e.id {
			return dst, false
		}
		return append(dst, b), true
	}
	switch e.id {
	case idUTF8:
		return chars.AppendSequence(dst, c), true
	case idUTF16LE, idUTF16BE:
		return appendUTF16(dst, c, e.id), true
	case idCP937:
		return appendCP937(dst, c)
	}
	return variantOf(e.id, e.variant).appendChar(dst, c)
}

// UnmappableError reports a character that an encoding has no code for.
type UnmappableError struct {
	Char         rune // not a valid rune if it stands for a stray byte
	Offset, Size int  // its place in the text, in bytes

	encoding string
}

func (e *UnmappableError) Error() string {
	if from, b, ok := asStray(e.Char); ok && int(from) < len(names) {
		return fmt.Sprintf("byte %02X, which was not text in %s, has no code in %s", b, names[from], e.encoding)
	}
	return fmt.Sprintf(`"%s" (%U) has no code in %s`, Printable(chars.Append(nil, e.Char)), e.Char, e.encoding)
}
