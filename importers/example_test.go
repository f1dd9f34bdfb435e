package importers_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
)

func ExampleOpen() {
	// Big5 text with a title and semicolons, on standard input.
	big5 := "Register of owners, 2024\r\n\r\nid;name\r\n007;\xB3\x5C\xA5\x5C\xBB\x5C\r\n010;\xA4\xFD\xA4\x70\xA9\xFA\r\n"
	table, err := importers.Open([]string{"-"}, importers.Options{Stdin: strings.NewReader(big5)})
	if err != nil {
		log.Fatal(err)
	}
	defer table.Close()

	fmt.Println(table.Schema().Names())
	for row, err := range rows.All(table) {
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Println(row.Values)
	}
	report := table.Report()
	fmt.Println(report.Inputs[0].Flags)
	fmt.Println(report.Notes[0])
	// Output:
	// [id name]
	// [007 許功蓋]
	// [010 王小明]
	// [--from csv --encoding cp950 --delimiter ; --skip-rows 2]
	// skipped line 1, above the header: Register of owners, 2024
}
