package encoder

import (
	"context"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/parents"
	"github.com/zizu-records/zizu/record/internal/rule"
	"github.com/zizu-records/zizu/record/internal/spool"
	"github.com/zizu-records/zizu/record/internal/writer"
)

// A variant is one way in which a column has been coded.
type variant struct {
	*writer.Column
	pool int // as in parents.Variant
}

// arrangeByRules chooses a variant of each column, and stores each code by the rules that suit it.
func arrangeByRules(ctx context.Context, store *spool.Store, table *ingest.Table, columns []codedColumn) (*writer.File, error) {
	plan, err := parents.NewPlan(ctx, describe(columns), table.Rows)
	if err != nil {
		return nil, err
	}
	chosen := make([]*writer.Column, len(columns))
	owners := map[int]int{} // by pool: its first column
	fieldCount := 0
	for number, c := range columns {
		v := c.variants[plan.Variants[number]]
		owner, shared := owners[v.pool]
		switch {
		case v.pool == 0:
			chosen[number] = v.Column
		case shared:
			chosen[number] = v.SharingWith(owner)
		default:
			chosen[number] = v.Column
			owners[v.pool] = number
		}
		fieldCount += v.Coding.L()
	}

	fields := make([]*writer.RuledField, fieldCount)
	err = plan.Fit(ctx, func(field int, chain *rule.Chain) (err error) {
		fields[field], err = writer.NewRuledField(store, chain)
		return err
	})
	if err != nil {
		return nil, err
	}
	f := newFile(table, chosen, columns)
	return f, f.UseRules(store, fields)
}

func describe(columns []codedColumn) []parents.Column {
	described := make([]parents.Column, len(columns))
	for number, c := range columns {
		for _, v := range c.variants {
			described[number] = append(described[number], parents.Variant{Fields: fieldsOf(v.Column), Bytes: v.SectionBytes(), Pool: v.pool})
		}
	}
	return described
}

func fieldsOf(c *writer.Column) (fields []parents.Field) {
	coding := c.Coding.(*format.Phrases)
	end := 0
	for position := range coding.Length {
		t := coding.Tables[coding.TableAt(position)]
		offset := end
		end += t.Width
		fields = append(fields, parents.Field{
			Phrases: t.Phrases,
			Codes:   func(dst []uint32) error { return c.Strip.Unpack(dst, offset, t.Width) },
		})
	}
	return fields
}
