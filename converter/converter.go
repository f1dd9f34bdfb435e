// Package converter does the jobs of the zizu command, from named inputs to named
// outputs: encode, decode, verify, stats, audit, pack and unpack.
//
// The path "-" is standard input or output. A job refuses to write a file that it
// reads, and its outputs appear together and whole, or not at all. It tells its
// progress to the listener in its context: see package progress.
//
// The JSON forms of the results are what the command prints, so rows count from 1
// in them.
package converter

import (
	"io"
	"os"

	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/record/rows"
)

// listOutput puts a job's main output on its list. stdout is what "-" stands for.
func listOutput(j *job.Job, t job.Target, stdout io.Writer) error {
	if isStandardStream(t.Path) {
		return j.WritesStdout(stdout)
	}
	return j.Writes(t)
}

// createOutput begins an output that is plain bytes.
func createOutput(j *job.Job, t job.Target) (io.Writer, error) {
	switch t.Path {
	case "":
		return nil, rows.Errorf(rows.ErrOption, "the output has no name").WithHint(`Name a file with -o, or "-" for standard output.`)
	case "-":
		return os.Stdout, j.WritesStdout(os.Stdout)
	}
	return j.Create(t)
}
