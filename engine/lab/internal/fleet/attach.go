//go:build !js

package fleet

import (
	"context"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/live"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

const attachedPollEvery = 500 * time.Millisecond

// Attach returns the back end that only reads an existing cluster.
func Attach(ctx context.Context, access live.Access) (*Backend, error) {
	target, err := access.Target()
	if err != nil {
		return nil, syntax.Mistakef("%v", err)
	}
	caller := live.NewCaller(ctx, target, pollTimeout)
	defer caller.Close()
	seed, err := procedure.Look(caller, target.Addr)
	if err != nil {
		return nil, say.Errorf("%s: %w", target.Addr, err)
	}
	settings := config.Default()
	settings.Cluster.Enabled, settings.RequirePass = true, target.Password
	b := &Backend{
		mode: Attached, polled: true, user: target.User, polledOne: (*Fleet).adoptPoll,
		newWorld: func(uint64) host.World { return live.New(live.Options{Dial: target.Dial}) },
		refuse: func(s Order) error {
			if s.Passive {
				return nil
			}
			return syntax.Unsupportedf("an attached cluster is only read; copy it into the simulator (what-if) to try %q", s.Verb)
		},
	}
	b.discover = func(f *Fleet) {
		f.defaults = settings
		for _, n := range procedure.FromRoster(seed.View).Nodes {
			if n.ID == seed.ID {
				// Its own idea of its address may be none, or one that cannot be reached from here.
				n.Addr = target.Addr
			}
			f.discover(n.Entry)
		}
		f.Log.Add(event.Started, record.Event{Says: say.New("attached to %s and %s", resp.Printable(target.Addr.String()), say.Count(len(f.Members.all)-1, "other node"))})
	}
	return b, nil
}

// discover starts to poll a node that the cluster speaks of.
func (f *Fleet) discover(e roster.Entry) {
	if e.Flags.Has(roster.Handshake) || len(f.Members.all) >= syntax.MaxNodes {
		return
	}
	m := f.Members.byID[e.ID]
	if m == nil && e.Addr.Port != 0 {
		// A node that was reset has a new id at the old address.
		m = f.Members.byAddr[e.Addr]
	}
	if m == nil {
		m = &Member{Name: "n" + strconv.Itoa(len(f.Members.all)+1), Addr: e.Addr, Machine: resp.Printable(e.Addr.IP), Settings: f.defaults, State: Silent}
		f.Members.add(m)
	}
	f.Members.byID[e.ID], m.Removed = m, false
	if p, _ := m.instance.(*poller); m.State == Silent && (p == nil || !p.heard) {
		// Until it answers, there is only what the others say of it.
		m.last = status.Node{Cluster: &status.Cluster{Myself: e}}
		if p != nil {
			p.last.Status = m.last
		}
	}
	if m.instance == nil && e.Addr.Port != 0 && !e.Flags.Has(roster.NoAddr) {
		m.instance = f.newPoller(m, attachedPollEvery)
	}
}

// adoptPoll follows a poll of an attached node.
func (f *Fleet) adoptPoll(p *poller) {
	m := p.member
	switch {
	case p.err != nil && m.State == Running:
		m.State = Silent
		m.FaultID = f.Log.Add(event.Stopped, record.Event{Node: m.Name, Says: p.Notes()[0].Says})
	case p.err == nil && m.State == Silent:
		if m.State = Running; m.FaultID != 0 {
			f.Log.Add(event.Restarted, record.Event{Node: m.Name, Says: say.New("%v answers again", m.Name)})
		}
	}
	if p.err == nil {
		for _, e := range p.last.Beliefs {
			if !e.Flags.Has(roster.Myself) {
				f.discover(e)
			}
		}
	}
}
