package flat

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/zizu-records/zizu/internal/dbf"
	"github.com/zizu-records/zizu/record/rows"
)

// dbfEditor is what an [Editor] needs for a DBF table.
type dbfEditor struct {
	header    *dbf.Header
	flagsPart int        // of Visual FoxPro's flags, or 0
	memos     *dbf.Memos // nil without a memo file
	memoFile  int        // its place in Shape.Beside
}

// beginDBF takes the gaps of a new record from the header. The usual ones would not
// do: a table may have no records, or mostly deleted ones.
func (e *Editor) beginDBF() error {
	header, err := dbf.Parse(e.shape.Preamble)
	if err != nil || len(e.shape.Parts) != FirstDBFField+len(header.Fields)+1 {
		return rows.Errorf(rows.ErrDamaged, "the stored DBF header is damaged")
	}
	e.dbf = &dbfEditor{header: header}
	e.newGaps[FirstDBFField-1] = []byte{dbf.Live}
	slack := header.RecordSize - 1
	for i, f := range header.Fields {
		slack -= f.Width
		if f.HoldsFlags() {
			e.dbf.flagsPart = FirstDBFField + i
			e.newGaps[FirstDBFField+i] = make([]byte, f.Width)
		}
	}
	e.newGaps[len(e.newGaps)-1] = bytes.Repeat([]byte(" "), slack)
	for i, f := range e.shape.Beside {
		if f.Ext != ".cpg" {
			e.dbf.memos = header.NewMemos(f.Ext, bytes.Clone(f.Content))
			e.dbf.memoFile = i
		}
	}
	return nil
}

// HasMemos reports whether the table is a DBF with a memo file.
func (e *Editor) HasMemos() bool { return e.dbf != nil && e.dbf.memos != nil }

func (e *Editor) setDBFField(i int, v rows.Value) error {
	header := e.dbf.header
	f := header.Fields[i-FirstDBFField]
	null := v.Kind == rows.Null && f.Nullable && header.HasFlags()
	e.setFlags(f, null, false)
	switch {
	case null:
		filler := []byte{0}
		if e.shape.Parts[i].Kind == Text {
			filler = []byte(" ")
		}
		e.setVerbatim(i, bytes.Repeat(filler, f.Width))
		return nil
	case header.IsMemo(f) && e.dbf.memos != nil:
		return e.setMemo(i, f, v)
	case f.IsVarying() && header.HasFlags():
		return e.setVarying(i, f, v)
	}
	if err := f.Check(v.Data); err != nil {
		return err
	}
	if f.IsNumberOrDate() {
		return e.setPlainField(i, v, SpacesBefore, TrimBoth)
	}
	padding := e.shape.Parts[i].Padding
	if padding == SpacesBefore || padding == Unpadded {
		padding = SpacesAfter
	}
	return e.setPlainField(i, v, padding, TrimRight)
}

func (e *Editor) setFlags(f dbf.Field, null, short bool) {
	if part := e.dbf.flagsPart; part > 0 {
		flags := bytes.Clone(e.gap(part))
		f.SetFlags(flags, null, short)
		e.setGap(part, flags)
	}
}

// setVerbatim sets a field whose bytes do not give its value.
func (e *Editor) setVerbatim(i int, raw []byte) {
	e.splitter.AddAs(i, raw, rows.Value{})
	e.takeEdits(i)
}

func (e *Editor) setMemo(i int, f dbf.Field, v rows.Value) (err error) {
	memo := v.Data
	isText := v.Kind != rows.Blob
	if isText {
		memo, err = e.ruler.enc.Encode(nil, v.Data)
		if err != nil {
			return err
		}
	}
	pointer, err := e.dbf.header.AppendMemo(e.dbf.memos, f, memo, isText)
	e.setVerbatim(i, pointer)
	return err
}

// setVarying sets a field that has the length of a short value in its last byte.
func (e *Editor) setVarying(i int, f dbf.Field, v rows.Value) (err error) {
	p := &e.shape.Parts[i]
	codes := v.Data
	if p.Kind == Text {
		codes, err = e.encode(p, v)
		if err != nil {
			return err
		}
	}
	if len(codes) > f.Width {
		return fmt.Errorf("it takes %d bytes, and its field has %d", len(codes), f.Width)
	}
	raw := codes
	if len(codes) < f.Width {
		raw = append(e.ruler.AppendPadded(nil, codes, SpacesAfter, f.Width-1), byte(len(codes)))
		e.setFlags(f, false, true)
	}
	if p.Kind != Text {
		e.setVerbatim(i, raw)
		return nil
	}
	e.splitter.AddPrefix(i, raw, len(codes))
	return checkReadBack(e.takeEdits(i)[p.Column], v)
}

// update gives a copy of the shape the new count of records, and the new memos.
func (d *dbfEditor) update(shape *Shape, gained int64) {
	shape.Preamble = dbf.WithRecords(shape.Preamble, d.header.Records+gained)
	if d.memos != nil {
		shape.Beside = slices.Clone(shape.Beside)
		shape.Beside[d.memoFile].Content = d.memos.Bytes()
	}
}
