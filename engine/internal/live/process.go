package live

import (
	cryptorand "crypto/rand"
	"math/rand/v2"
	"net"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// process implements host.Process.
type process struct {
	world     *World
	name      string
	disk      host.Disk
	random    *rand.Rand
	exited    func(error)
	bind      []string
	listeners []net.Listener
	// conns outlive the process while a cut holds back the news of its end.
	conns        map[*conn]struct{}
	dead, frozen bool
}

// Spawn starts a process.
func (w *World) Spawn(name string, disk host.Disk, exited func(error)) host.Process {
	var seed [32]byte
	_, _ = cryptorand.Read(seed[:])
	p := &process{world: w, name: name, bind: w.options.Bind, disk: disk, exited: exited, random: rand.New(rand.NewChaCha8(seed)), conns: map[*conn]struct{}{}}
	w.processes = append(slices.DeleteFunc(w.processes, func(old *process) bool { return old.dead && len(old.conns) == 0 }), p)
	return p
}

func (p *process) Now() host.Time    { return p.world.now }
func (p *process) Rand() *rand.Rand  { return p.random }
func (p *process) Disk() host.Disk   { return p.disk }
func (p *process) Usage() host.Usage { return usage() }
func (p *process) Freeze()           { p.frozen = true }
func (p *process) Kill()             { p.end((*conn).Abort) }

func (p *process) Thaw() {
	p.frozen = false
	p.world.thawed.Broadcast()
}

// enter takes the lock once the process can take input, and reports whether it
// still lives. It returns with the lock either way.
func (p *process) enter() bool {
	w := p.world
	for w.Lock(); p.frozen; w.now = Now() {
		w.thawed.Wait()
	}
	return !p.dead
}

func (p *process) end(closeConn func(*conn)) {
	p.dead = true
	p.Thaw()
	for _, l := range p.listeners {
		_ = l.Close()
	}
	for c := range p.conns {
		closeConn(c)
	}
	if disk, ok := p.disk.(*Disk); ok {
		disk.closeFiles()
	}
}

func (p *process) Exit(err error) {
	go func() {
		defer p.world.Unlock()
		if !p.enter() {
			return
		}
		p.end((*conn).Close)
		if p.exited != nil {
			p.exited(err)
		}
	}()
}

type timer struct {
	process *process
	fire    func()
	inner   *time.Timer
	// due is zero while it is stopped. The inner timer may be running even so.
	due time.Time
}

func (p *process) NewTimer(fire func()) host.Timer { return &timer{process: p, fire: fire} }

func (t *timer) Reset(after time.Duration) {
	if t.due = time.Now().Add(after); t.inner == nil {
		t.inner = time.AfterFunc(after, t.expire)
	} else {
		t.inner.Reset(after)
	}
}

func (t *timer) Stop() {
	if t.due = (time.Time{}); t.inner != nil {
		t.inner.Stop()
	}
}

func (t *timer) expire() {
	const headStart = 5 * time.Millisecond
	defer t.process.world.Unlock()
	began := time.Now()
	switch alive := t.process.enter(); {
	case !alive || t.due.IsZero() || time.Now().Before(t.due):
	case time.Since(began) > 50*headStart:
		// After a freeze Redis reads its sockets before it looks at its timers.
		t.inner.Reset(headStart)
	default:
		t.due = time.Time{}
		t.fire()
	}
}

var began = time.Now()

func (*process) Elapsed() time.Duration { return time.Since(began) }
