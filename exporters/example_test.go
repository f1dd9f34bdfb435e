package exporters_test

import (
	"fmt"
	"log"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/record/rows"
)

func ExampleCreate() {
	schema := rows.NewSchema("id", "name")
	file, err := exporters.Create("-", schema, exporters.Options{Format: "jsonl"})
	if err != nil {
		log.Fatal(err)
	}
	defer file.Discard()

	table := rows.NewReader(schema, rows.Strings("007", "許功蓋"), rows.Strings("010", "王小明"))
	if _, err = rows.Copy(file, table); err == nil {
		err = file.Close()
	}
	fmt.Println(file.Report().Rows, "rows, error:", err)
	// Output:
	// {"id":"007","name":"許功蓋"}
	// {"id":"010","name":"王小明"}
	// 2 rows, error: <nil>
}

func ExampleCreate_unmappable() {
	file, err := exporters.Create("-", rows.NewSchema("地址"), exporters.Options{Encoding: "big5"})
	if err != nil {
		log.Fatal(err)
	}
	defer file.Discard()

	fmt.Println(file.Write(rows.Strings("糖廍里")))
	// Output:
	// standard output: row 1, column 地址: "廍" (U+5ECD) has no code in cp950
	// Use --to-encoding utf-8, map it with --char-map, or pass --unmappable replace.
}
