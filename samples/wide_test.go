package samples

import (
	"reflect"
	"testing"

	"github.com/zizu-records/zizu/record/charset"
)

func TestWideRowsHaveTheirDependencies(t *testing.T) {
	table := readAll(t, NewWide(5000, 1))
	if !reflect.DeepEqual(readAll(t, NewWide(100, 1)), table[:100]) || reflect.DeepEqual(readAll(t, NewWide(100, 2)), table[:100]) {
		t.Error("the rows do not depend on the seed alone")
	}
	for _, pair := range [][2]int{{colStationCode, colStation}, {colAddress, colPostcode}, {colPostcode, colDistrict}} {
		follows := map[string]string{}
		for _, row := range table {
			cells := row.Strings()
			if known, ok := follows[cells[pair[0]]]; ok && known != cells[pair[1]] {
				t.Fatalf("%s goes with both %s and %s", cells[pair[0]], known, cells[pair[1]])
			}
			follows[cells[pair[0]]] = cells[pair[1]]
		}
	}
	last := make([]string, len(table[0].Values))
	for _, row := range table {
		cells := row.Strings()
		if cells[colNumber] <= last[colNumber] || cells[colRegistered] < last[colRegistered] || (cells[colStatus] == "正常") != (cells[colCancelled] == "") {
			t.Fatalf("after %q comes %q", last, cells)
		}
		for _, v := range row.Values {
			if _, err := charset.CP950.Encode(nil, v.Data); err != nil {
				t.Fatal(err)
			}
		}
		last = cells
	}
}
