// Package compressor runs the everyday compressors at their strongest usual settings, for
// an audit to measure. It prefers the real program, since a library is often weaker.
package compressor

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os/exec"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Names lists the compressors.
func Names() []string { return []string{"gzip", "bzip2", "xz", "zstd"} }

// flags has each program's setting. Threads would make xz's file larger.
var flags = map[string][]string{"gzip": {"-9"}, "bzip2": {"-9"}, "xz": {"-9", "-T1"}, "zstd": {"-19"}}

// A Compressor is a program on the PATH, or else a library for the same format.
type Compressor struct {
	name    string
	program string // its path; empty for a library
}

// Find returns one of [Names]. It reports false if there is neither a program nor a library.
func Find(name string) (_ Compressor, found bool) {
	if path, err := exec.LookPath(name); err == nil {
		return Compressor{name, path}, true
	}
	return Compressor{name: name}, name == "gzip" || name == "zstd"
}

// Program returns the command that compresses, such as "gzip -9", or "" for a library.
func (c Compressor) Program() string {
	if c.program == "" {
		return ""
	}
	return c.name + " " + strings.Join(flags[c.name], " ")
}

// Library names the library that compresses, or is "" for a program.
func (c Compressor) Library() string {
	if c.program != "" {
		return ""
	}
	return "klauspost/compress"
}

// Compress writes the content of r to w.
func (c Compressor) Compress(ctx context.Context, w io.Writer, r io.Reader) (err error) {
	if c.program != "" {
		return c.run(ctx, w, r, flags[c.name]...)
	}
	var packer io.WriteCloser
	if c.name == "gzip" {
		packer, err = gzip.NewWriterLevel(w, gzip.BestCompression)
	} else {
		packer, err = zstd.NewWriter(w, zstd.WithEncoderLevel(zstd.SpeedBestCompression))
	}
	if err != nil {
		return err
	}
	_, err = io.Copy(packer, r)
	return cmp.Or(err, packer.Close())
}

// Expand undoes Compress. If w fails, it stops with that error.
func (c Compressor) Expand(ctx context.Context, w io.Writer, r io.Reader) error {
	if c.program != "" {
		return c.run(ctx, w, r, "-d")
	}
	if c.name == "gzip" {
		content, err := gzip.NewReader(r)
		if err != nil {
			return err
		}
		_, err = io.Copy(w, content) //nolint:gosec // the archive is our own
		return err
	}
	content, err := zstd.NewReader(r)
	if err != nil {
		return err
	}
	defer content.Close()
	_, err = io.Copy(w, content)
	return err
}

// Failure is the error of a program that did not do its work.
type Failure struct {
	Program string
	Err     error
	Said    string // on its standard error
}

func (f *Failure) Error() string { return fmt.Sprintf("%s failed: %v: %q", f.Program, f.Err, f.Said) }

func (c Compressor) run(ctx context.Context, w io.Writer, r io.Reader, args ...string) error {
	var said bytes.Buffer
	out := &watched{Writer: w}
	cmd := exec.CommandContext(ctx, c.program, append([]string{"-c"}, args...)...) //nolint:gosec // one of Names, with fixed flags
	cmd.Stdin = r
	cmd.Stdout = out
	cmd.Stderr = &said
	err := cmd.Run()
	if cause := cmp.Or(ctx.Err(), out.err); cause != nil || err == nil {
		return cause
	}
	return &Failure{Program: c.program, Err: err, Said: strings.TrimSpace(said.String())}
}

// watched remembers a failure to write, which the program would report as its own.
type watched struct {
	io.Writer
	err error
}

func (w *watched) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	w.err = cmp.Or(w.err, err)
	return n, err
}
