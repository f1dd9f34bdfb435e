package importers

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/internal/dbf"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

func sniffDBF(c *content.Content) bool { return dbf.Sniff(c.Head) }

// dbfReader reads a dBASE or FoxPro table. Its parts are the deleted records that
// were skipped, the deletion flag, the fields, and any slack.
type dbfReader struct {
	flatReader
	header *dbf.Header
	fields []dbfField
	memos  *dbf.Memos // nil if there is no memo file
	enc    *charset.Encoding
	src    *bufio.Reader
	read   int64 // records
	text   []byte
}

const deletionFlag = flat.FirstDBFField - 1 // of the parts

type dbfField struct {
	dbf.Field
	memo bool
	blob bool // it has a type for text, but holds none
}

// isText reports whether the field holds text in the table's encoding.
func (f *dbfField) isText() bool { return (f.Type == 'C' || f.Type == 'V' || f.Type == 'M') && !f.blob }

func openDBF(_ context.Context, in *input) (reader, error) {
	data, err := in.content.Slice(0, dbf.MaxHeader)
	if err != nil {
		return nil, err
	}
	h, err := dbf.Parse(data)
	if err != nil {
		return nil, err
	}
	if present := (in.content.Size - int64(h.Size)) / int64(h.RecordSize); present < h.Records {
		return nil, in.log.errorf("the file is cut short: its header counts %d records, and it holds %d", h.Records, present)
	}
	r := &dbfReader{flatReader: flatReader{in: in, schema: &rows.Schema{}}, header: h}
	r.shape.Preamble = data[:h.Size]
	for _, f := range h.Fields {
		r.fields = append(r.fields, dbfField{Field: f, memo: h.IsMemo(f)})
	}
	if err := r.start(); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *dbfReader) start() error {
	in, h := r.in, r.header
	memoErr := r.loadMemos()
	if err := r.settleText(); err != nil {
		return err
	}
	r.addParts()
	if len(r.schema.Columns) == 0 {
		return in.log.errorf("the table has only hidden fields")
	}
	if err := r.refuseMemos(memoErr); err != nil {
		return err
	}
	records := min(h.Records, sampleRecords, sampleBytes/int64(h.RecordSize))
	sample, err := in.content.Slice(int64(h.Size), records*int64(h.RecordSize))
	if err != nil {
		return err
	}
	r.src = bufio.NewReaderSize(in.content.Section(int64(h.Size), r.end()), textio.BlockBytes)
	return r.learn(r.enc, slices.Collect(slices.Chunk(sample, h.RecordSize)), r.cut)
}

// end returns the offset of the end of the last record.
func (r *dbfReader) end() int64 {
	return int64(r.header.Size) + r.header.Records*int64(r.header.RecordSize)
}

func (r *dbfReader) addParts() {
	addGap := func() { r.addPart(flat.Part{}, flat.TrimRight) }
	addGap()
	addGap()
	for _, f := range r.fields {
		if f.HoldsFlags() {
			addGap()
			continue
		}
		kind, trim := f.kind()
		r.addPart(flat.Part{Kind: kind, Column: len(r.schema.Columns), Width: f.Width}, trim)
		r.schema.Columns = append(r.schema.Columns, rows.Column{Name: string(r.enc.Decode(nil, f.Name))})
	}
	addGap()
}

func (f *dbfField) kind() (flat.Kind, flat.Trim) {
	binary := map[byte]flat.Kind{'I': flat.Int32, '+': flat.Int32, 'B': flat.Float64, 'Y': flat.Currency, 'T': flat.DateTime}
	switch kind, ok := binary[f.Type]; {
	case f.memo:
	case f.isText():
		return flat.Text, flat.TrimRight
	case f.IsNumberOrDate():
		return flat.Text, flat.TrimBoth
	case ok && kind.Size() == f.Width:
		return kind, flat.TrimRight
	}
	return flat.Bytes, flat.TrimRight
}

func (r *dbfReader) cut(record []byte) {
	r.cuts[deletionFlag] = record[:1]
	r.cuts[len(r.cuts)-1] = r.header.Cut(r.cuts[flat.FirstDBFField:], record)
}

func (r *dbfReader) Read() (rows.Row, error) {
	for r.read < r.header.Records {
		record, err := nextRecord(r.src, r.header.RecordSize)
		if err != nil {
			return rows.Row{}, err
		}
		r.read++
		if record[0] != dbf.Deleted {
			return r.split(record)
		}
		if err := r.skip(record); err != nil {
			return rows.Row{}, err
		}
	}
	var err error
	if extra := r.in.content.Size - r.end(); extra >= int64(max(r.header.RecordSize, 2)) {
		err = r.in.log.warn("uncounted records", r.in.log.errorf("%d bytes follow the %d records that the header counts, and are not read", extra, r.read))
	}
	return rows.Row{}, cmp.Or(err, r.finish(r.end()))
}

// nextRecord returns bytes that are valid until the next call.
func nextRecord(src *bufio.Reader, size int) ([]byte, error) {
	record, err := src.Peek(size)
	if len(record) < size {
		if err == io.EOF {
			err = io.ErrUnexpectedEOF
		}
		return nil, err
	}
	_, err = src.Discard(size)
	return record, err
}

func (r *dbfReader) split(record []byte) (rows.Row, error) {
	r.cut(record)
	r.beginRow()
	r.splitter.Add(deletionFlag, r.cuts[deletionFlag], flat.TrimRight)
	flags := r.header.Flags(r.cuts[flat.FirstDBFField:])
	for i := range r.fields {
		if err := r.addField(&r.fields[i], flat.FirstDBFField+i, flags); err != nil {
			return rows.Row{}, err
		}
	}
	slack := len(r.cuts) - 1
	r.splitter.Add(slack, r.cuts[slack], flat.TrimRight)
	return r.endRow(), nil
}

func (r *dbfReader) addField(f *dbfField, part int, flags []byte) error {
	switch raw := r.cuts[part]; {
	case f.HoldsFlags():
		r.splitter.Add(part, raw, flat.TrimRight)
	case f.IsNull(flags):
		r.splitter.AddAs(part, raw, rows.Value{Kind: rows.Null})
	case f.memo && r.memos != nil:
		return r.addMemo(f, part)
	case f.IsVarying() && r.header.HasFlags():
		value, _ := f.CutValue(raw, flags)
		if f.isText() {
			r.splitter.AddPrefix(part, raw, len(value))
		} else {
			r.splitter.AddAs(part, raw, rows.Value{Kind: rows.Blob, Data: value})
		}
	default:
		r.splitter.Add(part, raw, r.trims[part])
	}
	return nil
}

func (r *dbfReader) addMemo(f *dbfField, part int) error {
	memo, ok := r.memos.Get(r.cuts[part])
	if !ok {
		return r.in.log.errorf("the memo file lacks this memo, or cuts it short").
			At(r.in.log.rows+1, columnLabel(r.schema.Columns, r.shape.Parts[part].Column))
	}
	value := rows.Value{Kind: rows.Blob, Data: memo}
	if f.isText() && !r.memos.IsBinary(r.cuts[part]) {
		r.text = r.enc.Decode(r.text[:0], memo)
		value = rows.Value{Data: r.text}
	}
	r.splitter.AddAs(part, r.cuts[part], value)
	return nil
}
