package encoder

import (
	"context"

	"github.com/zizu-records/zizu/record/internal/format"
	"github.com/zizu-records/zizu/record/internal/ingest"
	"github.com/zizu-records/zizu/record/internal/planner"
	"github.com/zizu-records/zizu/record/internal/spool"
)

// codePools finds columns that hold many of the same values, such as a name and a former
// name, and codes them with one table. It returns the variant that this gives each of them.
func codePools(ctx context.Context, store *spool.Store, table *ingest.Table, o Options) (map[int]variant, error) {
	variants := map[int]variant{}
	if o.Version == 1 {
		return variants, nil
	}
	free := func(number int) bool { // never the residue, whose values may be longer than a cell
		return number < len(o.Columns) && o.Columns[number].Settings == planner.Settings{Method: format.Learned}
	}
	for i, members := range table.Pools(free) {
		values := make([]ingest.Values, len(members))
		for m, number := range members {
			values[m] = table.Columns[number].Peek()
		}
		for m, d := range planner.Pool(values) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			written, err := d.Write(store, members[m], values[m].Rows)
			if err != nil {
				return nil, err
			}
			variants[members[m]] = variant{written, i + 1}
		}
	}
	return variants, nil
}
