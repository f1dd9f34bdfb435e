// Package foreign names the kinds of file that are not delimited text. Any bytes at
// all would pass for CSV, so they must be known: a few to be read, the rest to be refused.
package foreign

import (
	"bytes"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/encodings"
	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/internal/dbf"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// Kind is a kind of file, and what to do with one.
type Kind struct {
	Format string // that reads it; empty if it is refused

	name, advice string
}

const (
	unpack = "Unpack it, and name the file inside."
	export = "Export the table as CSV with the program that made it."
	resave = "Open it in a spreadsheet program, and save it as XLSX or CSV."
)

// ZIP is also what a damaged workbook looks like.
var ZIP = Kind{name: "a ZIP archive", advice: unpack}

// Err returns the refusal of such a file.
func (k Kind) Err() error {
	return rows.Errorf(rows.ErrData, "this is %s, which cannot be read as a table", k.name).WithHint("%s", k.advice)
}

var signatures = []struct {
	kind   Kind
	offset int
	marks  []string
}{
	{ZIP, 0, []string{"PK\x03\x04", "PK\x05\x06", "PK\x07\x08"}},
	{Kind{name: "an xz archive", advice: unpack}, 0, []string{"\xFD7zXZ\x00"}},
	{Kind{name: "a 7z archive", advice: unpack}, 0, []string{"7z\xBC\xAF\x27\x1C"}},
	{Kind{name: "a RAR archive", advice: unpack}, 0, []string{"Rar!\x1A\x07"}},
	{Kind{name: "a tar archive", advice: unpack}, 257, []string{"ustar\x0000", "ustar  \x00"}},
	{Kind{name: "a Microsoft Access database", advice: "Export its table as XLSX or CSV, with Access or with mdb-export."}, 4, []string{"Standard Jet DB\x00", "Standard ACE DB\x00"}},
	{Kind{name: "a worksheet of Excel 2, 3 or 4 (BIFF2 to BIFF4)", advice: resave}, 0, []string{"\x09\x00\x04\x00", "\x09\x02\x06\x00", "\x09\x04\x06\x00"}},
	{Kind{name: "the geometry of a shapefile", advice: "Name the .dbf file beside it."}, 0, []string{"\x00\x00\x27\x0A\x00\x00\x00\x00"}},
	{Kind{name: "text in UTF-32", advice: "Convert it to UTF-8 first, as iconv -f UTF-32 -t UTF-8 does."}, 0, []string{"\xFF\xFE\x00\x00", "\x00\x00\xFE\xFF"}},
	{Kind{name: "a PDF document", advice: export}, 0, []string{"%PDF-"}},
	{Kind{name: "an RTF document", advice: export}, 0, []string{`{\rtf1`}},
	{Kind{name: "an image", advice: export}, 0, []string{"\x89PNG\r\n", "\xFF\xD8\xFF"}},
}

// Identify returns the kind of a file that begins with head, if it is a known one.
func Identify(head []byte) (k Kind, ok bool) {
	for _, s := range signatures {
		for _, mark := range s.marks {
			if bytes.HasPrefix(head[min(len(head), s.offset):], []byte(mark)) {
				return s.kind, true
			}
		}
	}
	if dbf.IsDBaseII(head) {
		return Kind{name: "a dBASE II file", advice: "Save it as dBASE III or as CSV."}, true
	}
	guess := encodings.OfHead(head)
	text := bytes.TrimLeft(guess.Encoding.Decode(nil, head[guess.BOM:]), " \t\r\n\uFEFF")
	if k, ok := identifyJSON(text); ok {
		return k, true
	}
	return identifyMarkup(text)
}

// NotText returns an error if a file that begins with head is data and not text.
// The encoding and the delimiter are those that were given, if any.
func NotText(head []byte, encoding, delimiter string) error {
	guess := encodings.OfHead(head)
	if guess.BOM > 0 || encodings.IsEBCDIC(head) || !isBinary(head, guess.Encoding, delimiter) {
		return nil
	}
	if given, err := charset.Lookup(encoding); err == nil && !isBinary(head, given, delimiter) {
		return nil
	}
	return rows.Errorf(rows.ErrData, "this is not text, nor a table in any known format").
		WithHint("If it is one, name its format with --from, or give the --layout of its records.")
}

// isBinary tells data from text by its control characters. Cells may hold any,
// so what decodes well is text unless they begin before the first line end or
// quote. Even there, one or two kinds of them may be a delimiter.
func isBinary(head []byte, e *charset.Encoding, delimiter string) bool {
	text := e.Decode(nil, head)
	if delimiter != "" {
		text = bytes.ReplaceAll(text, []byte(delimiter), []byte(","))
	}
	odd := 0
	first := len(text)
	kinds := map[byte]bool{}
	for i, b := range text {
		if b < ' ' && bytes.IndexByte([]byte("\t\n\f\r\x1A"), b) < 0 {
			odd++
			first = min(first, i)
			kinds[b] = true
		}
	}
	strays := len(charset.Strays(text))
	if e.Unit() == 2 { // in which nearly any two bytes are a character
		odd += charset.PrivateUse(text) + strays
	}
	if odd < 2 || 30*odd < chars.Count(text) {
		return false
	}
	decodesWell := strays < utf8.UTFMax // the head may cut a character
	if decodesWell && len(kinds) > 0 && len(kinds) <= 2 && !kinds[0] && bytes.ContainsAny(text, "\r\n") {
		return false
	}
	return !decodesWell || e.Unit() == 2 || e == charset.Windows1252 || !bytes.ContainsAny(text[:first], "\r\n\"")
}
