package record

import (
	"github.com/zizu-records/zizu/record/internal/cache"
)

// DefaultCacheLimit is the bytes of phrases that a [File] keeps, unless it is given a limit.
const DefaultCacheLimit int64 = cache.DefaultLimit

// SetCacheLimit bounds the memory in which f keeps the phrases that it reads often. Reads
// work under any limit, even 0, but a phrase that is not kept takes some microseconds.
// It may be called beside reads.
//
// Without a call the limit is [DefaultCacheLimit], which a pass over all rows may exceed
// until it ends, since that needs every phrase. A limit that is set here holds for passes too.
//
// The limit does not cover the file's mapping, the heads of its code tables, or in
// format 2, the rules that have been read.
func (f *File) SetCacheLimit(bytes int64) { f.table.Cache.SetLimit(max(bytes, 0)) }

// CacheBytes returns the memory that counts against the limit of [File.SetCacheLimit].
func (f *File) CacheBytes() int64 { return f.table.Cache.Used() }

// Expand expands all of a column's code tables and rules now, so that no later read
// waits for them, and returns the bytes of memory that they take. A table that columns
// share counts for the first.
//
// It stops at a limit that [File.SetCacheLimit] has set, and otherwise removes the default one.
func (f *File) Expand(column int) (bytes int64, err error) {
	if err := f.checkColumn(column); err != nil {
		return 0, err
	}
	f.table.Cache.Lift() // never ended
	err = f.guarded(place{-1, column}, func() error {
		n, err := f.table.Columns[column].Expand()
		bytes = int64(n)
		return err
	})
	return bytes, err
}
