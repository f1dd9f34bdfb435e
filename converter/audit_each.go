package converter

import (
	"context"
	"slices"
)

// AuditEach audits every table of src by itself, as [EncodeEach] encodes them. Each
// [Outcome] has its Audit, and [Batch.AuditTotal] sums them up.
func AuditEach(ctx context.Context, src Source, o AuditOptions, done func(Outcome)) (*Batch, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	work := func(ctx context.Context, src Source, outcome *Outcome) error {
		audit, err := Audit(ctx, src, o)
		if err == nil {
			outcome.Import = audit.Import
			outcome.Audit = audit
		}
		return err
	}
	return batch{source: src, to: destination{naming: fileNaming}, charMap: src.Options.CharMap, done: done, work: work}.run(ctx)
}

// AuditTotal returns what the audited tables of a batch cost together, or nil if there are none.
//
// It has no columns, and only the layouts that every table has. The time for a row is the
// mean of the tables' times, and the other figures are sums.
func (b *Batch) AuditTotal() *Audited {
	var audits []*Audited
	for _, o := range b.Outcomes {
		if o.Audit != nil {
			audits = append(audits, o.Audit)
		}
	}
	if len(audits) == 0 {
		return nil
	}
	first := audits[0]
	total := newAudited(AuditOptions{Price: first.Price, Currency: first.Currency})
	total.Columns = []AuditedColumn{}
	for _, a := range audits {
		total.Inputs = union(total.Inputs, a.Inputs)
		total.LeftOut = union(total.LeftOut, a.LeftOut)
		total.Missing = union(total.Missing, a.Missing)
		total.Rows += a.Rows
		total.Rejected += a.Rejected
		total.SourceBytes += a.SourceBytes
		total.Selection = total.Selection || a.Selection
		total.CompressedAsCSV = total.CompressedAsCSV || a.CompressedAsCSV
	}
	for _, l := range first.Layouts {
		if !slices.Contains(total.LeftOut, l.Name) && !slices.Contains(total.Missing, l.Name) {
			total.Layouts = append(total.Layouts, sumLayout(l, audits))
		}
	}
	total.conclude()
	return total
}

func sumLayout(first Layout, audits []*Audited) Layout {
	sum := Layout{Name: first.Name, Command: first.Command, Program: first.Program, Library: first.Library, RandomAccess: true}
	timed := 0
	for _, a := range audits {
		l := a.Layout(first.Name)
		sum.Bytes += l.Bytes
		sum.RandomAccess = sum.RandomAccess && l.RandomAccess
		sum.TableSeconds += l.TableSeconds
		sum.RowSeconds += l.RowSeconds
		if l.RowSeconds > 0 {
			timed++
		}
	}
	sum.RowSeconds /= float64(max(timed, 1))
	return sum
}

func union[T comparable](list, more []T) []T {
	for _, item := range more {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
