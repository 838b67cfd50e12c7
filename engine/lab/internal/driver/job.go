package driver

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
)

// Job is a statement being carried out.
type Job struct {
	*fleet.Fleet
	driver    *Driver
	Statement *Statement
	source    source
	// began and ended are times in the run.
	began, ended time.Duration
	// EchoID is the event that announced it.
	EchoID int
	// Entry is the node that a procedure starts from, if the statement names one.
	Entry *fleet.Member

	pending, cancelled, submitted bool
	err                           error
	// A polled job is finished when reached is true, or else by expired at deadline.
	deadline host.Time
	reached  func() bool
	expired  func() error
	progress func() (done, total int)
}

// Later marks a job as going on after its action returns, until Finish.
func (j *Job) Later() { j.pending = true }

// Await makes the job last until reached, which may be nil, or the deadline.
func (j *Job) Await(within time.Duration, reached func() bool, expired func() error) {
	j.Later()
	j.deadline, j.reached, j.expired = j.World.Now().Add(within), reached, expired
	j.driver.polled = append(j.driver.polled, j)
}

// AwaitForming makes the job last until nodes are ready. It takes what the
// fleet returned on starting them.
func (j *Job) AwaitForming(g *fleet.Formation, err error) error {
	if err != nil {
		return err
	}
	j.Await(fleet.FormingTime, func() bool {
		ended, err := g.Ended()
		if err != nil {
			j.Finish(err)
		}
		return ended && err == nil
	}, g.GiveUp)
	return nil
}

// Pending reports whether the job is still going on.
func (j *Job) Pending() bool { return j.pending }

// Err is the error with which it ended.
func (j *Job) Err() error { return j.err }

// Finish ends the job. An error is told at the console.
func (j *Job) Finish(err error) {
	j.pending, j.ended = false, j.Now()
	j.Nudge()
	if !j.Statement.Passive {
		j.Acted()
	}
	if err != nil {
		j.err = j.Statement.blame(err)
		j.Log.ReportError(j.err)
	}
}

func (j *Job) poll() {
	switch {
	case !j.pending:
	case j.reached != nil && j.reached():
		j.Finish(nil)
	case j.World.Now() < j.deadline:
	case j.expired != nil:
		j.Finish(j.expired())
	default:
		j.Finish(nil)
	}
}

// Answer says something at the console. The text must already be printable.
func (j *Job) Answer(text say.Message) {
	j.Log.Add(event.Answer, record.Event{Says: text, Console: true})
}
