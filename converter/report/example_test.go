package report_test

import (
	"context"
	"fmt"
	"log"

	"github.com/zizu-records/zizu/converter"
	"github.com/zizu-records/zizu/converter/report"
)

func ExampleAudit() {
	src := converter.Source{Paths: []string{"../../samples/registry-big5.csv"}}
	// With Output: "report.html", it would write the page as well.
	summary, err := report.Audit(context.Background(), src, report.Options{Lang: "zh-TW"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Audit.Rows, summary.Costs[0][:3])
	// Output: 1000 [格式 位元組 每列位元組]
}
