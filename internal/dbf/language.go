package dbf

import (
	"strings"

	"github.com/zizu-records/zizu/record/charset"
)

// Encoding returns the encoding that the language byte names, or nil. The bytes for
// Western code pages are not believed: programs write them whatever the text is.
func (h *Header) Encoding() *charset.Encoding {
	switch h.Language {
	case 0x4F, 0x78:
		return charset.CP950
	case 0x4D, 0x7A:
		return charset.GB18030
	}
	return nil
}

// CodePage is one that a language byte can name, and that zizu lacks.
type CodePage struct {
	Name string // such as "code page 949 (Korean)"

	// Default is set if programs write its byte unless they are told otherwise,
	// and so also for text that is plainly in another encoding.
	Default bool

	languages string // its bytes
}

var lackingCodePages = [...]CodePage{
	{"code page 437 (American DOS)", true, "\x01\x09\x0B\x0D\x0F\x11\x15\x18\x19\x1B"},
	{"code page 850 (Western DOS)", true, "\x02\x0A\x0E\x10\x12\x14\x16\x1A\x1D\x25\x37"},
	{"code page 932 (Japanese)", false, "\x13\x7B"},
	{"code page 949 (Korean)", false, "\x4E\x79"},
	{"code page 874 (Thai)", false, "\x50\x7C"},
	{"code page 852 (Central European DOS)", false, "\x1F\x22\x23\x40\x64\x87"},
	{"code page 866 (Cyrillic DOS)", false, "\x26\x65"},
	{"code page 1250 (Central European)", false, "\xC8"},
	{"code page 1251 (Cyrillic)", false, "\xC9"},
	{"code page 1253 (Greek)", false, "\xCB"},
	{"code page 1254 (Turkish)", false, "\xCA"},
	{"code page 1255 (Hebrew)", false, "\x7D"},
	{"code page 1256 (Arabic)", false, "\x7E"},
	{"code page 1257 (Baltic)", false, "\xCC"},
	{"a European code page of DOS", false, "\x08\x17\x1C\x24\x66\x67\x68\x69\x6A\x6B\x6C\x86\x88"},
	{"a code page of the Macintosh", false, "\x04\x96\x97\x98"},
}

// LackingCodePage returns the code page that the language byte names, if zizu lacks it.
func (h *Header) LackingCodePage() (_ CodePage, lacking bool) {
	const noneOrWindows = "\x00\x03\x57\x58\x59"
	if h.Encoding() != nil || strings.IndexByte(noneOrWindows, h.Language) >= 0 {
		return CodePage{}, false
	}
	for _, page := range lackingCodePages {
		if strings.IndexByte(page.languages, h.Language) >= 0 {
			return page, true
		}
	}
	return CodePage{Name: "an unknown code page", Default: true}, true
}

// Marks returns the language byte for enc, and the content of its .cpg file.
func Marks(enc *charset.Encoding) (language byte, cpg string) {
	switch enc.Name() {
	case charset.CP950.Name():
		return 0x4F, "950"
	case charset.Big5HKSCS.Name():
		return 0x4F, "BIG5-HKSCS"
	case charset.GB18030.Name():
		return 0x4D, "GB18030"
	case "gbk":
		return 0x4D, "936"
	case charset.Windows1252.Name():
		return 0x03, "1252"
	case charset.EUCTW.Name():
		return 0, "EUC-TW"
	}
	return 0, "UTF-8"
}
