// Package spreadsheet holds what the writer of XLSX and the readers of workbooks agree on.
package spreadsheet

// Application is the name in an XLSX file that zizu wrote. It tells the reader
// that the sheets are one table, and that each empty cell in them is meant.
const Application = "zizu"

// A workbook may expand to ExpansionBase plus ExpansionRatio times its size, as
// XML and again as cells. Deflate alone can reach 1000 times.
const (
	ExpansionBase  = 32 << 20
	ExpansionRatio = 200
)
