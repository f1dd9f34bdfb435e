package importers

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/rows"
)

// This file reads what lies beside a DBF table: its memos, and the .cpg file that names its encoding.

// companion returns the content of the file beside the table with the extension
// ext, and keeps it for export.
func (r *dbfReader) companion(ext string) (data []byte, ok bool, err error) {
	f, err := r.in.content.OpenSibling(ext)
	if f == nil {
		return nil, false, err
	}
	defer f.Close()
	data, err = io.ReadAll(io.LimitReader(f, maxKept+1))
	if len(data) > maxKept {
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
		column := r.shape.Parts[flat.FirstDBFField+i].Column
		if f.memo && why != nil && r.wants(column) {
			return r.in.log.errorf("the memo field %s cannot be read: %w", columnLabel(r.schema.Columns, column), why).
				WithHint("Put its memo file beside the table, or pass --columns with the other fields.")
		}
	}
	return nil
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
