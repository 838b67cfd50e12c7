package cluster

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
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
}

func (s *State) updateHealth() {
	s.healthStale = false
	h, now, isMaster := &s.health, s.now(), s.myself.is(roster.Master)
	if isMaster && !h.ok && now-h.startedMs < startDelayMs {
		h.why = status.Note{
			Text:  fmt.Sprintf("a master waits %s after it starts, to hear whether it was replaced", event.Span(startDelayMs)),
			Timer: "starting", Since: h.startedMs, Until: h.startedMs + startDelayMs,
		}
		return
	}
	h.why = s.findFault()
	// A master that was cut off waits likewise.
	if rejoinMs := min(max(s.timeoutMs(), 500), 5000); h.why.Text == "" && isMaster && !h.ok && now-h.inMinorityMs < rejoinMs {
		h.why = status.Note{
			Text:  fmt.Sprintf("a master waits %s after it was in a minority, to hear whether it was replaced", event.Span(rejoinMs)),
			Timer: "rejoin", Since: h.inMinorityMs, Until: h.inMinorityMs + rejoinMs,
		}
	}
	if ok := h.why.Text == ""; ok == h.ok {
		return
	}
	if h.ok = !h.ok; h.ok {
		s.events.Report(event.Event{Kind: event.ClusterOK}, "%s serves keys: its cluster state is ok", s.events.Self)
	} else {
		s.events.Report(event.Event{Kind: event.ClusterDown, Peer: h.why.Peer, Because: h.why.Because}, "%s answers CLUSTERDOWN: %s", s.events.Self, h.why.Text)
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
		s.health.inMinorityMs = s.now()
	}
	switch unowned := slot.Count - s.slots.assigned; {
	case s.health.size == 0:
		return status.Note{Text: "no slot has an owner yet"}
	case reachable < s.majority():
		return status.Note{
			Text:    fmt.Sprintf("it reaches %d of %s, and a majority is %d", reachable, event.Count(s.health.size, "master"), s.majority()),
			Because: s.whyUnreachable(unreachable),
		}
	case needsCoverage && len(failed) > 0:
		return status.Note{
			Text:    fmt.Sprintf("the slots of %s have no live owner, and cluster-require-full-coverage is yes", event.List(s.names(failed))),
			Peer:    s.name(failed[0]),
			Because: s.whyUnreachable(failed),
		}
	case needsCoverage && unowned > 0:
		return status.Note{Text: fmt.Sprintf("nobody owns %s, and cluster-require-full-coverage is yes", event.Count(unowned, "slot"))}
	}
	return status.Note{}
}

func (s *State) whyUnreachable(peers []*peer) []event.Ref {
	const enough = 4
	var because []event.Ref
	for _, p := range peers[:min(len(peers), enough)] {
		if p.is(roster.Fail) {
			because = append(because, s.whyFailed(p)...)
		} else {
			because = append(because, s.events.Own(event.PFail, s.name(p)))
		}
	}
	return because
}
