package parents

import "github.com/zizu-records/zizu/record/internal/info"

// The limits of the search. The remarks are from seven real tables of 5 to 28 columns, on
// which each was varied by itself.
const (
	sampleRows = 8192 // half as many add 0.4% to the files, and save a tenth of the time
	rowRuns    = 8    // in the sample by row; half as many add 0.4%
	shortList  = 8    // columns that are priced as a field's parent; three add 0.2%

	maxRules   = 4 // of a field; twice as many save nothing
	maxParents = 2 // of a field; one adds 0.3%, and 2% to one table
	maxDepth   = 4 // parents above a field, each of which a read of it must find; twelve save nothing
)

// A rule is charged for the time and memory that it costs a reader, as if it took so many
// more bits. That settles near ties for the simpler file. Without the first, those tables
// are 0.7% smaller, and without the next three, 0.1%.
const (
	targetSurcharge    = 2 * info.Bit      // for each base or entry, which a reader keeps
	marksSurcharge     = 3 * info.Bit / 32 // for each row, if a rule has exceptions
	exceptionSurcharge = info.Bit / 4      // for each exception
	linkSurcharge      = info.Bit / 16     // for each row, if a parent is another field
)

// ruleSurcharge is about a rule's entry in the catalog and its books, and a little for each row.
func ruleSurcharge(rows int) info.Bits { return 80*info.Bit + info.Bits(rows)*info.Bit/64 }
