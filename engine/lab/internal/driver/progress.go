package driver

import (
	"slices"
	"time"
)

// Report gives a job a way to say how far it has got, out of a total.
func (j *Job) Report(progress func() (done, total int)) { j.progress = progress }

// Progress is a job's own report, or else the part of its time that has passed.
// The total is zero if its end cannot be foreseen.
func (j *Job) Progress() (done, total int) {
	switch {
	case j.progress != nil:
		return j.progress()
	case j.deadline != 0 && j.reached == nil:
		return int((j.Now() - j.began).Milliseconds()), int((j.deadline.Sub(j.Started) - j.began).Milliseconds())
	}
	return 0, 0
}

// Underway lists the jobs that have not ended, oldest first. It must not be changed.
func (d *Driver) Underway() []*Job {
	d.underway = slices.DeleteFunc(d.underway, func(j *Job) bool { return !j.pending })
	return d.underway
}

// Submitted is true of a job that was typed at a console, and is no part of a script or a lesson.
func (j *Job) Submitted() bool { return j.submitted }

// Job is the one that the thread waits for, or nil.
func (t *Thread) Job() *Job {
	if t.job == nil || !t.job.pending {
		return nil
	}
	return t.job
}

// Due is the time of the thread's next statement, if that has one.
func (t *Thread) Due() time.Duration {
	if t.done || len(t.statements) == 0 {
		return 0
	}
	return t.statements[0].At
}

// Cancel ends a job if it only waits.
func (j *Job) Cancel() {
	if j.pending && j.Statement.Passive {
		j.cancelled = true
		j.Finish(nil)
	}
}
