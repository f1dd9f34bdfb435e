package postgres

import "context"

// sharedStates holds a database's state still while its tables are read one by one.
// For each URL it has a session that does nothing but keep that state on the server.
type sharedStates struct {
	ctx     context.Context
	keepers []*conn
	ids     map[string]string // by URL, the server's name for the state
}

type sharedKey struct{}

// ShareSnapshots returns a context, for one goroutine, in which every [Snapshot] of a URL
// sees the state that the first saw. So tables that refer to each other still agree.
func ShareSnapshots(ctx context.Context) (_ context.Context, release func()) {
	s := &sharedStates{ctx: ctx, ids: map[string]string{}}
	return context.WithValue(ctx, sharedKey{}, s), s.release
}

// sharedState returns the name of the state to read, or "" if ctx shares none.
func sharedState(ctx context.Context, url string) (string, error) {
	s, ok := ctx.Value(sharedKey{}).(*sharedStates)
	if !ok {
		return "", nil
	}
	if id, ok := s.ids[url]; ok {
		return id, nil
	}
	keeper, err := open(s.ctx, url)
	if err != nil {
		return "", err
	}
	s.keepers = append(s.keepers, keeper)
	if err := keeper.exec(beginReading); err != nil {
		return "", err
	}
	id, err := keeper.value("SELECT pg_export_snapshot()")
	if err == nil {
		s.ids[url] = id
	}
	return id, err
}

func (s *sharedStates) release() {
	for _, keeper := range s.keepers {
		keeper.close()
	}
}
