package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

const manualFailoverMs = 5000

// FailoverMode says which safeguards CLUSTER FAILOVER skips.
type FailoverMode int

// The modes.
const (
	// Coordinated loses no write: the master pauses until the replica has caught up.
	Coordinated FailoverMode = iota
	// Force does without the master.
	Force
	// Takeover does without the vote too.
	Takeover
)

// manualFailover is a CLUSTER FAILOVER in progress, on either of its two nodes.
type manualFailover struct {
	// untilMs is zero when there is none.
	untilMs int64
	// replica is set on the master.
	replica *peer
	// paused is set on the replica once the master has stopped at pausedOffset.
	paused       bool
	pausedOffset int64
	// ready lets the replica stand although its master has not failed.
	ready bool
}

// Failover starts CLUSTER FAILOVER on a replica.
func (s *State) Failover(mode FailoverMode) error {
	master := s.myself.master
	switch {
	case s.myself.is(roster.Master):
		return resp.Error("ERR You should send CLUSTER FAILOVER to a replica")
	case master == nil:
		return resp.Error("ERR I'm a replica but my master is unknown to me")
	case mode == Coordinated && (master.is(roster.Fail) || master.link == nil):
		return resp.Error("ERR Master is down or failed, please use CLUSTER FAILOVER FORCE")
	}
	s.endManualFailover()
	s.manual.untilMs = s.now() + manualFailoverMs
	me, name := s.events.Self, s.name(master)
	step := event.Event{Kind: event.ManualFailover, Peer: name}
	switch mode {
	case Takeover:
		s.BumpEpoch()
		s.replaceMaster(say.New("TAKEOVER asks nobody"), nil)
	case Force:
		s.manual.ready = true
		s.events.Report(step, "%s starts a forced failover, without a word to %s", me, name)
	default:
		s.events.Report(step, "%s starts a manual failover: it asks %s to pause its writes", me, name)
		s.send(master.link, bus.Message{Type: bus.ManualStart})
	}
	return nil
}

// pauseForReplica is the master's part. Its messages now carry the paused flag
// and an offset that stands still.
func (s *State) pauseForReplica(l *link, replica *peer) {
	if replica.master != s.myself {
		return
	}
	s.endManualFailover()
	s.manual = manualFailover{untilMs: s.now() + manualFailoverMs, replica: replica}
	s.server.PauseWrites(s.now() + 2*manualFailoverMs)
	name := s.name(replica)
	s.events.Report(event.Event{Kind: event.ManualFailover, Peer: name, Because: []event.Ref{{Kind: event.ManualFailover, Node: name}}},
		"%s pauses its writes at offset %d, so that %s can catch up", s.events.Self, s.server.Offset(), name)
	s.ping(l)
}

func (s *State) hearPaused(offset int64) {
	if m := &s.manual; m.untilMs != 0 && !m.paused {
		m.paused, m.pausedOffset = true, offset
	}
}

// checkCaughtUp lets the election begin once the replica has every write.
func (s *State) checkCaughtUp() {
	m := &s.manual
	if !m.paused || m.ready || s.server.Offset() != m.pausedOffset || s.myself.master == nil {
		return
	}
	m.ready, s.electionDue = true, true
	name := s.name(s.myself.master)
	s.events.Report(event.Event{Kind: event.ManualFailover, Peer: name, Because: []event.Ref{{Kind: event.ManualFailover, Node: name, Peer: s.events.Self}}},
		"%s has all of %s's writes, up to offset %d", s.events.Self, name, m.pausedOffset)
}

func (s *State) tickManualFailover() {
	if s.manual.untilMs != 0 && s.manual.untilMs < s.now() {
		because := []event.Ref{{Kind: event.VoteDenied, Peer: s.events.Self}, s.events.Own(event.ManualFailover, "")}
		s.events.Report(event.Event{Kind: event.ManualTimeout, Because: because},
			"%s abandons the manual failover: it did not finish within %s", s.events.Self, say.Span(manualFailoverMs))
		s.endManualFailover()
	}
}

func (s *State) endManualFailover() {
	if s.manual.replica != nil {
		s.server.ResumeWrites()
	}
	s.manual = manualFailover{}
}
