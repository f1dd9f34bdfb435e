package workbook

import (
	"fmt"

	"github.com/zizu-records/zizu/internal/spreadsheet"
	"github.com/zizu-records/zizu/record/rows"
)

const (
	expansionBase  = spreadsheet.ExpansionBase
	expansionRatio = spreadsheet.ExpansionRatio

	// The bound is tighter on what stays in memory.
	memoryRatio    = 20
	stringOverhead = 32 // of a string and its place in a growing slice

	maxSheets    = 4096
	maxSheetRows = 1 << 24 // of LibreOffice's largest sheets
	maxStyles    = 1 << 17 // twice what Excel allows

	maxOLEDirectory  = 512 << 10 // bytes: 4,096 streams
	maxParsedFormats = 1024      // that are kept at once; Excel allows about 250
)

var (
	errSheets   = fmt.Errorf("the workbook goes beyond the limit of %d sheets", maxSheets)
	errStyles   = fmt.Errorf("the workbook goes beyond the limit of %d styles", maxStyles)
	errCellSize = fmt.Errorf("its text goes beyond the limit of %d MiB", rows.MaxCellBytes>>20)
)

// A budget is the number of bytes that a file may still expand to.
type budget struct{ left, ratio int64 }

func newBudget(fileSize, ratio int64) budget { return budget{expansionBase + ratio*fileSize, ratio} }

// check returns an error unless there is room for size bytes, count times.
func (b *budget) check(size, count int64) error {
	if size < 0 || count > 0 && size > b.left/count {
		return fmt.Errorf("the workbook expands beyond the limit of %d MiB plus %d times its size", expansionBase>>20, b.ratio)
	}
	return nil
}

// spend takes size bytes, count times.
func (b *budget) spend(size, count int64) error {
	err := b.check(size, count)
	if err == nil {
		b.left -= size * count
	}
	return err
}
