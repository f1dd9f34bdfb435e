package archive_test

import (
	"bytes"
	"io"
	"log"
	"os"

	"github.com/zizu-records/zizu/record/archive"
)

func Example() {
	var file bytes.Buffer
	w, err := archive.NewWriter(&file, archive.BWT)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := io.WriteString(w, "名稱,地址\n"); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	r, err := archive.NewReader(&file)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := io.Copy(os.Stdout, r); err != nil {
		log.Fatal(err)
	}
	// Output: 名稱,地址
}
