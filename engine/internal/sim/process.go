package sim

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

var errPortInUse = errors.New("address already in use")

// process implements host.Process.
type process struct {
	world  *World
	name   string
	pid    int
	disk   host.Disk
	random *rand.Rand
	exited func(error)
	conns  []*conn

	dead, frozen bool
	// What comes due while it is frozen waits here. Redis looks at its sockets
	// before its timers, so they are kept apart.
	heldSegments []*segment
	heldTimers   []item
	heldAccepts  int
}

// Spawn starts a process.
func (w *World) Spawn(name string, disk host.Disk, exited func(error)) host.Process {
	w.spawned++
	p := &process{
		world: w, name: name, pid: 1000 + w.spawned, disk: disk, exited: exited,
		random: rand.New(rand.NewPCG(w.random.Uint64(), w.random.Uint64())),
	}
	w.processes = append(w.processes, p)
	return p
}

func (p *process) Now() host.Time    { return p.world.now }
func (p *process) Rand() *rand.Rand  { return p.random }
func (p *process) Disk() host.Disk   { return p.disk }
func (p *process) Usage() host.Usage { return host.Usage{PID: p.pid, OS: "simulated"} }

type listener struct {
	process *process
	accept  func(host.Conn) host.Handler
}

func (p *process) Listen(port int, accept func(host.Conn) host.Handler) error {
	if p.world.listeners[port] != nil {
		return errPortInUse
	}
	p.world.listeners[port] = &listener{p, accept}
	return nil
}

func (p *process) Unlisten(port int) {
	if l := p.world.listeners[port]; l != nil && l.process == p {
		delete(p.world.listeners, port)
	}
}

// Bind changes nothing, since the simulated machine has one address.
func (p *process) Bind([]string) {}

func (p *process) Exit(err error) {
	p.world.schedule(p.world.now, action(func() {
		if p.dead {
			return
		}
		p.end((*conn).Close)
		if p.exited != nil {
			p.exited(err)
		}
	}))
}

func (p *process) Kill() { p.end((*conn).Abort) }

func (p *process) end(closeConn func(*conn)) {
	w := p.world
	p.dead = true
	for len(p.conns) > 0 {
		closeConn(p.conns[len(p.conns)-1])
	}
	// Connections that it had not yet accepted are reset too.
	for _, s := range p.heldSegments {
		s.to.Abort()
	}
	p.heldSegments, p.heldTimers = nil, nil
	maps.DeleteFunc(w.listeners, func(_ int, l *listener) bool { return l.process == p })
	w.processes = slices.DeleteFunc(w.processes, func(other *process) bool { return other == p })
}

func (p *process) Freeze() { p.frozen = true }

func (p *process) Thaw() {
	p.frozen = false
	p.world.schedule(p.world.now, action(p.catchUp))
}

// waiting reports whether new input has to queue behind older.
func (p *process) waiting() bool { return p.frozen || len(p.heldSegments)+len(p.heldTimers) > 0 }

func (p *process) catchUp() {
	if p.frozen {
		return
	}
	segments, timers := p.heldSegments, p.heldTimers
	p.heldSegments, p.heldTimers, p.heldAccepts = nil, nil, 0
	for _, s := range segments {
		s.happen(0)
	}
	for _, t := range timers {
		t.work.happen(t.order)
	}
}

type action func()

func (a action) happen(uint64) { a() }

type timer struct {
	process *process
	fire    func()
	// due is the order of the firing that counts, or zero.
	due uint64
}

func (p *process) NewTimer(fire func()) host.Timer { return &timer{process: p, fire: fire} }

func (t *timer) Reset(after time.Duration) {
	w := t.process.world
	t.due = w.schedule(w.now.Add(after+w.upTo(timerSlack)), t)
}

func (t *timer) Stop() { t.due = 0 }

func (t *timer) happen(order uint64) {
	switch p := t.process; {
	case order != t.due || p.dead:
	case p.waiting():
		p.heldTimers = append(p.heldTimers, item{order: order, work: t})
	default:
		t.due = 0
		t.fire()
	}
}

// Elapsed is the simulated time, in which work takes none.
func (p *process) Elapsed() time.Duration { return p.world.now.Sub(0) }
