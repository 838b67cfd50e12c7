package lab

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// The speeds at which a run can be played.
const (
	MinSpeed = 0.01
	MaxSpeed = 100.0
)

// The real time that one call may take. What is left of a long jump is done in
// later Ticks, so a front end stays responsive. It never affects the run.
const (
	tickBudget = 30 * time.Millisecond
	jumpBudget = 250 * time.Millisecond
	// mostBehind is how far the clock catches up after a burst of work, such as a large election.
	mostBehind = 500 * time.Millisecond
	// messageMemory is how far back messages are recorded before the end of a jump.
	messageMemory = 3 * time.Second
	// maxStep is how far Step looks for something to stop at.
	maxStep = 2 * time.Minute
)

var errRealTime = say.Errorf("real nodes run on the real clock, which cannot be paused or rewound")

type player struct {
	speed  float64
	paused bool
	goal   *goal
	// owed is time too short to have been played yet, and behind is what the last Tick had no time for.
	owed, behind time.Duration
}

// goal is a jump in progress: to a time, or to when reached is true.
type goal struct {
	until   host.Time
	reached func() bool
	// quiet skips the recording of messages that would be long gone on arrival.
	quiet bool
}

// Tick plays a simulated run for an interval of real time, at its speed. The
// forming of a cluster is skipped, even while paused.
func (l *Lab) Tick(elapsed time.Duration) {
	if l.run.Mode() != fleet.Simulated {
		return
	}
	p, r := &l.player, l.run
	switch {
	case !l.catchUp():
	case p.goal != nil:
		l.continueGoal(tickBudget)
	case r.Forming():
		l.pursue(goal{until: driver.Forever, reached: func() bool { return !r.Forming() }})
	case p.paused:
	case l.paced():
		l.playPaced(min(elapsed, time.Second))
	default:
		p.owed += time.Duration(float64(min(elapsed, time.Second)) * p.speed)
		until := r.World.Now().Add(p.owed + p.behind)
		l.advanceWithin(tickBudget, goal{until: until})
		p.owed, p.behind = p.owed%time.Microsecond, min(max(until.Sub(r.World.Now()), 0), mostBehind)
	}
}

// catchUp does what is due at this instant, for a limited real time: a scenario
// may have any number of statements there.
func (l *Lab) catchUp() (done bool) {
	if !l.run.Settled() {
		started := time.Now()
		defer l.yieldWhen(func() bool { return time.Since(started) > jumpBudget })()
		l.run.Settle()
	}
	return l.run.Settled()
}

func (l *Lab) yieldWhen(spent func() bool) (undo func()) {
	r := l.run
	r.Yield = spent
	return func() { r.Yield = nil }
}

func (l *Lab) pursue(g goal) {
	l.player.goal, l.player.behind = &g, 0
	l.continueGoal(jumpBudget)
}

func (l *Lab) continueGoal(budget time.Duration) {
	defer l.stage.Skip()
	if l.advanceWithin(budget, *l.player.goal) {
		l.player.goal = nil
	}
}

// advanceWithin moves towards a goal for a limited real time, and reports whether it got there.
func (l *Lab) advanceWithin(budget time.Duration, g goal) (arrived bool) {
	const instantsPerLook = 32
	r := l.run
	defer l.noteProgress()
	started, instants, spent := time.Now(), 0, false
	defer l.yieldWhen(func() bool { return time.Since(started) > max(budget, jumpBudget) })()
	reached := func() bool { return g.reached != nil && g.reached() }
	stop := func() bool {
		if instants++; instants%instantsPerLook == 0 || !r.Settled() {
			spent = time.Since(started) > budget
		}
		return spent || reached()
	}
	if g.quiet {
		r.Watch(false)
		r.Advance(g.until.Add(-messageMemory), stop)
		r.Watch(l.options.Watch)
	}
	if !spent {
		r.Advance(g.until, stop)
	}
	return r.Settled() && (reached() || r.World.Now() >= g.until)
}

// SetPaused stops or starts the clock. Pausing also gives up a jump in progress.
func (l *Lab) SetPaused(paused bool) error {
	if l.run.Mode() != fleet.Simulated {
		return l.worded(errRealTime)
	}
	if l.player.paused = paused; paused {
		l.player.goal, l.player.behind = nil, 0
	}
	return nil
}

// SetSpeed sets how many simulated seconds pass in a real one, within MinSpeed and MaxSpeed.
func (l *Lab) SetSpeed(speed float64) error {
	if l.run.Mode() != fleet.Simulated {
		return l.worded(errRealTime)
	}
	if !(speed >= MinSpeed) { // NaN lands here too
		speed = MinSpeed
	}
	l.player.speed, l.player.behind = min(speed, MaxSpeed), 0
	return nil
}

// Seek goes to a time in the run, forwards or back. View.Seeking is true until
// it is there; keep calling Tick.
func (l *Lab) Seek(to time.Duration) error {
	if l.run.Mode() != fleet.Simulated {
		return l.worded(errRealTime)
	}
	to = min(max(to, l.run.FormedAt), syntax.MaxDuration)
	if to < l.run.Now() && l.blind() {
		return l.worded(errBlind)
	}
	if to < l.run.Now() {
		l.rewind()
	}
	l.pursue(goal{until: l.run.Started.Add(to), quiet: true})
	return nil
}

// StepMessage pauses, and goes on to the next message that is sent. It needs Options.Watch.
func (l *Lab) StepMessage() error { return l.step(l.run.Messages.LastID) }

// StepEvent pauses, and goes on to the next notable event.
func (l *Lab) StepEvent() error { return l.step(l.run.Log.Notables) }

func (l *Lab) step(counter func() int) error {
	if l.blind() {
		return l.worded(errBlind)
	}
	if err := l.SetPaused(true); err != nil {
		return err
	}
	before := counter()
	l.pursue(goal{until: l.run.World.Now().Add(maxStep), reached: func() bool { return counter() != before }})
	return nil
}
