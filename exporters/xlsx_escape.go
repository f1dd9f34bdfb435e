package exporters

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/xuri/excelize/v2"
)

// XLSX writes a character that XML cannot hold as an escape such as _x001B_.
// Excelize writes U+FFFD instead, and defuses any escape that it is given. So
// ours pass through it with a stand-in for their underscores, which is replaced
// as the sheet is zipped.
const underscoreStandIn = '\x7F'

func needsEscape(c rune) bool {
	return c < ' ' && c != '\t' && c != '\n' && c != '\r' || c == underscoreStandIn || c == 0xFFFE || c == 0xFFFF
}

func escapeCell(text string) string {
	if !strings.ContainsFunc(text, needsEscape) && !strings.Contains(text, "_x") {
		return text
	}
	var escaped []byte
	for i, c := range text {
		if needsEscape(c) || beginsEscape(text[i:]) {
			escaped = fmt.Appendf(escaped, "%cx%04X%[1]c", underscoreStandIn, c)
		} else {
			escaped = append(escaped, string(c)...)
		}
	}
	return string(escaped)
}

// beginsEscape ignores the last underscore, which the next character's own escape might supply.
func beginsEscape(text string) bool {
	return len(text) > 6 && text[:2] == "_x" && strings.Trim(text[2:6], "0123456789abcdefABCDEF") == ""
}

// sheetZipper is excelize's ZIP writer, and the writer of each part in turn.
type sheetZipper struct {
	*zip.Writer
	part  io.Writer
	bytes int64 // of all parts
}

func (z *sheetZipper) start(w io.Writer) excelize.ZipWriter {
	z.Writer = zip.NewWriter(w)
	z.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.DefaultCompression) })
	return z
}

func (z *sheetZipper) Create(name string) (_ io.Writer, err error) {
	z.part, err = z.Writer.Create(name)
	return z, err
}

func (z *sheetZipper) Write(p []byte) (int, error) {
	if z.bytes += int64(len(p)); bytes.IndexByte(p, underscoreStandIn) >= 0 {
		p = bytes.ReplaceAll(p, []byte{underscoreStandIn}, []byte("_"))
	}
	return z.part.Write(p)
}
