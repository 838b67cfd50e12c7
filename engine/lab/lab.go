// Package lab is what every front end talks to: statements go in, and events
// and views come out.
//
// A simulated run is a seed plus timed statements, so it can be saved, shared
// and rewound by playing it again. docs/lab-language.md describes the statements.
package lab

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/sim"
)

// Mode says what kind of cluster a Lab is over.
type Mode string

// The modes.
const (
	Simulated Mode = "simulated"
	// Local is real nodes that the lab started on this machine.
	Local Mode = "local"
	// Attached is someone else's cluster, which the lab only reads.
	Attached Mode = "attached"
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
	// Pings makes an event of every message on the cluster bus.
	Pings bool
	// Watch keeps recent messages, for Messages and Step.
	Watch bool
}

// Lab is one cluster and its history. A simulated one must be used from one
// goroutine at a time; any other may be used from many.
type Lab struct {
	options Options
	backend *backend
	// run is replaced by a rewind.
	run      *run
	timeline timeline
	player   player
}

// backend is what differs between a simulated, a local and an attached cluster.
type backend struct {
	mode Mode
	// firstPort is the port of n1.
	firstPort int
	newWorld  func(seed uint64) host.World
	launch    func(*run, *member) (instance, error)
	// The rest is optional. configure changes the defaults of every node.
	configure func(*config.Settings) error
	// refuse says why a statement cannot be carried out here.
	refuse func(*statement) error
	// polled is true when the nodes are not ours, and are known only by asking
	// them, as user. polledOne follows each answer.
	polled    bool
	user      string
	polledOne func(*run, *poller)
	// save keeps the nodes for a later run, and releases are called at the end.
	save     func(*run) error
	releases []func()
}

func (b *backend) release() {
	for _, release := range slices.Backward(b.releases) {
		release()
	}
	b.releases = nil
}

// Open starts a scenario in the simulator. Nothing happens until Finish, Tick
// or another method lets time pass. Close the Lab when done.
func Open(scenario *Scenario, options Options) *Lab {
	return open(scenario, options, &backend{
		mode: Simulated, firstPort: DefaultPort, launch: launchNode,
		newWorld: func(seed uint64) host.World { return sim.New(seed) },
	})
}

func open(scenario *Scenario, options Options, b *backend) *Lab {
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
	world := l.run.world
	world.Lock()
	return world.Unlock
}

// Close ends the cluster. If that is kept in a folder its nodes save first, and
// a failure to is an event.
func (l *Lab) Close() {
	defer l.lock()()
	if !l.run.log.closed && l.backend.save != nil {
		l.run.shutDown()
	}
	l.run.close()
	l.backend.release()
}

// Finish lets time pass until the scenario ends. The error is an *Error, or
// the context's.
func (l *Lab) Finish(ctx context.Context) error {
	defer l.lock()()
	return l.finish(ctx, l.run.script)
}

// Exec carries out more statements as a script does, letting time pass until
// the last has ended.
func (l *Lab) Exec(ctx context.Context, scenario *Scenario) error {
	defer l.lock()()
	l.forkIfPast()
	return l.finish(ctx, l.run.spawn(scenario.statements, typed))
}

func (l *Lab) finish(ctx context.Context, t *thread) error {
	defer l.noteProgress()
	r := l.run
	for r.settle(); !t.done; {
		if r.log.closed {
			return errors.New("the lab has been closed")
		}
		if err := ctx.Err(); err != nil {
			t.cancel()
			return err
		}
		r.advance(r.world.Now().Add(100*time.Millisecond), func() bool { return t.done })
	}
	return t.err
}

// Start is Exec without the waiting: the statements go on as time passes. The
// function returned reports whether they have ended, and how. A rewind ends them.
func (l *Lab) Start(scenario *Scenario) (ended func() (bool, error)) {
	defer l.lock()()
	l.forkIfPast()
	r := l.run
	t := r.spawn(scenario.statements, typed)
	r.settle()
	return func() (bool, error) {
		defer l.lock()()
		return t.done || r.log.closed, t.err
	}
}

// Do carries out one line as Submit would, waits for its end, and returns the
// events of the meantime.
func (l *Lab) Do(ctx context.Context, line string) ([]Event, error) {
	defer l.lock()()
	s, err := parseTyped(line)
	if s == nil {
		return nil, err
	}
	l.forkIfPast()
	log := &l.run.log
	before := log.lastID
	err = l.finish(ctx, l.run.spawn([]*statement{s}, typed))
	first, _ := log.index(before + 1)
	return slices.Clone(log.events[first:]), err
}

// Submit starts a line typed at a console, and returns without waiting. The
// outcome arrives as events, and so does the error. A Redis command needs no
// ">" here, and a wait skips ahead.
func (l *Lab) Submit(line string) error {
	defer l.lock()()
	s, err := parseTyped(line)
	if err != nil {
		l.run.echo(line)
		l.run.reportError(err)
		return err
	}
	if s == nil {
		return nil
	}
	j := l.begin(s)
	if j.pending && s.verb.passive && l.backend.mode == Simulated {
		l.pursue(goal{until: forever, reached: func() bool { return !j.pending }})
	}
	return j.err
}

// begin starts a typed statement. If it changes anything in the past of the
// run, the old future is dropped.
func (l *Lab) begin(s *statement) *job {
	r := l.run
	r.settle()
	j := r.begin(s, typed)
	if j.err == nil && !s.verb.passive {
		l.player.goal = nil
		l.forkIfPast()
	}
	r.settle()
	return j
}
