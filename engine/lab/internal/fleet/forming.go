package fleet

import (
	"errors"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
)

// FormingTime is far more than a cluster with sound settings needs.
const FormingTime = time.Minute

// Formation is nodes that have been started, and are not all ready yet. Until
// they are, their events are not worth telling.
type Formation struct {
	fleet    *Fleet
	sentence say.Message
	ready    func(*Member) bool
	// later are started once all of waitingFor are ready.
	waitingFor, later []*Member
	failure           error
}

// form starts nodes. The sentence is told when each is ready.
func (f *Fleet) form(nodes []*Member, sentence say.Message, ready func(*Member) bool) *Formation {
	f.forming++
	g := &Formation{fleet: f, sentence: sentence, ready: ready}
	// Another program takes a while to listen, and a sentinel that finds its
	// master's port closed may replace it.
	for _, m := range nodes {
		if f.backend.polled && m.IsSentinel() {
			g.later = append(g.later, m)
		} else {
			g.waitingFor = append(g.waitingFor, m)
		}
	}
	f.startStaggered(g.waitingFor, g.failed)
	return g
}

func (g *Formation) failed(err error) { g.failure = errors.Join(g.failure, err) }

// Ended reports whether the nodes are ready, or one has failed. It must not be
// asked again once it is true.
func (g *Formation) Ended() (bool, error) {
	f := g.fleet
	for len(g.waitingFor) > 0 && g.ready(g.waitingFor[0]) {
		g.waitingFor = g.waitingFor[1:]
	}
	if len(g.waitingFor) == 0 && len(g.later) > 0 {
		g.waitingFor, g.later = g.later, nil
		f.startStaggered(g.waitingFor, g.failed)
	}
	if len(g.waitingFor) > 0 && g.failure == nil {
		m := g.waitingFor[0]
		if m.stoppedBy == nil {
			return false, nil
		}
		g.failure = say.Errorf("%s does not start: %w", m.Name, m.stoppedBy)
	}
	f.forming--
	if g.failure == nil {
		f.FormedAt = f.Now()
		f.AssignHues()
		f.Log.Add(event.Started, record.Event{Says: g.sentence})
		if f.backend.formed != nil {
			f.backend.formed(f)
		}
	}
	return true, g.failure
}

// GiveUp ends the wait after FormingTime, and says what it was for.
func (g *Formation) GiveUp() error {
	g.fleet.forming--
	m := g.waitingFor[0]
	return say.Errorf("%s did not become ready in %v: %s", m.Name, FormingTime, FirstNote(m))
}

// Forming reports whether some nodes have been started and are not ready yet.
func (f *Fleet) Forming() bool { return f.forming > 0 }

// ready reports whether a node serves, is in sync, and knows the others.
func (f *Fleet) ready(m *Member) bool {
	s := m.Status()
	return Linked(m) && (s.Cluster == nil || s.Cluster.OK) && (s.Sentinel == nil || f.Members.knowsGroup(s.Sentinel))
}

// Linked is true once a node has a link to its master and to each peer. A vote
// that it cast before then would go nowhere.
func Linked(m *Member) bool {
	if p, polled := m.instance.(interface{ polledSince(host.Time) bool }); polled && !p.polledSince(0) {
		return false
	}
	return m.Alive() && (m.Role() != Replica || m.Status().Replication.LinkUp) &&
		!slices.ContainsFunc(m.Beliefs(), func(e roster.Entry) bool { return !e.Flags.Has(roster.Myself) && (!e.Connected || e.PongReceived == 0) })
}

// FirstNote is the first reason that a node gives for not being ready.
func FirstNote(m *Member) say.Message {
	if notes := m.Notes(); len(notes) > 0 {
		return notes[0].Says
	}
	return say.New("it gives no reason")
}

// startStaggered starts nodes in order. Simulated ones are spread over one
// tick, since real servers never tick in step.
func (f *Fleet) startStaggered(nodes []*Member, failed func(error)) {
	if f.backend.mode != Simulated {
		for _, m := range nodes {
			if err := f.start(m); err != nil {
				failed(err)
				return
			}
		}
		return
	}
	delays := make([]time.Duration, len(nodes))
	for i := range delays {
		delays[i] = time.Duration(f.own.Rand().Int64N(int64(100 * time.Millisecond)))
	}
	slices.Sort(delays)
	for i, m := range nodes {
		f.own.NewTimer(func() {
			if m.Alive() {
				return
			}
			if err := f.start(m); err != nil {
				failed(err)
			}
		}).Reset(delays[i])
	}
}
