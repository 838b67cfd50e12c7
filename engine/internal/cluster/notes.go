package cluster

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
)

// latePongMs keeps the wait for an ordinary pong out of the notes.
const latePongMs = 100

// Status is the node's own place in the cluster.
func (s *State) Status() *status.Cluster {
	return &status.Cluster{
		Myself: s.entry(s.myself), OK: s.health.ok, CurrentEpoch: s.currentEpoch, LastVoteEpoch: s.lastVoteEpoch,
		Known: len(s.peers), PingsSent: s.stats.sent[bus.Ping], BytesSent: s.stats.bytesSent,
	}
}

// Notes say why the node is as it is, and what it waits for.
func (s *State) Notes() []status.Note {
	var notes []status.Note
	add := func(note status.Note) {
		if note.Text != "" {
			note.Text = s.events.Self + " " + note.Text
			notes = append(notes, note)
		}
	}
	add(s.electionNote())
	add(s.manualNote())
	if why := s.health.why; !s.health.ok && why.Text != "" {
		why.Text = "answers CLUSTERDOWN: " + why.Text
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
	case e.refusal != "":
		note.Text = "will not stand for " + name + "'s place: " + e.refusal
		cause(event.ElectionRefused)
	case now > endMs+s.attemptMs():
	case now > endMs:
		note.Text, note.Timer, note.Since, note.Until = "waits before it may stand again", "retry", endMs, endMs+s.attemptMs()
		cause(event.ElectionLost)
	case e.epoch == 0:
		note.Text = fmt.Sprintf("waits for its turn to ask for votes (rank %d)", e.rank)
		note.Timer, note.Since, note.Until = "election", e.plannedMs, e.startMs
		cause(event.ElectionPlanned)
	default:
		note.Text = fmt.Sprintf("has %d of the %d votes that it needs in epoch %d", len(e.voters), s.majority(), e.epoch)
		note.Timer, note.Since, note.Until = "votes", e.startMs, endMs
		note.Because = []event.Ref{{Kind: event.VoteDenied, Peer: s.events.Self}, s.events.Own(event.Election, name)}
	}
	return note
}

func (s *State) manualNote() status.Note {
	m := &s.manual
	note := status.Note{Timer: "manual", Since: m.untilMs - manualFailoverMs, Until: m.untilMs, Because: []event.Ref{s.events.Own(event.ManualFailover, "")}}
	switch {
	case m.untilMs == 0 || m.ready:
	case m.replica != nil:
		note.Text = "holds its clients' writes while " + s.name(m.replica) + " takes over"
	case m.paused:
		note.Text = fmt.Sprintf("is at offset %d, and must reach %d before it stands", s.server.Offset(), m.pausedOffset)
	default:
		note.Text = "waits for its master to pause its writes"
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
		note.Text = fmt.Sprintf("waits for %s to answer its handshake on bus port %d", name, p.busPort)
		note.Timer, note.Since, note.Until = "handshake", p.createdMs, p.createdMs+s.handshakeMs()
	case p.is(roster.Fail) && p.pongMs > p.failedMs && now < s.forgiveAtMs(p):
		note.Text, note.Because = "hears from "+name+" again, but a master with slots stays FAIL for twice the node timeout", s.whyFailed(p)
		note.Timer, note.Since, note.Until = "clear", p.failedMs, s.forgiveAtMs(p)
	case p.is(roster.Fail):
		note.Text, note.Because = "has marked "+name+" FAIL", s.whyFailed(p)
		if p.slotCount > 0 && p.countReplicas(roster.Fail|roster.PFail) == 0 {
			note.Text += ", and knows no working replica that could take its slots"
		}
	case p.is(roster.PFail):
		note.Text = fmt.Sprintf("suspects %s (PFAIL); FAIL takes %d masters that cannot reach it, and it has heard of %d", name, s.majority(), len(s.accusers(p)))
		note.Because = []event.Ref{s.events.Own(event.PFail, name)}
	default:
		note.Text = "waits for a pong from " + name
		note.Timer, note.Since, note.Until = "timeout", p.silentSinceMs(), p.silentSinceMs()+s.timeoutMs()
	}
	return note
}
