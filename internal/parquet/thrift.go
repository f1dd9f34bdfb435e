package parquet

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

const (
	maxDepth = 16      // the format's own structures go eight deep
	maxItems = 1 << 20 // in one list
)

var compact = new(thrift.CompactProtocol)

// decodeThrift fills v from the start of data, and returns how many bytes it took.
// The strings of v share the memory of data.
func decodeThrift[T any](data []byte, v *T) (int, error) {
	r := compact.NewReaderFromBytes(data)
	if err := walk(r, thrift.STRUCT, 0); err != nil {
		return 0, err
	}
	r.ResetBytes(data)
	err := thrift.NewDecoder(r).Decode(v)
	return r.BytesRead(), err
}

// walk passes over one value. The library's decoder would recurse without bound, and
// allocate a list before it has seen the items, so it gets only what has been walked.
func walk(r thrift.Reader, t thrift.Type, depth int) (err error) {
	if depth > maxDepth {
		return errors.New("its structures are nested too deeply")
	}
	switch t {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		_, err = r.ReadInt8()
	case thrift.I16, thrift.I32, thrift.I64:
		_, err = r.ReadInt64()
	case thrift.DOUBLE:
		_, err = r.ReadFloat64()
	case thrift.BINARY:
		_, err = r.ReadBytes()
	case thrift.LIST:
		err = walkList(r, depth)
	case thrift.STRUCT:
		err = walkStruct(r, depth)
	default:
		err = errors.New("a field is of no known type")
	}
	return err
}

func walkList(r thrift.Reader, depth int) error {
	list, err := r.ReadList()
	if err != nil {
		return err
	}
	if list.Size > maxItems {
		return errors.New("a list has more than 1,048,576 items")
	}
	for range list.Size {
		if err := walk(r, list.Type, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func walkStruct(r thrift.Reader, depth int) error {
	for {
		field, err := r.ReadField()
		if err != nil || field.Type == thrift.STOP {
			return err
		}
		if field.Type == thrift.TRUE || field.Type == thrift.FALSE {
			continue // the type is the value
		}
		if err := walk(r, field.Type, depth+1); err != nil {
			return err
		}
	}
}

// endedEarly reports whether decodeThrift failed for lack of bytes.
func endedEarly(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}
