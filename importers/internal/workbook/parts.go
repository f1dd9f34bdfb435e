package workbook

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/xmlscan"
)

// parts are the XML documents in a zipped workbook.
type parts struct {
	files  map[string]*zip.File
	budget budget
}

func newParts(r io.ReaderAt, size int64, xml budget) (*parts, error) {
	z, err := content.OpenZIP(r, size)
	if errors.Is(err, zip.ErrFormat) {
		return nil, errors.New("the file is not a workbook, or is cut short")
	} else if err != nil {
		return nil, err
	}
	p := &parts{files: map[string]*zip.File{}, budget: xml}
	for _, f := range z.File {
		p.files[partKey(f.Name)] = f
	}
	return p, nil
}

// partKey ignores the differences in a name that Excel ignores.
func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (p *parts) has(name string) bool { return p.files[partKey(name)] != nil }

// claim finds a part and pays for it. Package zip holds a part to its declared
// size, so a bomb is refused before any of it is inflated.
func (p *parts) claim(name string) (*zip.File, error) {
	f := p.files[partKey(name)]
	switch {
	case f == nil:
		return nil, fmt.Errorf("the workbook lacks its part %q", name)
	case f.Flags&1 != 0:
		return nil, passwordError()
	}
	return f, p.budget.spend(int64(f.UncompressedSize64), 1)
}

// each calls visit at every element of a part, except those that visit passes over.
func (p *parts) each(name string, visit func(*xmlscan.Scanner)) error {
	f, err := p.claim(name)
	if err != nil {
		return err
	}
	x := scan(f)
	for x.Within(0) {
		visit(x)
	}
	if x.Err() != nil {
		return fmt.Errorf("%s: %w", name, x.Err())
	}
	return nil
}

// scan needs no closing: a part's reader holds nothing but memory.
func scan(f *zip.File) *xmlscan.Scanner {
	r, err := f.Open()
	if err != nil {
		x := xmlscan.New(nil)
		x.Fail(err)
		return x
	}
	return xmlscan.New(asUTF8(r))
}

func asUTF8(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	if mark, _ := in.Peek(2); string(mark) == "\xFF\xFE" || string(mark) == "\xFE\xFF" {
		return unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Reader(in)
	}
	return in
}

// integer reads a count or an index. It returns absent for no text, and -1 for
// any that is no such number.
func integer(text []byte, absent int) int {
	if len(text) == 0 {
		return absent
	}
	n := 0
	for _, c := range text {
		if c < '0' || c > '9' || n >= 1<<31/10 {
			return -1
		}
		n = n*10 + int(c-'0')
	}
	return n
}
