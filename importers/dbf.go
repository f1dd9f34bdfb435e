package importers

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/textio"
	"github.com/zizu-records/zizu/importers/internal/wording"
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
	header    *dbf.Header
	fields    []dbfField
	nullFlags int // the part that is Visual FoxPro's hidden field of flags, or 0
	memos     *dbf.Memos
	enc       *charset.Encoding
	src       *bufio.Reader
	read      int64 // records
	deleted   int
	text      []byte
}

const firstField = 2 // of the parts

type dbfField struct {
	dbf.Field
	memo bool
	// The field's bits in the null flags, or none: one says that it is NULL, and
	// one that its last byte is its length.
	nullBit, shortBit int
}

const noBit = math.MaxInt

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
	if r.addParts(); len(r.schema.Columns) == 0 {
		return nil, in.log.errorf("the table has only hidden fields")
	}
	memoErr := r.loadMemos()
	if r.enc, err = r.chooseEncoding(); err != nil {
		return nil, err
	}
	for i, f := range r.fields {
		if p := r.shape.Parts[firstField+i]; p.Kind != flat.Gap {
			r.schema.Columns[p.Column].Name = string(r.enc.Decode(nil, f.Name))
		}
	}
	if err := r.refuseMemos(memoErr); err != nil {
		return nil, err
	}
	sample, err := in.content.Slice(int64(h.Size), min(h.Records, sampleRecords, sampleBytes/int64(h.RecordSize))*int64(h.RecordSize))
	r.learn(r.enc, slices.Collect(slices.Chunk(sample, h.RecordSize)), r.cut)
	r.src = bufio.NewReaderSize(in.content.Section(int64(h.Size), r.end()), textio.BlockBytes)
	return r, err
}

// end returns the offset of the end of the last record.
func (r *dbfReader) end() int64 {
	return int64(r.header.Size) + r.header.Records*int64(r.header.RecordSize)
}

func (r *dbfReader) addParts() {
	r.addPart(flat.Part{}, flat.TrimRight)
	r.addPart(flat.Part{}, flat.TrimRight)
	bits := 0
	for _, f := range r.header.Fields {
		field := dbfField{Field: f, memo: r.header.IsMemo(f), nullBit: noBit, shortBit: noBit}
		if f.Type == 'V' || f.Type == 'Q' {
			field.shortBit, bits = bits, bits+1
		}
		if f.Nullable {
			field.nullBit, bits = bits, bits+1
		}
		r.fields = append(r.fields, field)
		if f.Type == '0' {
			r.nullFlags = len(r.cuts)
			r.addPart(flat.Part{}, flat.TrimRight)
			continue
		}
		kind, trim := field.kind()
		r.addPart(flat.Part{Kind: kind, Column: len(r.schema.Columns), Width: f.Width}, trim)
		r.schema.Columns = append(r.schema.Columns, rows.Column{})
	}
	r.addPart(flat.Part{}, flat.TrimRight)
}

func (f dbfField) kind() (flat.Kind, flat.Trim) {
	binary := map[byte]flat.Kind{'I': flat.Int32, '+': flat.Int32, 'B': flat.Float64, 'Y': flat.Currency, 'T': flat.DateTime}
	switch kind, ok := binary[f.Type]; {
	case f.Type == 'C' || f.Type == 'V':
		return flat.Text, flat.TrimRight
	case f.IsNumberOrDate():
		return flat.Text, flat.TrimBoth
	case ok && !f.memo && kind.Size() == f.Width:
		return kind, flat.TrimRight
	}
	return flat.Bytes, flat.TrimRight
}

func (r *dbfReader) cut(record []byte) {
	r.cuts[1], record = record[:1], record[1:]
	for i := range r.fields {
		r.cuts[firstField+i], record = record[:r.fields[i].Width], record[r.fields[i].Width:]
	}
	r.cuts[len(r.cuts)-1] = record
}

func (r *dbfReader) Read() (rows.Row, error) {
	for r.read < r.header.Records {
		record, err := nextRecord(r.src, r.header.RecordSize)
		if err != nil {
			return rows.Row{}, err
		}
		if r.read++; record[0] != dbf.Deleted {
			return r.split(record)
		}
		r.deleted++
		if err := r.skip(record); err != nil {
			return rows.Row{}, err
		}
	}
	if r.deleted > 0 {
		r.in.log.note("%s left out; only DBF output restores them", wording.Count(r.deleted, "deleted record"))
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
	r.splitter.Add(1, r.cuts[1], flat.TrimRight)
	for i := range r.fields {
		if err := r.addField(&r.fields[i], firstField+i); err != nil {
			return rows.Row{}, err
		}
	}
	slack := len(r.cuts) - 1
	r.splitter.Add(slack, r.cuts[slack], flat.TrimRight)
	return r.splitter.Row(), nil
}

func (r *dbfReader) addField(f *dbfField, part int) error {
	switch raw := r.cuts[part]; {
	case f.Type == '0':
		r.splitter.Add(part, raw, flat.TrimRight)
	case r.flagged(f.nullBit):
		r.splitter.AddAs(part, raw, rows.Value{Kind: rows.Null})
	case f.memo && r.memos != nil:
		return r.addMemo(f, part)
	case f.shortBit != noBit && r.nullFlags > 0:
		n := len(raw)
		if n > 0 && r.flagged(f.shortBit) {
			n = min(int(raw[n-1]), n-1)
		}
		if f.Type == 'V' {
			r.splitter.AddPrefix(part, raw, n)
		} else {
			r.splitter.AddAs(part, raw, rows.Value{Kind: rows.Blob, Data: raw[:n]})
		}
	default:
		r.splitter.Add(part, raw, r.trims[part])
	}
	return nil
}

func (r *dbfReader) flagged(bit int) bool {
	flags := r.cuts[r.nullFlags]
	return bit/8 < len(flags) && flags[bit/8]>>(bit%8)&1 != 0
}

func (r *dbfReader) addMemo(f *dbfField, part int) error {
	memo, ok := r.memos.Get(r.cuts[part])
	if !ok {
		return r.in.log.errorf("the memo file lacks this memo, or cuts it short").
			At(r.in.log.rows+1, columnLabel(r.schema.Columns, r.shape.Parts[part].Column))
	}
	value := rows.Value{Kind: rows.Blob, Data: memo}
	if f.Type == 'M' {
		r.text = r.enc.Decode(r.text[:0], memo)
		value = rows.Value{Data: r.text}
	}
	r.splitter.AddAs(part, r.cuts[part], value)
	return nil
}
