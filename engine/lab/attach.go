//go:build !js

package lab

import (
	"context"
	"fmt"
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
)

const attachedPollEvery = 500 * time.Millisecond

// Access says where a cluster is, and how to be let in.
type Access struct {
	// Address is host:port, or a redis:// or rediss:// URL. User and Password,
	// if set, replace those in it.
	Address, User, Password string
	// CAFile names the PEM file of a private certificate authority.
	CAFile string
}

// Attach watches an existing cluster. It sends only AUTH, INFO, DBSIZE,
// CLUSTER INFO and CLUSTER NODES, and refuses every statement that acts.
func Attach(ctx context.Context, access Access, options Options) (*Lab, error) {
	target, err := live.Access(access).Target()
	if err != nil {
		return nil, mistake(err.Error())
	}
	caller := live.NewCaller(ctx, target, pollTimeout)
	defer caller.Close()
	seed, err := procedure.Look(caller, target.Addr)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", target.Addr, err)
	}
	settings := config.Default()
	settings.Cluster.Enabled, settings.RequirePass = true, target.Password
	options.Watch, options.Pings = false, false
	l := open(&Scenario{}, options, &backend{
		mode: Attached, polled: true, user: target.User, polledOne: (*run).adoptPoll,
		newWorld: func(uint64) host.World { return live.New(live.Options{Dial: target.Dial}) },
		refuse: func(s *statement) error {
			if s.verb.passive {
				return nil
			}
			return unsupportedf("an attached cluster is only read; copy it into the simulator (what-if) to try %q", s.verb.name)
		},
	})
	defer l.lock()()
	r := l.run
	r.defaults = settings
	for _, n := range procedure.FromRoster(seed.View).Nodes {
		if n.ID == seed.ID {
			// Its own idea of its address may be none, or one that cannot be reached from here.
			n.Addr = target.Addr
		}
		r.discover(n.Entry)
	}
	r.record(event.Started, Event{Text: fmt.Sprintf("attached to %s and %s", resp.Printable(target.Addr.String()), event.Count(len(r.members.all)-1, "other node"))})
	go l.keepTime()
	return l, nil
}

// discover starts to poll a node that the cluster speaks of.
func (r *run) discover(e roster.Entry) {
	if e.Flags.Has(roster.Handshake) || len(r.members.all) >= maxNodes {
		return
	}
	m := r.members.byID[e.ID]
	if m == nil && e.Addr.Port != 0 {
		// A node that was reset has a new id at the old address.
		m = r.members.byAddr[e.Addr]
	}
	if m == nil {
		m = &member{name: "n" + strconv.Itoa(len(r.members.all)+1), addr: e.Addr, machine: resp.Printable(e.Addr.IP), settings: r.defaults, state: Silent}
		r.members.add(m)
	}
	r.members.byID[e.ID], m.removed = m, false
	if p, _ := m.instance.(*poller); m.state == Silent && (p == nil || !p.heard) {
		// Until it answers, there is only what the others say of it.
		m.last = status.Node{Cluster: &status.Cluster{Myself: e}}
		if p != nil {
			p.last.Status = m.last
		}
	}
	if m.instance == nil && e.Addr.Port != 0 && !e.Flags.Has(roster.NoAddr) {
		m.instance = r.newPoller(m, attachedPollEvery)
	}
}

// adoptPoll follows a poll of an attached node.
func (r *run) adoptPoll(p *poller) {
	m := p.member
	switch {
	case p.err != nil && m.state == Running:
		m.state = Silent
		m.faultID = r.record(event.Stopped, Event{Node: m.name, Text: resp.Printable(p.Notes()[0].Text)})
	case p.err == nil && m.state == Silent:
		if m.state = Running; m.faultID != 0 {
			r.record(event.Restarted, Event{Node: m.name, Text: m.name + " answers again"})
		}
	}
	if p.err == nil {
		for _, e := range p.last.Beliefs {
			if !e.Flags.Has(roster.Myself) {
				r.discover(e)
			}
		}
	}
}
