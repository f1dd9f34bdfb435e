// Package reader reads cells from the bytes of a file. It trusts none of them: what
// breaks the format is an error of type [*page.Damage].
//
// If the bytes are a mapping, they can vanish. Guarding against that is the caller's job.
package reader

import (
	"sync/atomic"

	"github.com/zizu-records/zizu/record/internal/cache"
	"github.com/zizu-records/zizu/record/internal/codes"
	"github.com/zizu-records/zizu/record/internal/codetable"
	"github.com/zizu-records/zizu/record/internal/constituent"
	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/page"
	"github.com/zizu-records/zizu/record/internal/rule"
)

// Table is an open file. It is safe for concurrent use.
type Table struct {
	Container *format.Container
	Catalog   *format.Catalog
	Records   codes.Records
	Columns   []*Column // the residue included
	Cache     *cache.Cache

	tablesByField atomic.Pointer[[]*codetable.Table] // see fieldTables
}

// Open reads the header and the schema.
func Open(data []byte) (*Table, error) {
	container, err := format.ReadContainer(data)
	if err != nil {
		return nil, err
	}
	schema, err := container.Required(format.SchemaName)
	if err != nil {
		return nil, err
	}
	catalog, err := format.ReadCatalog(schema, container.Version)
	if err != nil {
		return nil, err
	}
	records, err := container.Required(format.RecordsName)
	if err != nil {
		return nil, err
	}
	size := catalog.RecordBytes()
	if size > format.MaxSectionBytes/max(catalog.Rows, 1) || catalog.Rows*size != records.Size {
		return nil, schema.Malformed()
	}
	t := &Table{Container: container, Catalog: catalog, Cache: cache.New(), Records: codes.Records{Section: records, Stride: 8 * size}}
	if container.Version > 1 {
		if err := t.addFields(schema); err != nil {
			return nil, err
		}
	}
	t.addColumns()
	return t, nil
}

func (t *Table) addFields(schema *page.Section) error {
	section, err := t.Container.Required(format.RulesName)
	if err != nil {
		return err
	}
	fields, phrases := t.Catalog.Fields()
	levels, ok := rule.Levels(fields)
	if !ok {
		return schema.Damaged("its parents form a circle, or a line that is too long or leads nowhere")
	}
	rules, err := rule.NewFile(section, t.Catalog.Rows, fields, phrases)
	if err != nil {
		return err
	}
	t.Records.UseRules(fields, levels, rules)
	return nil
}

func (t *Table) addColumns() {
	offset := 0
	fields := t.Records.Fields
	for number, stored := range t.Catalog.Columns {
		c := &Column{Column: stored, table: t, number: number, offset: offset}
		if s := t.Container.Optional(format.SectionName(format.IndexName, number)); s != nil {
			c.index = &constituent.Index{Section: s, Rows: t.Catalog.Rows, Read: c.readKey}
		}
		if len(fields) > 0 {
			c.fields = fields[:stored.Coding.L()]
			fields = fields[stored.Coding.L():]
		}
		t.Columns = append(t.Columns, c)
		offset += stored.Coding.Bits()
	}
}
