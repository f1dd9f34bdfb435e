package webpage

import (
	"bufio"
	"encoding/base64"
	"errors"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	"net/textproto"
	"strings"

	"github.com/zizu-records/zizu/record/rows"
)

// maxHeader is the limit on the header of an MHTML file.
const maxHeader = 1 << 20

// Bundle reads the pages of an MHTML file, one after another. Excel writes a page for each sheet.
type Bundle struct {
	Charset string // the first that the header of a page names
	Others  int    // parts that are no pages, such as images

	parts *multipart.Reader
	page  io.Reader // nil between pages
}

// OpenBundle begins to read an MHTML file.
func OpenBundle(file *io.SectionReader) (*Bundle, error) {
	top := bufio.NewReader(io.NewSectionReader(file, 0, maxHeader))
	header, err := textproto.NewReader(top).ReadMIMEHeader()
	if err != nil {
		return nil, badBundle(err)
	}
	_, parameters, err := mime.ParseMediaType(header.Get("Content-Type"))
	if err != nil {
		return nil, badBundle(err)
	}
	// To package multipart the header is a preamble, which it passes over.
	return &Bundle{parts: multipart.NewReader(file, parameters["boundary"])}, nil
}

func (b *Bundle) Read(p []byte) (int, error) {
	for b.page == nil {
		if err := b.nextPart(); err != nil {
			return 0, err
		}
	}
	n, err := b.page.Read(p)
	if errors.Is(err, io.EOF) {
		b.page = nil
	} else if err != nil {
		return n, badBundle(err)
	}
	return n, nil
}

func (b *Bundle) nextPart() error {
	part, err := b.parts.NextPart() // which undoes quoted-printable
	if err == io.EOF {              // a wrapped one is a file that is cut short
		return err
	}
	if err != nil {
		return badBundle(err)
	}
	kind, parameters, _ := mime.ParseMediaType(part.Header.Get("Content-Type")) // one without a type is no page
	if kind != "text/html" {
		b.Others++
		return nil
	}
	if b.Charset == "" && !strings.EqualFold(parameters["charset"], "us-ascii") {
		b.Charset = parameters["charset"]
	}
	b.page = part
	if strings.EqualFold(part.Header.Get("Content-Transfer-Encoding"), "base64") {
		b.page = base64.NewDecoder(base64.StdEncoding, part)
	}
	return nil
}

func badBundle(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err
	}
	return rows.Errorf(rows.ErrData, "this is a web page in one file (MHTML), and it is damaged or cut short: %.200q", err.Error())
}
