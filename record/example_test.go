package record_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/zizu-records/zizu/record"
	"github.com/zizu-records/zizu/record/rows"
)

func owners() rows.Reader {
	return rows.NewReader(rows.NewSchema("id", "owner"),
		rows.Strings("007", "中央科學研究院"),
		rows.Strings("008", "國賓大飯店"),
		rows.Strings("009", "中央信託局"),
	)
}

// open encodes the owners in memory.
func open(o record.Options) *record.File {
	var file bytes.Buffer
	if _, err := record.Write(context.Background(), &file, owners(), o); err != nil {
		log.Fatal(err)
	}
	f, err := record.OpenBytes(file.Bytes())
	if err != nil {
		log.Fatal(err)
	}
	return f
}

func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "owners.zizu")

	if _, err := record.Create(context.Background(), path, owners(), record.Options{}); err != nil {
		log.Panic(err)
	}
	f, err := record.Open(path)
	if err != nil {
		log.Panic(err)
	}
	defer f.Close()

	row, err := f.Row(1)
	fmt.Println(f.Len(), row.Values, err)
	// Output: 3 [008 國賓大飯店] <nil>
}

func ExampleFile_AppendCell() {
	f := open(record.Options{})
	var buffer []byte // reused, so that warm reads allocate nothing
	for _, row := range []int{2, 0} {
		var err error
		if buffer, _, err = f.AppendCell(buffer[:0], row, 1); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s\n", buffer)
	}
	// Output:
	// 中央信託局
	// 中央科學研究院
}

func ExampleFile_All() {
	for row, err := range open(record.Options{}).All() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row.Values)
	}
	// Output:
	// [007 中央科學研究院]
	// [008 國賓大飯店]
	// [009 中央信託局]
}

func ExampleFile_Find() {
	f := open(record.Options{Index: []string{"owner"}})
	for row, err := range f.Find(1, record.Query{Text: "中央", Prefix: true}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row)
	}
	// Output:
	// 0
	// 2
}

func ExampleFile_Groups() {
	groups, err := open(record.Options{Method: record.Even, Length: 3}).Groups(0, 1)
	fmt.Printf("%s %v\n", groups, err)
	// Output: [中央 科學 研究院] <nil>
}
