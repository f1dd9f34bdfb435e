package postgres

import (
	"cmp"
	"encoding/hex"
	"io"

	"github.com/zizu-records/zizu/record/rows"
)

// copyBytes is how much is sent at a time: with a usual row more, one message of pgx.
const copyBytes = 60 << 10

// A copier feeds a COPY statement, which runs in a goroutine while the next rows are read.
type copier struct {
	pipe    *io.PipeWriter
	pending []byte
	done    chan struct{}
	err     error // the statement's, once it is done
}

func (c *conn) startCopy(sql string) *copier {
	r, w := io.Pipe()
	p := &copier{pipe: w, done: make(chan struct{})}
	go func() {
		defer close(p.done)
		_, err := c.pg.CopyFrom(c.ctx, r, sql)
		p.err = c.explain(err)
		_ = r.Close() // it cannot fail
	}()
	return p
}

// add sends a row in the text format of COPY.
func (p *copier) add(values []rows.Value) error {
	line := p.pending
	for _, v := range values {
		switch v.Kind {
		case rows.Null:
			line = append(line, `\N`...)
		case rows.Blob:
			line = appendBlob(append(line, '\\'), v.Data)
		default:
			line = appendEscaped(line, v.Data)
		}
		line = append(line, '\t')
	}
	line[len(line)-1] = '\n'
	p.pending = line
	if len(line) < copyBytes {
		return nil
	}
	return p.flush()
}

func (p *copier) flush() error {
	_, err := p.pipe.Write(p.pending)
	p.pending = p.pending[:0]
	if err != nil {
		<-p.done
		return cmp.Or(p.err, err)
	}
	return nil
}

// finish waits until the server has taken every row.
func (p *copier) finish() error {
	if err := p.flush(); err != nil {
		return err
	}
	_ = p.pipe.Close() // it cannot fail
	<-p.done
	return p.err
}

// abort makes the statement fail, unless it is done, and waits for that.
func (p *copier) abort() {
	_ = p.pipe.CloseWithError(io.ErrUnexpectedEOF) // it cannot fail
	<-p.done
}

// appendBlob writes data as PostgreSQL writes a bytea.
func appendBlob(dst, data []byte) []byte { return hex.AppendEncode(append(dst, `\x`...), data) }

// escapes has the letter that follows a backslash, for each byte that needs one.
var escapes = [256]byte{'\\': '\\', '\t': 't', '\n': 'n', '\r': 'r'}

func appendEscaped(dst, text []byte) []byte {
	start := 0
	for i, b := range text {
		if escapes[b] != 0 {
			dst = append(dst, text[start:i]...)
			dst = append(dst, '\\', escapes[b])
			start = i + 1
		}
	}
	return append(dst, text[start:]...)
}
