package job

import "context"

// BeginPart starts a job that shares j's list, so that it harms no file of j or of
// j's other parts. Unlike one from [Begin], it commits its outputs by itself, and
// they stay whatever becomes of j.
func (j *Job) BeginPart(ctx context.Context) (context.Context, *Job) {
	part := &Job{list: j.list}
	return context.WithValue(ctx, contextKey{}, part), part
}
