package lab

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// pollEvery is how often a waiting condition is looked at, events aside.
const pollEvery = 5 * time.Millisecond

const forever = host.Time(math.MaxInt64 / 2000)

// driver starts statements and waits for them. It stands outside the world and
// acts only between instants, at times that do not depend on how a front end
// divides its calls. Waiting therefore never changes a run.
type driver struct {
	threads []*thread
	// script plays the scenario, and replayed what was typed before a rewind.
	script, replayed *thread
	// polled holds the jobs that wait for a time or a condition.
	polled []*job
	// history holds the jobs that were started, in order.
	history []*job
	// nudges counts the things that may have ended a wait; settled is the count
	// that the last settle saw.
	nudges, settled int
	// actedAt is when a statement last changed something.
	actedAt host.Time
}

// source says where a statement came from.
type source int

const (
	scripted source = iota
	typed
)

// thread carries out statements one after another.
type thread struct {
	statements []*statement
	source     source
	job        *job
	done       bool
	err        error
}

func (t *thread) cancel() {
	if t.job != nil && t.job.pending && t.job.statement.verb.passive {
		t.job.cancelled = true
		t.job.finish(nil)
	}
	t.done = true
}

// job is a statement being carried out.
type job struct {
	*run
	statement *statement
	source    source
	// began and ended are times in the run; echoID is the event that announced it.
	began, ended time.Duration
	echoID       int

	pending, cancelled bool
	err                error
	// A polled job is finished when reached is true, or else by expired at deadline.
	deadline host.Time
	reached  func() bool
	expired  func() error
}

// later marks a job as going on after its action returns, until finish.
func (j *job) later() { j.pending = true }

// await makes the job last until reached, which may be nil, or the deadline.
func (j *job) await(within time.Duration, reached func() bool, expired func() error) {
	j.later()
	j.deadline, j.reached, j.expired = j.world.Now().Add(within), reached, expired
	j.polled = append(j.polled, j)
}

func (j *job) finish(err error) {
	j.pending, j.ended = false, j.now()
	j.nudges++
	if !j.statement.verb.passive {
		j.actedAt = j.world.Now()
		j.save()
	}
	if err != nil {
		j.err = j.statement.blame(err)
		j.reportError(j.err)
	}
}

func (j *job) poll() {
	switch {
	case !j.pending:
	case j.reached != nil && j.reached():
		j.finish(nil)
	case j.world.Now() < j.deadline:
	case j.expired != nil:
		j.finish(j.expired())
	default:
		j.finish(nil)
	}
}

func (r *run) spawn(statements []*statement, from source) *thread {
	t := &thread{statements: statements, source: from}
	r.threads = append(r.threads, t)
	r.nudges++
	return t
}

// begin starts a statement now.
func (r *run) begin(s *statement, from source) *job {
	j := &job{run: r, statement: s, source: from, began: r.now()}
	if s.text != "" {
		j.echoID = r.echo(s.text)
	}
	var err error
	if r.backend.refuse != nil {
		err = r.backend.refuse(s)
	}
	if err == nil {
		err = s.action(j)
	}
	if err != nil || !j.pending && j.err == nil {
		j.finish(err)
	}
	// An action that fails has changed nothing, so a replay can do without it.
	if err == nil && r.backend.mode == Simulated && (from == scripted || !s.verb.passive) {
		r.history = append(r.history, j)
	}
	return j
}

// step starts the thread's next statement if it is due.
func (r *run) step(t *thread) {
	if t.done || t.job != nil && t.job.pending {
		return
	}
	if t.job != nil {
		t.err, t.job = t.job.err, nil
	}
	if t.done = t.err != nil || len(t.statements) == 0; t.done {
		r.nudges++
		return
	}
	s := t.statements[0]
	if r.now() < s.at || r.stale() {
		return
	}
	t.statements = t.statements[1:]
	r.nudges++
	if j := r.begin(s, t.source); !s.background || s.verb.passive || errors.Is(j.err, ErrMistake) {
		t.job = j
	}
}

// settle does everything that is due at this instant.
func (r *run) settle() {
	for again := true; again; again = r.settled != r.nudges {
		r.settled = r.nudges
		r.auditIfDue()
		for _, j := range r.polled {
			j.poll()
		}
		r.polled = slices.DeleteFunc(r.polled, func(j *job) bool { return !j.pending })
		// One statement a pass, so that two at one instant behave alike whether
		// they were typed or are being replayed.
		for _, t := range r.threads {
			if before := r.nudges; before == r.settled {
				r.step(t)
			}
		}
		r.threads = slices.DeleteFunc(r.threads, func(t *thread) bool { return t.done })
	}
}

// nextDue is the next time at which settle has something to do unprompted.
func (r *run) nextDue() host.Time {
	due := forever
	for _, j := range r.polled {
		due = min(due, j.deadline)
		if j.reached != nil {
			due = min(due, r.started.Add(r.now().Truncate(pollEvery)+pollEvery))
		}
	}
	for _, t := range r.threads {
		if t.job == nil && len(t.statements) > 0 && !r.stale() {
			due = min(due, r.started.Add(t.statements[0].at))
		}
	}
	return due
}

// advance lets time pass until the deadline, or until stop is true.
func (r *run) advance(deadline host.Time, stop func() bool) {
	if r.settled != r.nudges {
		r.settle()
	}
	for stopped := stop(); !stopped && r.world.Now() < deadline; {
		due := r.nextDue()
		r.world.Run(min(deadline, due), func() bool {
			stopped = stop()
			return stopped || r.settled != r.nudges
		})
		if r.settled != r.nudges || r.world.Now() >= due {
			r.settle()
			stopped = stopped || stop()
		}
	}
}
