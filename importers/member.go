package importers

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/grid"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/internal/dburl"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/charset"
	"github.com/zizu-records/zizu/record/rows"
)

// member is one input of a table, with the reader of its format.
type member struct {
	input
	importer importer
	reader   reader
	archive  *archive // that holds the content, if one does

	pick   []int // the reader's columns to keep; nil for all
	picked []rows.Value

	translator *translator // for a format that has not applied the char map, as it decodes no text or has escapes
}

// reach finds the input that m.log names, and its importer.
func (m *member) reach(ctx context.Context, stdin io.Reader, stored settings) (err error) {
	report := &m.log.report
	if dburl.Is(report.Path) {
		m.url = report.Path
		report.Path = dburl.Safe(m.url)
		m.content = new(content.Content)
		m.importer = importer{name: formats.Postgres, open: openPostgres}
		return nil
	}
	if m.content, err = content.Open(ctx, report.Path, cmp.Or[io.Reader](stdin, os.Stdin)); err != nil {
		return err
	}
	if err := m.enterArchive(stored); err != nil {
		return err
	}
	report.Bytes = m.content.StoredSize
	report.Compressed = m.content.Compressed
	if m.importer, err = chooseImporter(m.content, m.opt, stored); err != nil {
		return err
	}
	m.log.flag("--from", m.importer.name)
	return nil
}

// open begins to read the input. The caller closes m, whether or not it fails.
func (m *member) open(ctx context.Context, stdin io.Reader, stored settings) error {
	if err := m.reach(ctx, stdin, stored); err != nil {
		return err
	}
	report := &m.log.report
	noColumnsGiven := len(m.opt.Columns) == 0
	if sameOptions(m.importer.name, stored.Format) {
		m.opt = m.opt.or(stored)
	}
	m.log.dropBroken = m.opt.DropBroken
	report.Format = m.importer.name
	r, err := m.importer.open(ctx, &m.input)
	if err != nil {
		return err
	}
	m.reader = r
	if m.archive != nil && !m.opt.listed {
		m.archive.tellUnread(m.log)
	}
	m.content.SetProgress(0) // what was read so far was a look ahead
	if m.opt.CharMap != nil && (report.Encoding == "" || formats.Named(report.Format).Has(formats.Markup)) {
		mapping, err := withCharMap(&m.input, charset.UTF8)
		if err != nil {
			return err
		}
		m.translator = &translator{mapping: mapping}
	}
	return m.pickColumns(noColumnsGiven)
}

// pickColumns checks the input's columns and applies --columns. If the choice is
// that of an earlier import, the user may not know of it, and is told.
func (m *member) pickColumns(earlier bool) error {
	schema := m.reader.Schema()
	if len(schema.Columns) > rows.MaxColumns {
		return grid.ManyColumns()
	}
	for _, name := range m.opt.Columns {
		i, err := schema.Lookup(name)
		if err != nil {
			return err
		}
		m.pick = append(m.pick, i)
	}
	unpicked := len(schema.Columns) - len(slices.Compact(slices.Sorted(slices.Values(m.pick))))
	if earlier && m.pick != nil && unpicked > 0 {
		m.log.leaveOut("%s that the stored --columns does not name", wording.Count(unpicked, "column"))
	}
	return checkNames(m.log, schema.Columns)
}

// columns returns those that the member gives to the table.
func (m *member) columns() []rows.Column {
	all := m.reader.Schema().Columns
	kept := slices.Clone(all)
	if m.pick != nil {
		kept = kept[:0]
		for _, i := range m.pick {
			kept = append(kept, all[i])
		}
	}
	if m.translator != nil {
		for i, c := range kept {
			kept[i].Name = string(m.translator.appendText(nil, []byte(c.Name)))
		}
	}
	return kept
}

// cells turns the values of the reader's row into those of the table's.
func (m *member) cells(values []rows.Value) []rows.Value {
	if m.pick != nil {
		m.picked = m.picked[:0]
		for _, i := range m.pick {
			m.picked = append(m.picked, values[i])
		}
		values = m.picked
	}
	if m.translator != nil {
		return m.translator.translate(values)
	}
	return values
}

// source says where the member's rows come from.
func (m *member) source() (rows.Source, error) {
	schema := m.reader.Schema()
	source := schema.Source
	if !m.importer.ownSource {
		source.Format = m.log.report.Format
		source.Encoding = m.log.report.Encoding
		source.Options = m.opt.marshal()
		return source, nil
	}
	if m.pick == nil {
		return source, nil
	}
	// The earlier import, if repeated, must now yield only the picked columns.
	earlier, err := storedSettings(source)
	if err != nil {
		return rows.Source{}, m.log.locate(err)
	}
	columns := slices.Clone(m.opt.Columns)
	if len(earlier.Columns) == len(schema.Columns) {
		for i, from := range m.pick {
			columns[i] = earlier.Columns[from]
		}
	}
	earlier.Columns = columns
	source.Options = earlier.marshal()
	return source, nil
}

// close may be called twice.
func (m *member) close() error {
	var err error
	if m.reader != nil {
		err = m.reader.Close()
		m.reader = nil
	}
	if m.content != nil {
		err = errors.Join(err, m.content.Close())
	}
	if m.archive != nil {
		err = errors.Join(err, m.archive.content.Close())
	}
	return err
}
