package flat_test

import (
	"errors"
	"io"
	"path/filepath"
	"testing"
	"time"

	"github.com/zizu-records/zizu/exporters"
	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/record/rows"
	"github.com/zizu-records/zizu/samples"
)

// BenchmarkHostRecords converts a million records to CSV, from cp937 and from Big5.
// The ratio of the two times, host/big5, is meant to stay below 2.
func BenchmarkHostRecords(b *testing.B) {
	const records = 1_000_000
	layout := layoutFile(b, "編號,1,8 車主,9,50 地址,59,70 登記日期,129,7 車種,136,16")
	host := writeRegister(b, records, layout, "cp937")
	big5 := writeRegister(b, records, layout, "cp950")
	var hostTime, big5Time time.Duration
	for b.Loop() {
		hostTime += timeToCSV(b, host, layout)
		big5Time += timeToCSV(b, big5, layout)
	}
	b.ReportMetric(float64(hostTime)/float64(big5Time), "host/big5")
}

func writeRegister(b *testing.B, records int, layout, encoding string) (path string) {
	path = filepath.Join(b.TempDir(), "records")
	copyTo(b, path, samples.New(records, 1), exporters.Options{Format: "fixed", Layout: layout, Encoding: encoding, Unmappable: "replace"})
	return path
}

func timeToCSV(b *testing.B, path, layout string) time.Duration {
	start := time.Now()
	in, err := importers.Open([]string{path}, importers.Options{Layout: layout})
	if err != nil {
		b.Fatal(err)
	}
	defer in.Close()
	copyTo(b, "-", in, exporters.Options{Format: "csv", Stdout: io.Discard})
	return time.Since(start)
}

func copyTo(b *testing.B, path string, in rows.Reader, o exporters.Options) {
	out, err := exporters.Create(path, in.Schema(), o)
	if err != nil {
		b.Fatal(err)
	}
	_, err = rows.Copy(out, in)
	if err := errors.Join(err, out.Close()); err != nil {
		b.Fatal(err)
	}
}
