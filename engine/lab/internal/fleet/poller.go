package fleet

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/probe"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// pollTimeout is how long a server has to answer before it counts as silent.
const pollTimeout = 2 * time.Second

// poller is an instance that is known only by asking it.
type poller struct {
	fleet  *Fleet
	member *Member
	worker *client.Worker
	last   probe.Reading
	// askedAt is when the last finished poll began, and err what came of it.
	askedAt host.Time
	err     error
	heard   bool
	started host.Time
}

func (f *Fleet) newPoller(m *Member, every time.Duration) *poller {
	p := &poller{fleet: f, member: m, worker: client.NewWorker(f.own, pollTimeout), started: f.World.Now()}
	p.last.Status = m.last
	p.worker.Go(func() {
		for err := p.worker.Sleep(0); err == nil; err = p.worker.Sleep(every) {
			p.poll()
		}
	})
	return p
}

func (p *poller) poll() {
	f, m, began := p.fleet, p.member, p.worker.Now()
	p.worker.User, p.worker.Password = f.backend.user, m.Settings.RequirePass
	// A server that did not answer may have been upgraded meanwhile.
	var release dialect.Release
	if p.heard && p.err == nil {
		release = p.last.Status.Release
	}
	reading, err := probe.Read(p.worker, m.Addr, m.Settings.Cluster.Enabled, m.IsSentinel(), release)
	if errors.Is(err, client.ErrInterrupted) {
		return
	}
	before, wasHeard := p.last, p.heard
	if p.askedAt, p.err = began, err; err == nil {
		p.last, p.heard = reading, true
		f.Members.rememberID(m)
	} else if p.loading() {
		// The last reading may be from before its sync began.
		p.last.Status.Replication.LinkUp = false
	}
	if f.backend.polledOne != nil {
		f.backend.polledOne(f, p)
	}
	if err == nil && wasHeard {
		f.tellChanges(m, before, reading)
	}
	f.nudges++
}

// polledSince reports whether what is known of it is no older than t. A server
// that has yet to start has nothing known. One that is loading will say no more,
// but every start loads for a moment, and that is waited out.
func (p *poller) polledSince(t host.Time) bool {
	return p.askedAt >= t && (p.heard || p.member.State == Silent || p.loading() && p.askedAt.Sub(p.started) > time.Second)
}

func (p *poller) loading() bool { return p.err != nil && strings.HasPrefix(p.err.Error(), "LOADING") }

// Stale reports whether some node has not been asked since the last statement
// that acted. A script waits for that, so that it never judges an old state.
func (f *Fleet) Stale() bool {
	return f.backend.polled && slices.ContainsFunc(f.Members.all, func(m *Member) bool {
		p, polled := m.instance.(interface{ polledSince(host.Time) bool })
		return polled && m.Running() && !p.polledSince(f.actedAt)
	})
}

func (p *poller) Status() status.Node { return p.last.Status }

func (p *poller) Beliefs() []roster.Entry { return p.last.Beliefs }

func (p *poller) Freeze() {}

func (p *poller) Thaw() {}

func (p *poller) Kill() {
	p.worker.Close()
	p.worker.Disconnect(p.member.Addr)
}

func (p *poller) Notes() []status.Note {
	if p.err != nil {
		return []status.Note{{Says: say.New("%s does not answer: %v", p.member.Name, p.err)}}
	}
	return nil
}
