package exporters

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"unicode/utf8"

	"github.com/zizu-records/zizu/internal/chars"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// useEncoding sets o.encoding to that of --to-encoding, or else to the one
// called usual, or else to UTF-8, with any char map.
func (o *output) useEncoding(usual string) (err error) {
	if o.encoding, err = charset.LookupOutput(cmp.Or(o.opt.Encoding, usual, "utf-8")); err != nil {
		return err
	}
	o.report.Encoding = o.encoding.Name()
	if o.opt.CharMap == "" {
		return nil
	}
	content, err := os.ReadFile(o.opt.CharMap)
	if err != nil {
		return rows.Errorf(rows.ErrOption, "--char-map: %w", err)
	}
	mapping, err := o.encoding.WithCharMap(content)
	if err != nil {
		return rows.InFile(o.opt.CharMap, err)
	}
	o.encoding = mapping.Counting(&o.mapped)
	return nil
}

// keepsEncoding reports whether the source's own bytes are in the encoding asked for.
// Those of GB18030 are GBK too unless a character is unmappable, which must then stop the export.
func (o *output) keepsEncoding() bool {
	source := o.schema.Source.Encoding
	if o.report.Encoding == source {
		return true
	}
	read, _ := charset.Lookup(o.report.Encoding) // it knows its own names
	return read.Name() == source && o.stopsAtUnmappable()
}

func (o *output) stopsAtUnmappable() bool { return cmp.Or(o.opt.Unmappable, "stop") == "stop" }

// useUnicode is useEncoding for a format that holds only Unicode.
func (o *output) useUnicode() error {
	if err := o.useEncoding(""); err != nil {
		return err
	}
	if o.report.Encoding != charset.UTF8.Name() {
		return rows.Errorf(rows.ErrOption, "%s is always in Unicode, and cannot be written in %s", o.report.Format, o.report.Encoding).
			WithHint("Leave out --to-encoding, or write csv.")
	}
	return nil
}

// encode appends the text of a cell to dst in o.encoding. Stray bytes go back
// to the encoding that they came from; the rest is up to --unmappable.
func (o *output) encode(dst, text []byte, column int) ([]byte, error) {
	if o.unchanged(text) {
		return append(dst, text...), nil
	}
	for {
		var err error
		if dst, err = o.encoding.Encode(dst, text); err == nil {
			return dst, nil
		}
		e, ok := errors.AsType[*charset.UnmappableError](err)
		if !ok {
			return dst, err
		}
		standIn, err := o.unmappable(e.Char, column, e)
		if err != nil {
			return dst, err
		}
		if dst, err = o.encoding.Encode(dst, standIn); err != nil {
			return dst, err
		}
		text = text[e.Offset+e.Size:]
	}
}

// unchanged reports, quickly, that encode would only copy text.
func (o *output) unchanged(text []byte) bool {
	return o.encoding == charset.UTF8 && bytes.IndexByte(text, 0xED) < 0 // every stray byte's mark begins so
}

// unicode is encode for a format that cannot take stray bytes, even those of UTF-8.
// It appends valid UTF-8.
func (o *output) unicode(dst, text []byte, column int) (_ []byte, err error) {
	for !utf8.Valid(text) {
		at := 0
		c, size := chars.Next(text)
		for utf8.ValidRune(c) {
			at += size
			c, size = chars.Next(text[at:])
		}
		if dst, err = o.encode(dst, text[:at], column); err != nil {
			return dst, err
		}
		standIn, err := o.unmappable(c, column, fmt.Errorf("byte %02X is not text, and %s holds only text", byte(c), o.report.Format))
		if err != nil {
			return dst, err
		}
		dst, text = append(dst, standIn...), text[at+size:]
	}
	return o.encode(dst, text, column)
}

// unmappable returns the ASCII that stands for c, which the target cannot hold
// for the reason why, and counts it; or an error, unless --unmappable allows that.
func (o *output) unmappable(c rune, column int, why error) ([]byte, error) {
	if o.stopsAtUnmappable() {
		return nil, o.cellErrorf(column, "%w", why).WithHint("%s", o.unmappableHint(c))
	}
	standIn := []byte("?")
	if o.opt.Unmappable == "ncr" {
		if !utf8.ValidRune(c) {
			c = utf8.RuneError
		}
		standIn = fmt.Appendf(nil, "&#%d;", c)
	}
	o.report.Replaced++
	o.warnings.Add("replaced characters", func() string {
		return o.cellErrorf(column, "%w; written as %s", why, standIn).Error()
	})
	return standIn, nil
}

func (o *output) unmappableHint(c rune) string {
	switch {
	case !utf8.ValidRune(c):
		return fmt.Sprintf("To keep it, write csv with --to-encoding %s; to drop it, pass --unmappable replace.",
			cmp.Or(o.schema.Source.Encoding, "set to the source's"))
	case o.report.Encoding == "" || o.report.Encoding == charset.UTF8.Name():
		return "Write another format, or pass --unmappable replace or ncr."
	}
	return "Use --to-encoding utf-8, map it with --char-map, or pass --unmappable replace."
}

// cellText returns v for a format that has only text: NULL is empty, and a BLOB
// is in hexadecimal after \x, as PostgreSQL reads it, with a warning.
func (o *output) cellText(v rows.Value, column int) []byte {
	switch v.Kind {
	case rows.Null:
		return nil
	case rows.Blob:
		o.warn("BLOBs written as text", column, `a BLOB is written as \x and hexadecimal digits`)
		return fmt.Appendf(nil, `\x%x`, v.Data)
	}
	return v.Data
}
