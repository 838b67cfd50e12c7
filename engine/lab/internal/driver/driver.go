// Package driver starts statements on a fleet at the right instants, waits for
// them, and remembers them so that a run can be played again.
package driver

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// pollEvery is how often a waiting condition is looked at, events aside.
const pollEvery = 5 * time.Millisecond

// Forever is a deadline that never comes.
const Forever = host.Time(math.MaxInt64 / 2000)

// Driver starts statements and waits for them. It stands outside the world and
// acts only between instants, at times that do not depend on how a front end
// divides its calls. Waiting therefore never changes a run.
type Driver struct {
	*fleet.Fleet
	// Yield, if set, is asked between the statements of one instant. If it says
	// yes, the rest of them stay due, and no time passes until they are done.
	Yield func() bool

	threads []*Thread
	// script plays the scenario, and replayed what was typed before a rewind.
	script, replayed *Thread
	// polled holds the jobs that wait for a time or a condition.
	polled []*Job
	// underway holds the jobs that went on after their start.
	underway []*Job
	// history holds the jobs that were started, in order.
	history []*Job
	// settled is the count of nudges that the last settle saw.
	settled int
	yielded bool
}

// New returns a driver that will play a script, and on top of it what was
// typed before a rewind.
func New(f *fleet.Fleet, script, replayed []*Statement) *Driver {
	d := &Driver{Fleet: f}
	d.script, d.replayed = d.spawn(script, scripted), d.spawn(replayed, typed)
	return d
}

// Script is the thread that plays the scenario.
func (d *Driver) Script() *Thread { return d.script }

// Start has statements carried out one after another, as time passes.
func (d *Driver) Start(statements []*Statement) *Thread { return d.spawn(statements, typed) }

// Submit starts a typed statement now.
func (d *Driver) Submit(s *Statement) *Job {
	j := d.begin(s, typed)
	j.submitted = true
	return j
}

// CatchUp is Settle, if anything has happened since the last.
func (d *Driver) CatchUp() {
	if !d.Settled() {
		d.Settle()
	}
}

// Settled is true when nothing is due at this instant.
func (d *Driver) Settled() bool { return d.settled == d.Nudges() }

// Yielded is true while an instant has been left half done.
func (d *Driver) Yielded() bool { return d.yielded }

// source says where a statement came from.
type source int

const (
	scripted source = iota
	typed
)

// Thread carries out statements one after another.
type Thread struct {
	statements []*Statement
	source     source
	job        *Job
	done       bool
	err        error
}

// Done reports whether the thread has ended.
func (t *Thread) Done() bool { return t.done }

// Err is the error that ended it.
func (t *Thread) Err() error { return t.err }

// Cancel ends the thread, and the wait that it is in.
func (t *Thread) Cancel() {
	if t.job != nil {
		t.job.Cancel()
	}
	t.done = true
}

func (d *Driver) spawn(statements []*Statement, from source) *Thread {
	t := &Thread{statements: statements, source: from}
	d.threads = append(d.threads, t)
	d.Nudge()
	return t
}

// begin starts a statement now.
func (d *Driver) begin(s *Statement, from source) *Job {
	j := &Job{Fleet: d.Fleet, driver: d, Statement: s, source: from, began: d.Now()}
	if s.Text != "" {
		j.EchoID = d.Log.Echo(s.Text)
	}
	for _, warning := range s.Warnings {
		d.Log.Add(event.Caution, record.Event{Says: warning, Console: true, Causes: []int{j.EchoID}})
	}
	err := d.Refuse(s.Order())
	if err == nil {
		err = s.Action(j)
	}
	if err != nil || !j.pending && j.err == nil {
		j.Finish(err)
	}
	if j.pending {
		d.underway = append(d.Underway(), j)
	}
	// An action that fails has changed nothing, so a replay can do without it.
	if err == nil && d.Mode() == fleet.Simulated && (from == scripted || !s.Passive) {
		d.history = append(d.history, j)
	}
	return j
}

// step starts the thread's next statement if it is due.
func (d *Driver) step(t *Thread) {
	if t.done || t.job != nil && t.job.pending {
		return
	}
	if t.job != nil {
		t.err, t.job = t.job.err, nil
	}
	if t.done = t.err != nil || len(t.statements) == 0; t.done {
		d.Nudge()
		return
	}
	s := t.statements[0]
	if d.Now() < s.At || d.Stale() {
		return
	}
	t.statements = t.statements[1:]
	d.Nudge()
	if j := d.begin(s, t.source); !s.Background || s.Passive || errors.Is(j.err, syntax.ErrMistake) {
		t.job = j
	}
}

// Settle does everything that is due at this instant.
func (d *Driver) Settle() {
	for again := true; again; again = d.settled != d.Nudges() {
		d.settled = d.Nudges()
		d.Ledger.AuditIfDue()
		for _, j := range d.polled {
			j.poll()
		}
		d.polled = slices.DeleteFunc(d.polled, func(j *Job) bool { return !j.pending })
		// One statement a pass, so that two at one instant behave alike whether
		// they were typed or are being replayed.
		for _, t := range d.threads {
			if before := d.Nudges(); before == d.settled {
				d.step(t)
			}
		}
		d.threads = slices.DeleteFunc(d.threads, func(t *Thread) bool { return t.done })
		if d.yielded = d.Yield != nil && !d.Settled() && d.Yield(); d.yielded {
			return
		}
	}
}

// nextDue is the next time at which settle has something to do unprompted.
func (d *Driver) nextDue() host.Time {
	due := Forever
	for _, j := range d.polled {
		due = min(due, j.deadline)
		if j.reached != nil {
			due = min(due, d.Started.Add(d.Now().Truncate(pollEvery)+pollEvery))
		}
	}
	for _, t := range d.threads {
		if t.job == nil && len(t.statements) > 0 && !d.Stale() {
			due = min(due, d.Started.Add(t.statements[0].At))
		}
	}
	return due
}

// Advance lets time pass until the deadline, or until stop is true.
func (d *Driver) Advance(deadline host.Time, stop func() bool) {
	d.CatchUp()
	for stopped := stop(); !stopped && d.Settled() && d.World.Now() < deadline; {
		due := d.nextDue()
		d.World.Run(min(deadline, due), func() bool {
			stopped = stop()
			return stopped || d.settled != d.Nudges()
		})
		if d.settled != d.Nudges() || d.World.Now() >= due {
			d.Settle()
			stopped = stopped || stop()
		}
	}
}
