package sentinel

import (
	"fmt"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// opinion is what another sentinel last said about the master.
type opinion struct {
	masterDown bool
	vote       vote
	answeredMs int64
	helloMs    int64
	// refusedEpoch is the last in which it was refused a vote.
	refusedEpoch uint64
}

// silentSinceMs is since when the instance has owed a healthy answer, or zero.
func (in *instance) silentSinceMs() int64 {
	if in.waitingMs == 0 && !in.connected() {
		return in.healthyMs
	}
	return in.waitingMs
}

// whyDown says nothing of an instance that this sentinel thinks is up.
func (in *instance) whyDown() say.Message {
	g, s, r := in.group, in.group.sentinel, &in.report
	switch silentMs := in.silentSinceMs(); {
	case silentMs != 0 && s.since(silentMs) > g.downAfterMs:
		if !in.complaint.IsZero() {
			return say.New("no good answer for more than %v (down-after-milliseconds), as %s", say.Span(g.downAfterMs), in.complaint)
		}
		return say.New("no answer to its ping for more than %v (down-after-milliseconds)", say.Span(g.downAfterMs))
	case in.role == asMaster && r.role == asReplica && s.since(r.roleMs) > g.downAfterMs+2*s.periods.info:
		return say.New("it has long been calling itself a replica")
	case r.rebootedMs != 0 && s.since(r.rebootedMs) > g.rebootDownAfterMs:
		return say.New("it restarted, and is not ready after %v (master-reboot-down-after-period)", say.Span(g.rebootDownAfterMs))
	}
	return say.Message{}
}

// checkDown decides "subjectively down": this sentinel's opinion alone.
func (in *instance) checkDown() {
	s, why := in.group.sentinel, in.whyDown()
	if in.sDown == !why.IsZero() {
		return
	}
	name := in.name()
	if in.sDown = !why.IsZero(); !in.sDown {
		in.killedBusy = false
		in.announce("-sdown")
		s.report(event.Event{Kind: event.SDownCleared, Peer: name}, "%s hears from %s again, and no longer thinks it is down", name)
		return
	}
	in.sDownMs = s.nowMs()
	in.announce("+sdown")
	s.report(event.Event{Kind: event.SDown, Peer: name, Because: in.causesOfSilence()}, "%s thinks %s is down (SDOWN): %s", name, why)
}

func (in *instance) causesOfSilence() []event.Ref {
	events, name := in.group.sentinel.events, in.name()
	if !in.complaint.IsZero() {
		return []event.Ref{events.Own(event.AccessDenied, name), {Kind: event.DiskError, Node: name}}
	}
	if in.role == asMaster && in.report.role == asReplica {
		return []event.Ref{event.Fault(events.Self, name), {Kind: event.Repointed, Peer: name}, event.Order(name, "replicaof")}
	}
	return []event.Ref{event.Fault(events.Self, name)}
}

// accusers names the sentinels, this one first, that think the master is down.
func (g *group) accusers() []string {
	if !g.master.sDown {
		return nil
	}
	names := []string{g.sentinel.events.Self}
	for _, peer := range g.peers {
		if peer.opinion.masterDown {
			names = append(names, peer.name())
		}
	}
	return names
}

// checkQuorum decides "objectively down". The quorum may be a minority, since
// all that it allows is an election, and the election needs a majority.
func (g *group) checkQuorum() {
	s, accusers := g.sentinel, g.accusers()
	down := int64(len(accusers)) >= g.quorum
	if down == (g.oDownMs != 0) {
		return
	}
	name := g.master.name()
	if !down {
		g.oDownMs, g.hold.reported = 0, false
		g.master.announce("-odown")
		s.report(event.Event{Kind: event.ODownCleared, Peer: name}, "%s no longer counts a quorum of %d against %s", g.quorum, name)
		return
	}
	g.oDownMs = s.nowMs()
	g.master.announce("+odown", fmt.Sprintf("#quorum %d/%d", len(accusers), g.quorum))
	e := event.Event{Kind: event.ODown, Peer: name}
	for _, accuser := range accusers {
		e.Because = append(e.Because, event.Ref{Kind: event.SDown, Node: accuser, Peer: name})
	}
	s.report(e, "%s declares %s down (ODOWN): that is the opinion of %s, and the quorum is %d", name, say.List(accusers), g.quorum)
}

// askPeers asks the other sentinels whether they too think the master is down.
// While this sentinel stands for leader, the same question asks for their vote.
func (g *group) askPeers(atOnce bool) {
	s, candidate := g.sentinel, noCandidate
	if g.failover.step != stepNone {
		candidate = s.id
	}
	for _, peer := range g.peers {
		ageMs := s.since(peer.opinion.answeredMs)
		if ageMs > 5*s.periods.ask {
			peer.opinion.masterDown, peer.opinion.vote.leader = false, ""
		}
		if g.master.sDown && peer.connected() && (atOnce || ageMs >= s.periods.ask && peer.commands.pending() < maxPending) {
			peer.send(peer.opinionAnswered, "SENTINEL", "is-master-down-by-addr",
				g.master.shown().IP, strconv.Itoa(g.master.addr.Port), strconv.FormatUint(s.currentEpoch, 10), candidate)
		}
	}
}

func (in *instance) opinionAnswered(reply resp.Value) {
	items := reply.Items
	if len(items) != 3 || items[0].Type != resp.TypeInt || items[1].Type != resp.TypeBulk || items[2].Type != resp.TypeInt {
		return
	}
	in.opinion.answeredMs, in.opinion.masterDown = in.group.sentinel.nowMs(), items[0].Int == 1
	if items[1].Str != noCandidate {
		in.opinion.vote = vote{leader: items[1].Str, epoch: uint64(items[2].Int)}
	}
}
