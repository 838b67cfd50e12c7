package cluster

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// report is one master's word that it cannot reach a node.
type report struct {
	from *peer
	atMs int64
}

// silentSinceMs is when the peer's timeout began. Any data counts as life,
// since a pong may be queued behind a large PUBLISH.
func (p *peer) silentSinceMs() int64 { return max(p.pingSentMs, p.dataMs) }

// checkSilence looks at a peer that owes this node a pong.
func (s *State) checkSilence(p *peer) {
	now, timeout := s.now(), s.timeoutMs()
	silence := now - p.silentSinceMs()
	// The fault may be the connection's alone, so a new one gets the other half.
	if p.link != nil && silence > timeout/2 && now-p.link.createdMs > timeout {
		p.link.close()
	}
	if silence <= timeout || p.is(roster.PFail|roster.Fail) {
		return
	}
	p.flags |= roster.PFail
	s.healthStale = true
	me, name := s.events.Self, s.name(p)
	suspicion := say.New("%s suspects %s (PFAIL): no pong for %s, and the node timeout is %s", me, name, say.Span(silence), say.Span(timeout))
	if s.myself.is(roster.Master) && !s.mayAccuse(s.myself) {
		suspicion = say.New("%v; a master without slots does not count towards FAIL", suspicion)
	}
	s.events.Report(event.Event{Kind: event.PFail, Peer: name, Because: []event.Ref{event.Fault(me, name)}}, "%v", suspicion)
	// The only master is a majority, and no report will ever come to make it count.
	if s.health.size == 1 && s.myself.slotCount > 0 && s.settings.Has(dialect.LoneMasterFails) {
		s.considerFail(p)
	}
}

// mayAccuse reports whether a node's suspicions count towards FAIL.
func (s *State) mayAccuse(p *peer) bool {
	return p.is(roster.Master) && (p.slotCount > 0 || !s.settings.Has(dialect.OnlyVotersAccuse))
}

// hearReport records whether a master can reach p.
func (s *State) hearReport(from, p *peer, unreachable bool) {
	p.dropReport(from)
	if unreachable {
		p.reports = append(p.reports, report{from, s.now()})
		s.considerFail(p)
	}
}

func (p *peer) dropReport(from *peer) {
	if len(p.reports) > 0 {
		p.reports = slices.DeleteFunc(p.reports, func(r report) bool { return r.from == from })
	}
}

// freshReports leaves out those older than twice the timeout. They are kept in order of age.
func (s *State) freshReports(p *peer) []report {
	reports := p.reports
	for len(reports) > 0 && s.now()-reports[0].atMs > 2*s.timeoutMs() {
		reports = reports[1:]
	}
	return reports
}

func (s *State) countReports(p *peer) int { return len(s.freshReports(p)) }

// accusers are the masters that cannot reach a suspect, this one included.
func (s *State) accusers(p *peer) []*peer {
	var accusers []*peer
	if s.mayAccuse(s.myself) {
		accusers = append(accusers, s.myself)
	}
	for _, r := range s.freshReports(p) {
		accusers = append(accusers, r.from)
	}
	return accusers
}

// considerFail turns a suspicion that a majority shares into FAIL. That is only
// a weak agreement, and it is enough: a promotion still needs its own majority.
func (s *State) considerFail(p *peer) {
	if !p.is(roster.PFail) || p.is(roster.Fail) {
		return
	}
	accusers := s.accusers(p)
	if len(accusers) < s.majority() {
		return
	}
	s.markFailed(p, false)
	name, names := s.name(p), s.names(accusers)
	because := []event.Ref{s.events.Own(event.PFail, name)}
	for _, accuser := range names {
		because = append(because, event.Ref{Kind: event.PFail, Node: accuser, Peer: name})
	}
	s.events.Report(event.Event{Kind: event.Fail, Peer: name, Because: because},
		"%s marks %s FAIL and tells everyone: %s cannot reach it, %d of %s", s.events.Self, name, say.List(names), len(names), say.Count(s.health.size, "master"))
	s.broadcast(bus.Message{Type: bus.Fail, About: []byte(p.id())})
}

func (s *State) markFailed(p *peer, heard bool) {
	p.flags, p.failedMs, p.failHeard = p.flags&^roster.PFail|roster.Fail, s.now(), heard
	s.changed()
}

// hearFail believes a FAIL message without counting anything.
func (s *State) hearFail(sender, p *peer) {
	if p == nil || p.is(roster.Fail|roster.Myself) {
		return
	}
	s.markFailed(p, true)
	name, teller := s.name(p), s.name(sender)
	s.events.Report(event.Event{Kind: event.FailHeard, Peer: name, Because: []event.Ref{{Kind: event.Fail, Node: teller, Peer: name}}},
		"%s marks %s FAIL on %s's word", s.events.Self, name, teller)
}

// whyFailed points at how this node came to flag p FAIL.
func (s *State) whyFailed(p *peer) []event.Ref {
	if p.failedMs == s.loadedMs {
		// The flag came from nodes.conf.
		return []event.Ref{s.events.Own(event.Restarted, ""), event.Fault(s.events.Self, s.name(p))}
	}
	if p.failHeard {
		return []event.Ref{s.events.Own(event.FailHeard, s.name(p))}
	}
	return []event.Ref{s.events.Own(event.Fail, s.name(p))}
}

// whyFlagged is whyFailed for either flag.
func (s *State) whyFlagged(p *peer) []event.Ref {
	if p.is(roster.Fail) {
		return s.whyFailed(p)
	}
	return []event.Ref{s.events.Own(event.PFail, s.name(p))}
}

// forgiveAtMs is when a FAIL may be cleared. A master with slots keeps the flag
// for a while, so that an election that has begun can finish.
func (s *State) forgiveAtMs(p *peer) int64 {
	if p.is(roster.Replica) || p.slotCount == 0 {
		return 0
	}
	return p.failedMs + 2*s.timeoutMs()
}

func (s *State) hearPong(p *peer) {
	p.pongMs, p.pingSentMs = s.now(), 0
	flag := "PFAIL"
	switch {
	case p.is(roster.PFail):
		p.set(roster.PFail, false)
		s.healthStale = true
	case p.is(roster.Fail) && s.now() > s.forgiveAtMs(p):
		flag = "FAIL"
		p.set(roster.Fail, false)
		s.changed()
	default:
		return
	}
	s.events.Report(event.Event{Kind: event.Cleared, Peer: s.name(p)}, "%s clears %s on %s, which answers again", s.events.Self, flag, s.name(p))
}

// CountFailureReports answers CLUSTER COUNT-FAILURE-REPORTS.
func (s *State) CountFailureReports(id string) (int, error) {
	p, err := s.known(id)
	if err != nil {
		return 0, err
	}
	return s.countReports(p), nil
}
