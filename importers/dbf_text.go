package importers

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/dbf"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// This file finds out which fields of a DBF table are text, and in what encoding.

// settleText sets the encoding, and marks the binary fields.
//
// Visual FoxPro's mark on a field only says that no code page applies. Programs set it
// on pictures and hashes, but also on Big5 that they do not want converted. So such a
// field is binary only if its values are: by control bytes, or else by stray ones.
func (r *dbfReader) settleText() (err error) {
	hasControls := func(value []byte) bool { return flat.HasBinary(value) || bytes.IndexByte(value, 0) >= 0 }
	if err := r.markBinary(hasControls, 0); err != nil {
		return err
	}
	if r.enc, err = r.chooseEncoding(); err != nil {
		return err
	}
	hasStrays := func(value []byte) bool {
		r.text = r.enc.Frozen().Decode(r.text[:0], value)
		return charset.Strays(r.text) != nil
	}
	const cutShort = 0.25 // text that is cut to fit a field may end in half a character
	return r.markBinary(hasStrays, cutShort)
}

// markBinary marks the fields that may be binary, if more than a share of their values are.
func (r *dbfReader) markBinary(isBinary func(value []byte) bool, share float64) error {
	doubtful := func(f dbfField) bool { return f.Binary && f.isText() }
	if !slices.ContainsFunc(r.fields, doubtful) {
		return nil
	}
	values := make([]float64, len(r.fields))
	binary := make([]float64, len(r.fields))
	err := r.eachText(func(field int, value []byte) bool {
		if doubtful(r.fields[field]) && len(bytes.Trim(value, " \x00")) > 0 {
			values[field]++
			if isBinary(value) {
				binary[field]++
			}
		}
		return true
	})
	for i := range r.fields {
		if binary[i] > share*values[i] {
			r.fields[i].blob = true
		}
	}
	return err
}

// eachText calls visit with each value of the text fields, also in deleted records, until it returns false.
func (r *dbfReader) eachText(visit func(field int, value []byte) bool) error {
	h := r.header
	src := bufio.NewReaderSize(io.NewSectionReader(r.in.content, int64(h.Size), r.end()), textio.BlockBytes)
	fields := make([][]byte, len(r.fields))
	for range h.Records {
		record, err := nextRecord(src, h.RecordSize)
		if err != nil {
			return err
		}
		h.Cut(fields, record)
		flags := h.Flags(fields)
		for i := range r.fields {
			if f := &r.fields[i]; f.isText() && !f.IsNull(flags) && !visit(i, r.rawText(f, fields[i], flags)) {
				return nil
			}
		}
	}
	return nil
}

// rawText returns the bytes of a text field's value, with any padding.
func (r *dbfReader) rawText(f *dbfField, raw, flags []byte) []byte {
	if !f.memo {
		value, _ := f.CutValue(raw, flags)
		return value
	}
	if r.memos == nil || r.memos.IsBinary(raw) {
		return nil
	}
	memo, _ := r.memos.Get(raw) // reading the row will report a fault
	return memo
}

// sampleText returns the first names, values and memos that are not ASCII, a line for each.
func (r *dbfReader) sampleText() ([]byte, error) {
	sample := []byte("\n") // so that no value is taken for a byte order mark
	add := func(_ int, text []byte) bool {
		text, _, _ = bytes.Cut(text, []byte{0})
		if !textio.IsASCII(text) {
			sample = append(sample, bytes.TrimRight(text, " ")...)
			sample = append(sample, '\n')
		}
		return len(sample) < textio.BlockBytes
	}
	for i, f := range r.fields {
		add(i, f.Name)
	}
	err := r.eachText(add)
	return sample, err
}

// chooseEncoding goes by --encoding, a .cpg file, the language byte or the text, in that
// order. Whichever of the first three it is, the text may speak against it.
func (r *dbfReader) chooseEncoding() (*charset.Encoding, error) {
	in := r.in
	cpg, _, err := r.companion(".cpg")
	if err != nil {
		return nil, err
	}
	name := cmp.Or(in.opt.Encoding, codePage(cpg))
	named, err := charset.Lookup(cmp.Or(name, "utf-8"))
	if err != nil {
		return nil, in.log.errorf("its .cpg file names the encoding %s, which cannot be read", wording.Excerpt(cpg)).
			WithHint("If that is wrong, pass --encoding.")
	}
	if named.Unit() != 1 || named == charset.CP937 {
		return nil, in.log.errorf("a DBF table cannot be in %s", named.Name()).WithHint("Pass another --encoding.")
	}
	sample, err := r.sampleText()
	if err != nil {
		return nil, err
	}
	if name != "" {
		return checkEncoding(in, named, "its .cpg file", sample)
	}
	claimant := fmt.Sprintf("the language byte %02X", r.header.Language)
	if marked := r.header.Encoding(); marked != nil {
		return checkEncoding(in, marked, claimant, sample)
	}
	if page, ok := r.header.LackingCodePage(); ok {
		return r.doubtLanguage(claimant, page, sample)
	}
	return detectEncoding(in, sample)
}

// doubtLanguage is detectEncoding for a table whose language byte names a code page that
// we lack. Korean and Japanese read as fair Chinese, so only UTF-8 can prove the byte wrong.
func (r *dbfReader) doubtLanguage(claimant string, page dbf.CodePage, sample []byte) (*charset.Encoding, error) {
	guess := charset.Detect(sample)
	isUTF8 := guess.Encoding == charset.UTF8 && utf8.Valid(sample)
	if isUTF8 || page.Default && guess.Encoding != charset.Windows1252 {
		return detectEncoding(r.in, sample)
	}
	e := rows.Errorf(rows.ErrData, "%s names %s, which cannot be read, so the text is taken as %s", claimant, page.Name, guess.Encoding.Name()).
		WithHint("Save the table in UTF-8 with a program that reads it. If the byte is wrong, pass --encoding.")
	if err := r.in.log.warn(doubtfulEncodings, e); err != nil {
		return nil, err
	}
	return useEncoding(r.in, guess.Encoding)
}
