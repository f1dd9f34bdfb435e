package job

// A Transaction is an output that lies in a database: whole and checked, but not yet committed.
type Transaction interface {
	// Commit runs with signals held off, and must neither make nor remove a temporary file.
	Commit() error
	// Rollback drops the work, unless it has been committed, and releases the database.
	// It is called once in either case.
	Rollback()
	// Losses says, after Commit, what went with the tables that were replaced.
	Losses() []Loss
}

// Enlist makes t an output of the job. It commits when the job's files are in
// place, and if it fails they are put back. Two transactions cannot commit as
// one, so a job should have no more than one.
func (j *Job) Enlist(t Transaction) { j.transactions = append(j.transactions, t) }

func (j *Job) commitTransactions() error {
	for _, t := range j.transactions {
		if err := t.Commit(); err != nil {
			return err
		}
	}
	return nil
}
