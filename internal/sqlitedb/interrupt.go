package sqlitedb

import (
	"context"
	"reflect"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// interruptWhenDone stops whatever c is running once ctx ends. The caller must call
// stop before it closes c.
//
// The driver heeds a context only until a query's first row, and the search for the
// next may take as long. It does not export its sqlite3_interrupt, so this takes the
// connection's handle from it. A test notices if a new driver keeps that elsewhere.
func interruptWhenDone(ctx context.Context, c conn) (stop func()) {
	field := reflect.ValueOf(c).Elem().FieldByName("db")
	if field.Kind() != reflect.Uintptr {
		return func() {}
	}
	handle := uintptr(field.Uint())
	interrupted := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		defer close(interrupted)
		thread := libc.NewTLS()
		defer thread.Close()
		sqlite3.Xsqlite3_interrupt(thread, handle)
	})
	return func() {
		if !cancel() {
			<-interrupted
		}
	}
}
