package converter

import (
	"context"
	"fmt"
	"slices"

	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

// HiddenData names what a .zizu file keeps of its source in no cell, as in
// "2 deleted records". It reads the rows only if some of them have a residue.
func HiddenData(ctx context.Context, f *record.File) ([]string, error) {
	source := f.Schema().Source
	if len(source.Head) == 0 {
		return []string{}, nil
	}
	counter, err := flat.NewHiddenCounter(f.Schema())
	if err != nil {
		return nil, err
	}
	if hasResidue(f) {
		err = addResidues(ctx, counter, f.Reader())
	} else {
		counter.AddPlain(int64(f.Len()))
	}
	if err != nil {
		return nil, err
	}
	return append([]string{}, counter.Total(source.Tail).Phrases()...), nil
}

// hasResidue goes by the sections: residues are stored as one more column.
func hasResidue(f *record.File) bool {
	info := f.Info()
	alphabet := fmt.Sprintf("alphabet/%d", len(info.Columns)+1)
	return slices.ContainsFunc(info.Sections, func(s record.Section) bool { return s.Name == alphabet })
}

func addResidues(ctx context.Context, counter *flat.HiddenCounter, r rows.Reader) error {
	for row, err := range rows.All(r) {
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		counter.Add(row.Residue)
	}
	return nil
}
