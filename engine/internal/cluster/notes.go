package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// latePongMs keeps the wait for an ordinary pong out of the notes.
const latePongMs = 100

// Status is the node's own place in the cluster.
func (s *State) Status() *status.Cluster {
	var down *status.Note
	if !s.health.ok && !s.health.why.Says.IsZero() {
		down = new(status.Note)
		*down = s.health.why
	}
	return &status.Cluster{
		Myself: s.entry(s.myself), OK: s.health.ok, Down: down, CurrentEpoch: s.currentEpoch, LastVoteEpoch: s.lastVoteEpoch,
		Known: len(s.peers), PingsSent: s.stats.sent[bus.Ping], BytesSent: s.stats.bytesSent,
	}
}

// Notes say why the node is as it is, and what it waits for.
func (s *State) Notes() []status.Note {
	var notes []status.Note
	add := func(note status.Note) {
		if !note.Says.IsZero() {
			notes = append(notes, note)
		}
	}
	add(s.electionNote())
	add(s.manualNote())
	if why := s.health.why; !s.health.ok && !why.Says.IsZero() {
		why.Says = say.New("%s answers CLUSTERDOWN: %s", s.events.Self, why.Says)
		add(why)
	}
	for _, p := range s.peers {
		add(s.peerNote(p))
	}
	return notes
}

func (s *State) electionNote() status.Note {
	if !s.mayNeedElection() {
		return status.Note{}
	}
	e, name, now := &s.election, s.name(s.myself.master), s.now()
	note := status.Note{Peer: name}
	cause := func(kind *event.Kind) { note.Because = []event.Ref{s.events.Own(kind, name)} }
	switch endMs := e.startMs + s.attemptMs(); {
	case !e.refusal.IsZero():
		note.Says = say.New("%s will not stand for %s's place: %s", s.events.Self, name, e.refusal)
		cause(event.ElectionRefused)
	case now > endMs+s.attemptMs():
	case now > endMs:
		note.Says = say.New("%s waits before it may stand again", s.events.Self)
		note.Label, note.Since, note.Until = say.New("retry##timer"), endMs, endMs+s.attemptMs()
		cause(event.ElectionLost)
	case e.epoch == 0:
		note.Says = say.New("%s waits for its turn to ask for votes (rank %d)", s.events.Self, e.rank)
		note.Label, note.Since, note.Until = say.New("election##timer"), e.plannedMs, e.startMs
		cause(event.ElectionPlanned)
	default:
		note.Says = say.New("%s has %d of the %d votes that it needs in epoch %d", s.events.Self, len(e.voters), s.majority(), e.epoch)
		note.Label, note.Since, note.Until = say.New("votes##timer"), e.startMs, endMs
		note.Votes = &status.Count{Have: s.names(e.voters), Need: s.majority()}
		note.Because = []event.Ref{{Kind: event.VoteDenied, Peer: s.events.Self}, s.events.Own(event.Election, name)}
	}
	return note
}

func (s *State) manualNote() status.Note {
	m := &s.manual
	note := status.Note{Label: say.New("manual##timer"), Since: m.untilMs - manualFailoverMs, Until: m.untilMs, Because: []event.Ref{s.events.Own(event.ManualFailover, "")}}
	switch {
	case m.untilMs == 0 || m.ready:
	case m.replica != nil:
		note.Says = say.New("%s holds its clients' writes while %s takes over", s.events.Self, s.name(m.replica))
	case m.paused:
		note.Says = say.New("%s is at offset %d, and must reach %d before it stands", s.events.Self, s.server.Offset(), m.pausedOffset)
	default:
		note.Says = say.New("%s waits for its master to pause its writes", s.events.Self)
	}
	return note
}

func (s *State) peerNote(p *peer) status.Note {
	now := s.now()
	if !p.is(roster.Handshake|roster.PFail|roster.Fail) && (p.pingSentMs == 0 || now-p.silentSinceMs() < latePongMs) {
		return status.Note{}
	}
	name := s.name(p)
	note := status.Note{Peer: name, Because: []event.Ref{event.Fault(s.events.Self, name)}}
	switch {
	case p.is(roster.Handshake):
		note.Says = say.New("%s waits for %s to answer its handshake on bus port %d", s.events.Self, name, p.busPort)
		note.Label, note.Since, note.Until = say.New("handshake##timer"), p.createdMs, p.createdMs+s.handshakeMs()
	case p.is(roster.Fail) && p.pongMs > p.failedMs && now < s.forgiveAtMs(p):
		note.Says, note.Because = say.New("%s hears from %s again, but a master with slots stays FAIL for twice the node timeout", s.events.Self, name), s.whyFailed(p)
		note.Label, note.Since, note.Until = say.New("clear##timer"), p.failedMs, s.forgiveAtMs(p)
	case p.is(roster.Fail):
		note.Says, note.Because = say.New("%s has marked %s FAIL", s.events.Self, name), s.whyFailed(p)
		if p.slotCount > 0 && p.countReplicas(roster.Fail|roster.PFail) == 0 {
			note.Says = say.New("%s has marked %s FAIL, and knows no working replica that could take its slots", s.events.Self, name)
		}
	case p.is(roster.PFail):
		note.Says = say.New("%s suspects %s (PFAIL); FAIL takes %d masters that cannot reach it, and it has heard of %d", s.events.Self, name, s.majority(), len(s.accusers(p)))
		note.Suspicions = &status.Count{Have: s.names(s.accusers(p)), Need: s.majority()}
		note.Because = []event.Ref{s.events.Own(event.PFail, name)}
	default:
		note.Says = say.New("%s waits for a pong from %s", s.events.Self, name)
		note.Label, note.Since, note.Until = say.New("timeout##timer"), p.silentSinceMs(), p.silentSinceMs()+s.timeoutMs()
	}
	return note
}
