package flat

import (
	"github.com/zizu-records/zizu/internal/dbf"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// FirstDBFField is the part that holds the first field of a DBF record. Before it
// are the deleted records that were skipped and the deletion flag, and after the
// last field is any slack.
const FirstDBFField = 2

// hiddenInDBF finds the hidden data of a DBF table.
type hiddenInDBF struct {
	blanks
	header *dbf.Header
	memos  *dbf.MemoUsage // nil without a memo file
	rows   int64
	counts Hidden
}

func newHiddenInDBF(shape *Shape, enc *charset.Encoding) (*hiddenInDBF, error) {
	header, err := dbf.Parse(shape.Preamble)
	if err != nil || len(shape.Parts) != FirstDBFField+len(header.Fields)+1 {
		return nil, rows.Errorf(rows.ErrDamaged, "the stored DBF header is damaged")
	}
	h := &hiddenInDBF{blanks: blanks{enc: enc}, header: header}
	for _, f := range shape.Beside {
		if f.Ext != ".cpg" {
			h.memos = header.NewMemos(f.Ext, f.Content).NewUsage()
		}
	}
	return h, nil
}

func (h *hiddenInDBF) add(kept [][]byte, alike int64) {
	h.rows += alike
	h.counts.DeletedRecords += alike * int64(len(kept[0])/h.header.RecordSize)
	fields := kept[FirstDBFField:]
	flags := h.header.Flags(fields)
	for i := range h.header.Fields {
		if len(fields[i]) > 0 && h.checkField(i, fields[i], flags) {
			h.counts.Leftovers += alike
		}
	}
	if slack := kept[len(kept)-1]; h.hasData(slack) {
		h.counts.Outside += alike
	}
}

// checkField takes the bytes that a row keeps of field i. It notes the memo that they
// point to, or reports whether they hold more than the value.
func (h *hiddenInDBF) checkField(i int, kept, flags []byte) (leftover bool) {
	f := h.header.Fields[i]
	var unused []byte
	switch null := f.IsNull(flags); {
	case f.HoldsFlags():
	case null && f.IsVarying():
		value, rest := f.CutValue(kept, flags)
		unused = kept[:len(value)+len(rest)]
	case null:
		unused = kept
	case h.header.IsMemo(f) && h.memos != nil:
		h.memos.Add(kept)
	case f.IsVarying() && len(kept) == f.Width:
		_, unused = f.CutValue(kept, flags)
	case f.IsVarying() && h.header.HasFlags(): // what follows the value, and ends with its length
		unused = kept[:len(kept)-1]
	}
	return h.hasData(unused) && !f.IsEmptyValue(unused)
}

func (h *hiddenInDBF) total(tail []byte) Hidden {
	counts := h.counts
	size := int64(h.header.RecordSize)
	// The tail begins with the rest of the records that the header counts.
	deleted := h.header.Records - h.rows - counts.DeletedRecords
	deleted = min(max(deleted, 0), int64(len(tail))/size)
	counts.DeletedRecords += deleted
	// One last byte is an end mark, whichever byte the program chose for that.
	if rest := tail[deleted*size:]; len(rest) > 1 && h.hasData(rest) {
		counts.TrailingBytes = int64(len(rest))
	}
	if counts.Outside > 0 {
		counts.Where = "after the last field"
	}
	if h.memos != nil {
		counts.MemoBytes = h.memos.Unused()
	}
	return counts
}
