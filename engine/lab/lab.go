// Package lab is what every front end talks to: statements go in, and events
// and views come out.
//
// A simulated run is a seed plus timed statements, so it can be saved, shared
// and rewound by playing it again. docs/lab-language.md describes the statements.
package lab

import (
	"context"
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/stage"
	"github.com/slotscope/slotscope/engine/lab/internal/statement"
	"github.com/slotscope/slotscope/engine/say"
)

// DefaultPort is the port of n1.
const DefaultPort = 30001

// Options adjust a Lab.
type Options struct {
	// Seed, if set, replaces the scenario's.
	Seed *uint64
	// OnEvent, if set, hears each event as it happens. It must not call the Lab.
	OnEvent func(Event)
	// OnRequest, if set, hears each request of the background traffic as it ends,
	// on the same terms.
	OnRequest func(Request)
	// OnProgress, if set, hears a few times a second what Finish, Exec or Do is
	// waiting for, on the same terms.
	OnProgress func(Task)
	// Pings makes an event of every message on the cluster bus.
	Pings bool
	// Watch keeps recent messages, for Messages and Step, and follows the story for Scene.
	Watch bool
	// Paced starts with SetPaced(true), and Language with SetLanguage.
	Paced    bool
	Language say.Language
}

// Lab is one cluster and its history. A simulated one must be used from one
// goroutine at a time; any other may be used from many.
type Lab struct {
	options Options
	backend *fleet.Backend
	// run is replaced by a rewind.
	run      *driver.Driver
	stage    *stage.Stage
	timeline timeline
	player   player
}

// Open starts a scenario in the simulator. Nothing happens until Finish, Tick
// or another method lets time pass. Close the Lab when done.
func Open(scenario *Scenario, options Options) *Lab {
	return open(scenario, options, fleet.Simulator(DefaultPort))
}

func open(scenario *Scenario, options Options, b *fleet.Backend) *Lab {
	l := &Lab{options: options, backend: b, player: player{speed: 1}}
	l.timeline = timeline{seed: scenario.seed, script: scenario.statements, end: scenario.lastTime()}
	if options.Seed != nil {
		l.timeline.seed = *options.Seed
	}
	l.run = l.replay(options)
	l.timeline.saved = l.save()
	return l
}

// lock takes the world's lock and returns the way to release it.
func (l *Lab) lock() (unlock func()) {
	world := l.run.World
	world.Lock()
	return world.Unlock
}

// Close ends the cluster. If that is kept in a folder its nodes save first, and
// a failure to is an event.
func (l *Lab) Close() {
	defer l.lock()()
	l.run.End()
}

// Finish lets time pass until the scenario ends. The error is an *Error, or
// the context's.
func (l *Lab) Finish(ctx context.Context) error {
	defer l.lock()()
	return l.finish(ctx, l.run.Script())
}

// Exec carries out more statements as a script does, letting time pass until
// the last has ended.
func (l *Lab) Exec(ctx context.Context, scenario *Scenario) error {
	defer l.lock()()
	l.forkIfPast()
	return l.finish(ctx, l.run.Start(scenario.statements))
}

func (l *Lab) finish(ctx context.Context, t *driver.Thread) error {
	defer l.noteProgress()
	defer l.stage.Skip()
	r := l.run
	// Asking the clock and the context at every instant would slow a run down.
	const instantsPerLook = 16
	told, instants := time.Now(), 0
	look := func() (interrupted bool) {
		if l.options.OnProgress != nil && time.Since(told) > progressEvery {
			told = time.Now()
			l.options.OnProgress(l.taskOfThread(t))
		}
		return ctx.Err() != nil
	}
	if r.Mode() == fleet.Simulated {
		defer l.yieldWhen(look)()
	}
	for r.Settle(); !t.Done(); {
		if r.Log.Closed() {
			return l.worded(say.Errorf("the lab has been closed"))
		}
		if look() {
			t.Cancel()
			return ctx.Err()
		}
		r.Advance(r.World.Now().Add(100*time.Millisecond), func() bool {
			instants++
			return t.Done() || instants%instantsPerLook == 0 && look()
		})
	}
	return l.worded(t.Err())
}

// Start is Exec without the waiting: the statements go on as time passes. The
// function returned reports whether they have ended, and how. A rewind ends them.
func (l *Lab) Start(scenario *Scenario) (ended func() (bool, error)) {
	defer l.lock()()
	l.forkIfPast()
	r := l.run
	t := r.Start(scenario.statements)
	r.Settle()
	return func() (bool, error) {
		defer l.lock()()
		return t.Done() || r.Log.Closed(), l.worded(t.Err())
	}
}

// Do carries out one line as Submit would, waits for its end, and returns the
// events of the meantime. The end of ctx interrupts a wait, a fill or a procedure.
func (l *Lab) Do(ctx context.Context, line string) ([]Event, error) {
	defer l.lock()()
	s, err := statement.ParseTyped(line)
	if s == nil {
		return nil, l.worded(err)
	}
	l.forkIfPast()
	log := l.run.Log
	before := log.LastID()
	t := l.run.Start([]*driver.Statement{s})
	err = l.finish(ctx, t)
	if j := t.Job(); j != nil && !log.Closed() {
		l.stop(j)
	}
	return each(l.visible(log.After(before)), l.publicEvent), err
}

// Submit starts a line typed at a console, and returns without waiting. The
// outcome arrives as events, and so does the error. A Redis command needs no
// ">" here, and a wait skips ahead.
func (l *Lab) Submit(line string) error {
	defer l.lock()()
	s, err := statement.ParseTyped(line)
	if err != nil {
		l.run.Log.Echo(line)
		l.run.Log.ReportError(err)
		return l.worded(err)
	}
	if s == nil {
		return nil
	}
	j := l.begin(s)
	if l.player.paused {
		l.stage.Skip()
	}
	if j.Pending() && s.Passive && l.run.Mode() == fleet.Simulated {
		l.pursue(goal{until: driver.Forever, reached: func() bool { return !j.Pending() }})
	}
	return l.worded(j.Err())
}

// begin starts a typed statement. If it changes anything in the past of the
// run, the old future is dropped.
func (l *Lab) begin(s *driver.Statement) *driver.Job {
	r := l.run
	// A condition must be judged after what was typed before it has landed.
	if !s.Passive || s.Verb == "wait" || s.Verb == "expect" {
		l.hurry()
	}
	r.Settle()
	j := r.Submit(s)
	if j.Err() == nil && !s.Passive {
		l.player.goal = nil
		l.forkIfPast()
	}
	r.Settle()
	return j
}
