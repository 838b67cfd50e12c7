package lab

import (
	"errors"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/probe"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
)

// pollTimeout is how long a server has to answer before it counts as silent.
const pollTimeout = 2 * time.Second

// poller is an instance that is known only by asking it.
type poller struct {
	run    *run
	member *member
	worker *client.Worker
	last   probe.Reading
	// askedAt is when the last finished poll began, and err what came of it.
	askedAt host.Time
	err     error
	heard   bool
}

func (r *run) newPoller(m *member, every time.Duration) *poller {
	p := &poller{run: r, member: m, worker: client.NewWorker(r.own, pollTimeout)}
	p.last.Status = m.last
	p.worker.Go(func() {
		for err := p.worker.Sleep(0); err == nil; err = p.worker.Sleep(every) {
			p.poll()
		}
	})
	return p
}

func (p *poller) poll() {
	r, m, began := p.run, p.member, p.worker.Now()
	p.worker.User, p.worker.Password = r.backend.user, m.settings.RequirePass
	reading, err := probe.Read(p.worker, m.addr, m.settings.Cluster.Enabled, m.isSentinel())
	if errors.Is(err, client.ErrInterrupted) {
		return
	}
	before, wasHeard := p.last, p.heard
	if p.askedAt, p.err = began, err; err == nil {
		p.last, p.heard = reading, true
		r.rememberID(m)
	}
	if r.backend.polledOne != nil {
		r.backend.polledOne(r, p)
	}
	if err == nil && wasHeard {
		r.tellChanges(m, before, reading)
	}
	r.nudges++
}

// polledSince reports whether what is known of it is no older than t. A server
// that has yet to start has nothing known.
func (p *poller) polledSince(t host.Time) bool {
	return p.askedAt >= t && (p.heard || p.member.state == Silent)
}

// stale reports whether some node has not been asked since the last statement
// that acted. A script waits for that, so that it never judges an old state.
func (r *run) stale() bool {
	return r.backend.polled && slices.ContainsFunc(r.members.all, func(m *member) bool {
		p, polled := m.instance.(interface{ polledSince(host.Time) bool })
		return polled && m.running() && !p.polledSince(r.actedAt)
	})
}

func (p *poller) Status() status.Node     { return p.last.Status }
func (p *poller) Beliefs() []roster.Entry { return p.last.Beliefs }
func (p *poller) Freeze()                 {}
func (p *poller) Thaw()                   {}

func (p *poller) Kill() {
	p.worker.Close()
	p.worker.Disconnect(p.member.addr)
}

func (p *poller) Notes() []status.Note {
	if p.err != nil {
		return []status.Note{{Text: p.member.name + " does not answer: " + p.err.Error()}}
	}
	return nil
}
