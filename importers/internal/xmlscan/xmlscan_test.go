package xmlscan

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

// outline lists the elements, their attributes called k, and the text.
func outline(r io.Reader) (string, error) {
	var out strings.Builder
	s := New(r)
	for {
		switch s.Next() {
		case Start:
			fmt.Fprintf(&out, "(%s %s|", s.Name(), s.Attr("k"))
		case End:
			out.WriteString(")")
		case Text:
			out.Write(s.Text())
		case Done:
			return out.String(), s.Err()
		}
	}
}

const sample = "\uFEFF<?xml version='1.0'?>\r\n<!-- <a> --><x:a xmlns:k='u' x:k = 'p>&quot;q'>1\r\n2&#13;&#x20000;&lt;<b/><![CDATA[<&\r]]></x:a >\n"

func TestDocumentIsReadInAnyPieces(t *testing.T) {
	const want = "(a p>\"q|1\n2\r𠀀<(b |)<&\n)"
	for _, r := range []io.Reader{strings.NewReader(sample), iotest.OneByteReader(strings.NewReader(sample))} {
		if got, err := outline(r); got != want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestBadDocumentsAreRefused(t *testing.T) {
	bad := []string{
		"<a></b>", "<a/><a/>", "</a>", "<>", "<a k></a>", "<a k=1/>", "<a>&x;</a>", "<a>&amp</a>", "<a>&#xD800;</a>",
		"<a k='&'/>", "<a>\xA4\xFD</a>", `<!DOCTYPE a [<!ENTITY x "y">]><a/>`,
		strings.Repeat("<a>", maxDepth+1) + strings.Repeat("</a>", maxDepth+1),
		"<a>" + strings.Repeat("x", maxToken) + "</a>",
	}
	for cut := range len(sample) - 1 {
		bad = append(bad, sample[:cut])
	}
	for _, doc := range bad {
		if got, err := outline(strings.NewReader(doc)); err == nil {
			t.Errorf("%.60q reads as %.60q", doc, got)
		}
	}
}

// local also cuts a name such as :k, which encoding/xml leaves whole.
func local(name xml.Name) string { return name.Local[strings.LastIndex(name.Local, ":")+1:] }

func standardOutline(doc string) (string, error) {
	var out strings.Builder
	d := xml.NewDecoder(strings.NewReader(doc))
	for depth := 0; ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return out.String(), nil
		} else if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			value := ""
			for _, a := range token.Attr {
				if local(a.Name) == "k" && a.Name.Space != "xmlns" {
					value = a.Value
					break
				}
			}
			fmt.Fprintf(&out, "(%s %s|", local(token.Name), value)
		case xml.EndElement:
			depth--
			out.WriteString(")")
		case xml.CharData:
			if depth > 0 {
				out.Write(token)
			}
		}
	}
}

func FuzzAgreesWithEncodingXML(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, doc string) {
		got, err := outline(strings.NewReader(doc))
		want, standardErr := standardOutline(doc)
		if err == nil && standardErr == nil && got != want {
			t.Errorf("got %q, encoding/xml %q", got, want)
		}
	})
}
