package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// startDelayMs lets a master that restarts hear of a failover before it takes a write.
const startDelayMs = 2000

// health is cluster_state, and what it rests on.
type health struct {
	ok bool
	// size counts the masters that own slots.
	size int
	// why explains a state that is not ok.
	why status.Note

	startedMs, inMinorityMs int64
	inMinorityBecause       []event.Ref
}

func (s *State) updateHealth() {
	s.healthStale = false
	h, now, isMaster := &s.health, s.now(), s.myself.is(roster.Master)
	if isMaster && !h.ok && now-h.startedMs < startDelayMs {
		h.why = status.Note{
			Says:  say.New("a master waits %s after it starts, to hear whether it was replaced", say.Span(startDelayMs)),
			Label: say.New("starting##timer"), Since: h.startedMs, Until: h.startedMs + startDelayMs,
			Because: []event.Ref{event.Fault(s.events.Self, "")},
		}
		return
	}
	h.why = s.findFault()
	// A master that was cut off waits likewise.
	if rejoinMs := min(max(s.timeoutMs(), 500), 5000); h.why.Says.IsZero() && isMaster && !h.ok && now-h.inMinorityMs < rejoinMs {
		h.why = status.Note{
			Says:  say.New("a master waits %s after it was in a minority, to hear whether it was replaced", say.Span(rejoinMs)),
			Label: say.New("rejoin##timer"), Since: h.inMinorityMs, Until: h.inMinorityMs + rejoinMs,
			Because: h.inMinorityBecause,
		}
	}
	if ok := h.why.Says.IsZero(); ok == h.ok {
		return
	}
	if h.ok = !h.ok; h.ok {
		s.events.Report(event.Event{Kind: event.ClusterOK}, "%s serves keys: its cluster state is ok", s.events.Self)
	} else {
		s.events.Report(event.Event{Kind: event.ClusterDown, Peer: h.why.Peer, Because: h.why.Because}, "%s answers CLUSTERDOWN: %s", s.events.Self, h.why.Says)
	}
}

// findFault counts the masters, and says why the cluster is down, if it is.
func (s *State) findFault() status.Note {
	var unreachable, failed []*peer
	s.health.size = 0
	for _, p := range s.peers {
		if p.slotCount == 0 || !p.is(roster.Master) {
			continue
		}
		s.health.size++
		if p.is(roster.PFail | roster.Fail) {
			unreachable = append(unreachable, p)
		}
		if p.is(roster.Fail) {
			failed = append(failed, p)
		}
	}
	reachable, needsCoverage := s.health.size-len(unreachable), s.settings.Cluster.RequireFullCoverage
	if reachable < s.majority() {
		s.health.inMinorityMs, s.health.inMinorityBecause = s.now(), s.whyUnreachable(unreachable)
	}
	switch unowned := slot.Count - s.slots.assigned; {
	case s.health.size == 0:
		return status.Note{Says: say.New("no slot has an owner yet"), Because: s.whyUnowned()}
	case reachable < s.majority():
		return status.Note{
			Says:    say.New("it reaches %d of %s, and a majority is %d", reachable, say.Count(s.health.size, "master"), s.majority()),
			Because: s.health.inMinorityBecause,
		}
	case needsCoverage && len(failed) > 0:
		return status.Note{
			Says:    say.New("the slots of %s have no live owner, and cluster-require-full-coverage is yes", say.List(s.names(failed))),
			Peer:    s.name(failed[0]),
			Because: s.whyUnreachable(failed),
		}
	case needsCoverage && unowned > 0:
		return status.Note{Says: say.New("nobody owns %s, and cluster-require-full-coverage is yes", say.Count(unowned, "slot")), Because: s.whyUnowned()}
	}
	return status.Note{}
}

func (s *State) whyUnowned() []event.Ref {
	return []event.Ref{event.Order(s.events.Self, event.SlotsGivenUp)}
}

func (s *State) whyUnreachable(peers []*peer) []event.Ref {
	const enough = 4
	var because []event.Ref
	for _, p := range peers[:min(len(peers), enough)] {
		because = append(because, s.whyFlagged(p)...)
	}
	return because
}
