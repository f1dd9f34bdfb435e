package content

import (
	"archive/zip"
	"encoding/binary"
	"hash/crc32"
	"strings"
	"unicode/utf8"

	"github.com/zizu-records/zizu/record/charset"
)

// memberNames decodes the names in an archive. Windows writes them in its own code
// page and does not say which, so those that are not marked as UTF-8 are judged together.
func memberNames(files []*zip.File) []string {
	var sample []byte
	for _, f := range files {
		if _, ok := unicodeName(f); !ok {
			sample = append(sample, f.Name+"\n"...)
		}
	}
	encoding := charset.Detect(sample).Encoding
	if encoding.Unit() != 1 {
		encoding = charset.UTF8
	}
	names := make([]string, len(files))
	for i, f := range files {
		name, ok := unicodeName(f)
		if !ok {
			name = decodeName(f.Name, encoding)
		}
		names[i] = name
	}
	return names
}

// decodeName turns backslashes only after decoding, since a Big5 character may end in that byte.
func decodeName(stored string, e *charset.Encoding) string {
	name := strings.ToValidUTF8(string(e.Decode(nil, []byte(stored))), "?")
	return strings.ReplaceAll(name, `\`, "/")
}

// unicodeName returns f's name if the archive gives it in UTF-8: by a flag, or
// in Info-ZIP's extra field, which holds a version, the CRC of the plain name, and the name.
func unicodeName(f *zip.File) (name string, ok bool) {
	const (
		utf8Flag    = 1 << 11
		unicodePath = 0x7075
	)
	if f.Flags&utf8Flag != 0 && utf8.ValidString(f.Name) {
		return decodeName(f.Name, charset.UTF8), true
	}
	for extra := f.Extra; len(extra) >= 4; {
		tag := binary.LittleEndian.Uint16(extra)
		end := min(len(extra), 4+int(binary.LittleEndian.Uint16(extra[2:])))
		field := extra[4:end]
		if tag == unicodePath && len(field) > 5 && binary.LittleEndian.Uint32(field[1:]) == crc32.ChecksumIEEE([]byte(f.Name)) {
			return decodeName(string(field[5:]), charset.UTF8), true
		}
		extra = extra[end:]
	}
	return "", false
}

// Spellings returns the names that m may have been meant to have. A name of a
// few characters can be misjudged, and the user who types it knows better.
func (m *Member) Spellings() []string {
	if _, ok := unicodeName(m.file); ok {
		return []string{m.Name}
	}
	stored := m.file.Name
	return []string{m.Name, stored, decodeName(stored, charset.CP950), decodeName(stored, charset.GB18030)}
}
