package workbook

import "github.com/zizu-records/zizu/importers/internal/numfmt"

// regionOfCountry reads a number of Excel 97's Country record, which is a dialling code.
// Many libraries write 1 wherever they run, so only these few say anything.
func regionOfCountry(code int) (_ numfmt.Region, known bool) {
	switch code {
	case 886:
		return numfmt.Taiwan, true
	case 86:
		return numfmt.China, true
	case 81, 82:
		return numfmt.JapanOrKorea, true
	}
	return numfmt.Taiwan, false
}

// regionOfCharset goes by the character set of a workbook's default font, which is the
// only trace of its region that an XLSX file has.
func regionOfCharset(charset int) numfmt.Region {
	const shiftJIS, hangul, gb2312 = 128, 129, 134
	switch charset {
	case gb2312:
		return numfmt.China
	case shiftJIS, hangul:
		return numfmt.JapanOrKorea
	}
	return numfmt.Taiwan
}
