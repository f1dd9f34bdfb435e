package importers

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/zizu-records/zizu/internal/temp"
	"github.com/zizu-records/zizu/record/rows"
)

const headBytes = 8 << 10

// input is what a format reads. Its content can be read at any place and as
// often as needed: what is piped or compressed has been copied to a scratch file.
type input struct {
	path string   // as the user gave it
	ext  string   // in lower case, with the dot, not counting .gz and the like
	opt  settings // the options in force
	head []byte   // the first headBytes of the content
	size int64    // of the content

	// The reader keeps these up to date, for messages and progress.
	part string // such as `sheet "2024"`, where the file has several
	line int64  // of the row being read; 0 if the format has no lines
	done int64  // bytes of content behind it; stream sets this

	log     *journal
	report  Input
	rows    int64 // delivered so far
	shapes  int   // grids whose reading has begun
	content io.ReaderAt
	onDisk  bool // path holds the content as it is
	cleanup []func() error
}

// load opens the content. The caller closes in, whether or not it fails.
func (in *input) load(stdin io.Reader) error {
	in.ext = strings.ToLower(filepath.Ext(trimPacked(in.path)))
	var err error
	if in.path == "-" {
		err = in.spool(stdin)
	} else {
		err = in.openFile()
	}
	if err != nil {
		return err
	}
	in.report.Path, in.report.Bytes = in.path, in.size
	raw := in.content
	err = in.expand()
	in.report.Compressed = in.content != raw
	return err
}

// Content returns the bytes that [Open] would read as a table: those of the file
// at path, expanded if they are compressed.
func Content(path string) (io.ReadCloser, error) {
	in := &input{path: path}
	if err := in.load(os.Stdin); err != nil {
		return nil, errors.Join(in.locate(err), in.close())
	}
	return content{in.section(), in}, nil
}

type content struct {
	io.Reader
	in *input
}

func (c content) Close() error { return c.in.close() }

func (in *input) openFile() error {
	f, err := os.Open(in.path)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return rows.Errorf(rows.ErrData, "%w", e.Err)
	}
	in.cleanup = append(in.cleanup, f.Close)
	info, err := f.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return rows.Errorf(rows.ErrData, "this is a directory").WithHint("Name the files in it.")
	case !info.Mode().IsRegular():
		return in.spool(f)
	}
	in.onDisk = true
	return in.use(f, info.Size())
}

// spool makes what r yields the content.
func (in *input) spool(r io.Reader) error {
	f, err := temp.NewFile()
	if err != nil {
		return err
	}
	in.cleanup, in.onDisk = append(in.cleanup, f.Close), false
	size, err := io.CopyBuffer(f, r, make([]byte, 256<<10))
	if err != nil {
		return err
	}
	return in.use(f, size)
}

func (in *input) use(content io.ReaderAt, size int64) error {
	in.content, in.size, in.head = content, size, make([]byte, min(size, headBytes))
	_, err := io.ReadFull(in.section(), in.head)
	return err
}

// section returns the content from its start, unbuffered, for random access or a look ahead.
func (in *input) section() *io.SectionReader { return io.NewSectionReader(in.content, 0, in.size) }

// stream returns the content from its start, unbuffered, for the pass that counts as progress.
func (in *input) stream() io.Reader { return &tracked{in: in, r: in.section()} }

type tracked struct {
	in *input
	r  io.Reader
	at int64
}

func (t *tracked) Read(p []byte) (int, error) {
	n, err := t.r.Read(p)
	t.at += int64(n)
	if !t.in.log.muted {
		t.in.done = t.at
	}
	return n, err
}

// file returns the name of a real file with the content, for a library that opens its own.
func (in *input) file() (string, error) {
	if in.onDisk {
		return in.path, nil
	}
	dir, path, err := temp.Copy(in.section(), "input")
	in.cleanup = append(in.cleanup, dir.Remove)
	return path, err
}

// sibling returns the path of the file beside the input that has its name and
// the extension ext, such as ".cpg", in any letter case.
func (in *input) sibling(ext string) (path string, ok bool) {
	if in.path == "-" {
		return "", false
	}
	dir, name := filepath.Split(trimPacked(in.path))
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	entries, _ := os.ReadDir(filepath.Clean(dir)) // a directory that cannot be listed shows no siblings
	for _, e := range entries {
		if strings.EqualFold(e.Name(), stem+ext) && (!ok || strings.HasPrefix(e.Name(), stem)) {
			path, ok = filepath.Join(dir, e.Name()), true
		}
	}
	return path, ok
}

func (in *input) close() error {
	var err error
	for _, clean := range in.cleanup {
		err = errors.Join(err, clean())
	}
	in.cleanup = nil
	return err
}
