package converter

import (
	"bufio"
	"io"
	"math"
	"os"

	"github.com/zizu-records/zizu/importers"
	"github.com/zizu-records/zizu/internal/job"
	"github.com/zizu-records/zizu/internal/temp"
)

// rejectsHeader is how package importers begins a rejects file.
const rejectsHeader = "\uFEFFfile,line,reason,text\r\n"

// sharedRejects gathers the broken rows of many parts in one file, which names
// the input of each. A part's rows wait in a scratch file until it has succeeded.
type sharedRejects struct {
	to      io.Writer  // nil if broken rows go nowhere
	pending *temp.File // those of the current part
}

func newSharedRejects(j *job.Job, s Source) (*sharedRejects, error) {
	r := &sharedRejects{to: s.Options.RejectsTo}
	if s.writesRejects() {
		file, err := j.Create(s.rejects())
		if err != nil {
			return nil, err
		}
		r.to = file
	}
	if r.to == nil {
		return r, nil
	}
	_, err := io.WriteString(r.to, rejectsHeader)
	return r, err
}

// begin makes the options of the next part send its broken rows here.
func (r *sharedRejects) begin(o *importers.Options) (err error) {
	if r.to == nil {
		return nil
	}
	r.discard()
	r.pending, err = temp.NewFile()
	o.RejectsTo = r.pending
	return err
}

// keep adds the rows of the current part to the file.
func (r *sharedRejects) keep() error {
	if r.pending == nil {
		return nil
	}
	_, err := io.Copy(r.to, io.NewSectionReader(r.pending, int64(len(rejectsHeader)), math.MaxInt64))
	return err
}

// discard ends the current part.
func (r *sharedRejects) discard() {
	if r.pending != nil {
		_ = r.pending.Close() // its rows were kept, or are not wanted
		r.pending = nil
	}
}

func isRejectsFile(path string) bool {
	if isNamedStream(path) {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head, _ := bufio.NewReader(f).Peek(len(rejectsHeader)) // a short file gives what it has
	return string(head) == rejectsHeader
}
