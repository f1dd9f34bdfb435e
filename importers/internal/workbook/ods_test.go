package workbook

import (
	"archive/zip"
	"strings"
	"testing"
)

const odsStyleSheet = `<style name="base" family="table-cell" data-style-name="N"/><style name="id" family="table-cell" parent-style-name="base"/>
<time-style name="T"><hours/></time-style><style name="clock" family="table-cell" data-style-name="T"/>
<number-style name="short"><number min-integer-digits="3"/></number-style>
<number-style name="N"><number min-integer-digits="6"/><map condition="value()&lt;100" apply-style-name="short"/></number-style>`

func odsFile(styles, table string) []byte {
	return zipped(map[string]string{odsContent: "<document-content><automatic-styles>" + styles +
		`</automatic-styles><body><spreadsheet><table name="s">` + table + "</table></spreadsheet></body></document-content>"}, zip.Store)
}

var odsTables = map[string]string{
	`<table-row><table-cell formula="of:=NA()" value-type="date" date-value="1899-12-30"><p>#N/A</p></table-cell>
<table-cell value-type="float" value="0"><p>Err:502</p></table-cell><table-cell formula="of:=0" value-type="float" value="0"><p>###</p></table-cell>
<table-cell formula="of:=7" value-type="float" value="7"><p>#7</p></table-cell></table-row>`: "1 #N/A|Err:502|0|7\n",

	`<table-row><table-cell style-name="clock" value-type="time" time-value="PT1087014H"/></table-row>`: "1 2024-01-01 06:00:00\n",

	`<table-column/><table-column default-cell-style-name="id" number-columns-repeated="16383"/><table-row>
<table-cell value-type="float" value="7" number-columns-repeated="1"/><table-cell value-type="float" value="7"/>
<table-cell value-type="float" value="4567"/></table-row>`: "1 7|007|004567\n",

	`<table-header-rows><table-row number-rows-repeated="2"><table-cell><p>a<tab/>b<line-break/><a>c</a></p></table-cell>
<covered-table-cell/><table-cell value-type="percentage" value="0.125"><p>13%</p></table-cell></table-row></table-header-rows>
<table-row number-rows-repeated="1048574"><table-cell number-columns-repeated="16384"/></table-row>`: "1 a\tb\nc||0.125\n2 a\tb\nc||0.125\n",

	`<table-row><table-cell value-type="time" time-value="PT36H00M01.5S"/><table-cell value-type="date" date-value="1895-04-17"/>
<table-cell value-type="string" string-value="stored"><p>shown</p></table-cell><table-cell formula="of:=1"/></table-row>`: "1 36:00:01.5|1895-04-17|stored|?\n",
}

func TestODSCells(t *testing.T) {
	for table, want := range odsTables {
		got, err := read(odsFile(odsStyleSheet, table))
		wantText(t, got, err, "[s]\n"+want)
	}
}

func TestODSFaultsAndLimits(t *testing.T) {
	const x = `<p>x</p></table-cell></table-row>`
	for table, cause := range map[string]string{
		`<table-row number-rows-repeated="1000000"><table-cell number-columns-repeated="1000">` + x: "expands beyond the limit",
		`<table-row number-rows-repeated="2000000000"><table-cell>` + x:                             "limit of 16777216 rows",
		`<table-row><table-cell number-columns-repeated="2000000000">` + x:                          "limit of 4096 columns",
		`<table-row><table-cell number-columns-repeated="99999999999999999999">` + x:                "no number of repeats",
		`<table-row><table-cell><p><s c="2000000000"/></p>` + x:                                     "limit of 1 MiB",
		`<table-row><table-cell value-type="float" value="1,5">` + x:                                `cell A1: "1,5" is no value`,
		`<table-row><table-cell><p>` + x:                                                            "malformed",
	} {
		_, err := read(odsFile("", table))
		wantRefusal(t, err, cause)
	}
}

func TestODSWithEndlessSheetsIsRefused(t *testing.T) {
	_, err := read(odsFile("", strings.Repeat("</table><table>", maxSheets)))
	wantRefusal(t, err, "limit of 4096 sheets")
}

func TestEncryptedODSIsRefusedByName(t *testing.T) {
	_, err := read(zipped(map[string]string{odsManifest: "<manifest><file-entry><encryption-data/></file-entry></manifest>"}, zip.Store))
	wantRefusal(t, err, "password-protected")
}

func FuzzODS(f *testing.F) {
	for table := range odsTables {
		f.Add(odsStyleSheet, table)
	}
	f.Fuzz(func(t *testing.T, styles, table string) {
		_, err := read(odsFile(styles, table))
		wantSound(t, err)
	})
}
