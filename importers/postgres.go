package importers

import (
	"context"
	"slices"

	"github.com/zizu-records/zizu/internal/postgres"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

type postgresReader struct {
	in       *input
	db       *postgres.Snapshot
	cursor   *postgres.Cursor
	schema   rows.Schema
	encoding *charset.Encoding // nil if the server sends UTF-8
	texts    [][]byte          // for each column, its decoded value
}

func openPostgres(ctx context.Context, in *input) (reader, error) {
	if in.opt.Table != "" && in.opt.Query != "" {
		return nil, rows.Errorf(rows.ErrOption, "--table and --query cannot be used together")
	}
	db, err := postgres.OpenSnapshot(ctx, in.url)
	if err != nil {
		return nil, err
	}
	r := &postgresReader{in: in, db: db}
	if err := r.start(); err != nil {
		db.Close()
		return nil, err
	}
	return r, nil
}

func (r *postgresReader) start() (err error) {
	in := r.in
	if in.opt.Query != "" {
		in.log.flag("--query", in.opt.Query)
		r.cursor, err = r.db.Query(in.opt.Query)
	} else {
		r.cursor, err = r.openTable()
	}
	if err != nil {
		return err
	}
	r.schema.Columns = r.cursor.Schema().Columns
	if r.db.HoldsBytes() {
		if err := r.startDecoding(); err != nil {
			return err
		}
	}
	for i := range r.schema.Columns {
		if spelling := r.cursor.Spelling(i); spelling != "" {
			in.log.note("column %s is read as %s, as its comment asks", columnLabel(r.schema.Columns, i), spelling)
		}
	}
	return nil
}

// startDecoding takes the place of the server, for a database that has no encoding.
func (r *postgresReader) startDecoding() (err error) {
	in := r.in
	if in.opt.Encoding == "" {
		in.log.note("the database is in SQL_ASCII, which says nothing of its text; if that is not UTF-8, pass --encoding")
	}
	if r.encoding, err = useEncoding(in, charset.UTF8); err != nil {
		return err
	}
	r.texts = make([][]byte, len(r.schema.Columns))
	r.schema.Name = decodeName(r.encoding, r.schema.Name)
	for i, c := range r.schema.Columns {
		r.schema.Columns[i].Name = decodeName(r.encoding, c.Name)
	}
	return nil
}

func (r *postgresReader) openTable() (*postgres.Cursor, error) {
	in := r.in
	relations, err := r.db.Relations()
	if err != nil {
		return nil, err
	}
	table, err := chooseRelation(relations, in.opt.Table)
	if err != nil {
		return nil, err
	}
	in.log.flag("--table", table.Label)
	in.content.Size = table.Bytes
	r.schema.Name = table.Name
	if table.Filtered {
		in.log.leaveOut("any rows that the table's row security hides from this user")
	}
	return r.db.Table(table)
}

// chooseRelation takes a view only by name, as chooseTable does.
func chooseRelation(relations []postgres.Relation, wanted string) (postgres.Relation, error) {
	labelled := func(r postgres.Relation) bool { return r.Label == wanted }
	called := slices.IndexFunc(relations, func(r postgres.Relation) bool { return r.IsCalled(wanted) })
	if called >= 0 && !slices.ContainsFunc(relations, labelled) {
		return relations[called], nil
	}
	labels, others := postgres.Labels(relations)
	if wanted != "" || len(labels) > 1 {
		labels = append(labels, others...)
	}
	if len(labels) == 0 {
		return postgres.Relation{}, rows.Errorf(rows.ErrData, "the database has no tables")
	}
	i, err := choosePart("table", wanted, labels)
	if err != nil {
		return postgres.Relation{}, err
	}
	wanted = labels[i]
	return relations[slices.IndexFunc(relations, labelled)], nil
}

func (r *postgresReader) Schema() *rows.Schema { return &r.schema }

func (r *postgresReader) Read() (rows.Row, error) {
	row, err := r.cursor.Read()
	if err != nil {
		return rows.Row{}, err
	}
	report := &r.in.log.report
	for i, v := range row.Values {
		report.Bytes += int64(len(v.Data)) + 1
		if r.encoding != nil && v.Kind == rows.Text {
			r.texts[i] = r.encoding.Decode(r.texts[i][:0], v.Data)
			row.Values[i].Data = r.texts[i]
		}
	}
	r.in.content.SetProgress(report.Bytes)
	return row, nil
}

func (r *postgresReader) Close() error {
	r.db.Close()
	return nil
}
