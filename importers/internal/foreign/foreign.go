// Package foreign names the kinds of file that are no table that zizu reads.
package foreign

import (
	"bytes"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Refuse returns an error if an input that begins with head, and that no format has
// recognised, is not a table in text. Any bytes at all would pass for CSV.
func Refuse(head []byte, encoding string) error {
	const (
		unpack = "Unpack it, and name the file inside."
		resave = "Save the table as CSV or XLSX, or pass --from csv to read this as delimited text."
	)
	guess := encodings.OfHead(head)
	if given, err := charset.Lookup(encoding); err == nil {
		guess.Encoding = given
	}
	decoded := guess.Encoding.Decode(nil, head[guess.BOM:])
	start := bytes.ToLower(bytes.TrimLeft(decoded[:min(len(decoded), 64)], " \r\n"))
	for _, kind := range []struct {
		what, hint string
		in         []byte
		prefixes   []string
	}{
		{"a ZIP archive", unpack, head, []string{"PK\x03\x04", "PK\x05\x06"}},
		{"an xz, 7z or RAR archive", unpack, head, []string{"\xFD7zXZ\x00", "7z\xBC\xAF\x27\x1C", "Rar!\x1A\x07"}},
		{"a tar archive", unpack, head[min(len(head), 257):], []string{"ustar\x0000", "ustar  \x00"}},
		{"a PDF document", resave, head, []string{"%PDF-"}},
		{"an image", resave, head, []string{"\x89PNG\r\n", "\xFF\xD8\xFF"}},
		{"HTML or XML", resave, start, []string{"<?xml", "<!doctype", "<html", "<table", "<meta", "<head"}},
		{"JSON", resave, start, []string{`{"`, `[{`, `[[`, `["`, "{\n", "{\r", "[\n", "[\r"}},
	} {
		for _, prefix := range kind.prefixes {
			if bytes.HasPrefix(kind.in, []byte(prefix)) {
				return rows.Errorf(rows.ErrData, "this is %s, which cannot be read as a table", kind.what).WithHint("%s", kind.hint)
			}
		}
	}
	if guess.BOM > 0 || encodings.IsEBCDIC(head) || !isBinary(decoded, guess.Encoding) {
		return nil
	}
	return rows.Errorf(rows.ErrData, "this is not text, nor a table in any known format").
		WithHint("If it is one, name its format with --from, or give the --layout of its records.")
}

// isBinary tells data from text by its control characters. Cells may hold any,
// so what decodes well is text unless they begin before the first line end or quote.
func isBinary(decoded []byte, e *charset.Encoding) bool {
	odd, first := 0, len(decoded)
	for i, b := range decoded {
		if b < ' ' && bytes.IndexByte([]byte("\t\n\f\r\x1A"), b) < 0 {
			odd, first = odd+1, min(first, i)
		}
	}
	if e.Unit() == 2 { // in which nearly any two bytes are a character
		odd += charset.PrivateUse(decoded) + len(charset.Strays(decoded))
	}
	if odd < 2 || 30*odd < chars.Count(decoded) {
		return false
	}
	valid := e.Unit() == 1 && e != charset.Windows1252 && len(charset.Strays(decoded)) < utf8.UTFMax // the head may cut a character
	return !valid || !bytes.ContainsAny(decoded[:first], "\r\n\"")
}
