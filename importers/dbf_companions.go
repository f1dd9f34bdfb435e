package importers

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// This file reads what lies beside a DBF table: its memos, and the .cpg file that
// is the first of three ways to learn its encoding.

// companion returns the content of the file beside the table with the extension
// ext, and keeps it for export.
func (r *dbfReader) companion(ext string) (data []byte, ok bool, err error) {
	path, ok := content.Sibling(r.in.content.Path, ext)
	if !ok {
		return nil, false, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, true, rows.Errorf(rows.ErrData, "%w", err)
	}
	defer f.Close()
	if data, err = io.ReadAll(io.LimitReader(f, maxKept+1)); err == nil && len(data) > maxKept {
		return nil, true, rows.Errorf(rows.ErrData, "its %s file is larger than 256 MiB, which is the limit", ext)
	}
	r.shape.Beside = append(r.shape.Beside, flat.File{Ext: ext, Content: data})
	return data, true, err
}

// loadMemos reads the memo file if the table has memo fields, or says why it cannot.
func (r *dbfReader) loadMemos() error {
	if !slices.ContainsFunc(r.header.Fields, r.header.IsMemo) {
		return nil
	}
	for _, ext := range r.header.MemoExts() {
		if data, ok, err := r.companion(ext); err != nil {
			return err
		} else if ok {
			r.memos = r.header.NewMemos(ext, data)
			return nil
		}
	}
	return fmt.Errorf("there is no %s file beside the table", r.header.MemoExts()[0])
}

// refuseMemos names a memo field that is wanted, if why keeps it from being read.
func (r *dbfReader) refuseMemos(why error) error {
	for i, f := range r.fields {
		column := r.shape.Parts[firstField+i].Column
		wanted := len(r.in.opt.Columns) == 0 || slices.ContainsFunc(r.in.opt.Columns, func(name string) bool {
			found, err := r.schema.Lookup(name)
			return err == nil && found == column
		})
		if f.memo && wanted && why != nil {
			return r.in.log.errorf("the memo field %s cannot be read: %w", columnLabel(r.schema.Columns, column), why).
				WithHint("Put its memo file beside the table, or pass --columns with the other fields.")
		}
	}
	return nil
}

// chooseEncoding goes by --encoding, a .cpg file, the language byte or the text, in that order.
func (r *dbfReader) chooseEncoding() (*charset.Encoding, error) {
	in := r.in
	cpg, _, err := r.companion(".cpg")
	if err != nil {
		return nil, err
	}
	named, err := charset.Lookup(cmp.Or(in.opt.Encoding, codePage(cpg), "utf-8"))
	switch {
	case err != nil:
		return nil, in.log.errorf("its .cpg file names the encoding %s, which cannot be read", wording.Excerpt(cpg)).
			WithHint("If that is wrong, pass --encoding.")
	case named.Unit() != 1:
		return nil, in.log.errorf("a DBF table cannot be in %s", named.Name()).WithHint("Pass another --encoding.")
	case in.opt.Encoding != "" || codePage(cpg) != "":
		return useEncoding(in, named)
	}
	sample, err := r.sampleText()
	if err != nil {
		return nil, err
	}
	marked := r.header.Encoding()
	if marked == nil {
		enc, err := detectEncoding(in, sample)
		if err == nil && enc.Name() == charset.Windows1252.Name() && r.header.IsForeign() {
			err = in.log.warn("language bytes", in.log.errorf("the language byte %02X names a code page that cannot be read, so the text is taken as windows-1252", r.header.Language))
		}
		return enc, err
	}
	if guess := charset.Detect(sample); !guess.ASCII && guess.Rival == nil && guess.Encoding != marked {
		e := in.log.errorf("the language byte says %s, but the text looks like %s; if it is, pass --encoding %[2]s", marked.Name(), guess.Encoding.Name())
		if err := in.log.warn("language bytes", e); err != nil {
			return nil, err
		}
	}
	return useEncoding(in, marked)
}

// codePage returns the encoding that a .cpg file names, such as "950" for "ANSI 950".
// It is empty if the file only says "whatever this computer uses".
func codePage(cpg []byte) string {
	name := strings.ToUpper(strings.Trim(string(cpg), "\uFEFF\x00\x1A \t\r\n"))
	for _, prefix := range []string{"ANSI", "OEM", "SYSTEM"} {
		name = strings.TrimSpace(strings.TrimPrefix(name, prefix))
	}
	return name
}

// sampleText returns the first names, values and memos that are not ASCII, a line for each.
func (r *dbfReader) sampleText() ([]byte, error) {
	h := r.header
	sample := []byte("\n") // so that no value is taken for a byte order mark
	add := func(text []byte) {
		if text, _, _ = bytes.Cut(text, []byte{0}); !textio.IsASCII(text) && len(sample) < textio.BlockBytes {
			sample = append(append(sample, bytes.TrimRight(text, " ")...), '\n')
		}
	}
	for _, f := range h.Fields {
		add(f.Name)
	}
	src := bufio.NewReaderSize(io.NewSectionReader(r.in.content, int64(h.Size), r.end()), textio.BlockBytes)
	for n := h.Records; n > 0 && len(sample) < textio.BlockBytes; n-- {
		record, err := nextRecord(src, h.RecordSize)
		if err != nil {
			return nil, err
		}
		r.cut(record)
		for i, f := range r.fields {
			if raw := r.cuts[firstField+i]; f.Type == 'C' || f.Type == 'V' {
				add(raw)
			} else if f.Type == 'M' && r.memos != nil {
				memo, _ := r.memos.Get(raw) // reading the row will report a fault
				add(memo)
			}
		}
	}
	return sample, nil
}
