package sentinel

import (
	"cmp"
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// noCandidate stands where an id would, in a question that asks for no vote.
const noCandidate = "*"

// maxDesyncMs is the most that is added at random to the time of an attempt,
// so that two sentinels that split a vote do not meet again at the next.
const maxDesyncMs = 1000

// vote is for the sentinel with id leader. Each sentinel has one for each group and epoch.
type vote struct {
	leader string
	epoch  uint64
}

// hold keeps a sentinel from trying a failover while an earlier one, its own or
// one that it voted for, may still be at work.
type hold struct {
	// fromMs is zero if there is none.
	fromMs   int64
	reason   say.Message
	cause    event.Ref
	reported bool
}

func (g *group) holdBack(reason say.Message, cause event.Ref) {
	s := g.sentinel
	g.hold = hold{fromMs: s.nowMs() + s.host.Rand().Int64N(maxDesyncMs), reason: reason, cause: cause}
}

func (g *group) heldUntilMs() int64 {
	if g.hold.fromMs == 0 {
		return 0
	}
	return g.hold.fromMs + 2*g.failoverTimeoutMs
}

func (g *group) holdRule() say.Message {
	return say.New("%s, and must then wait %v (twice failover-timeout)", g.hold.reason, say.Span(2*g.failoverTimeoutMs))
}

// majority counts every sentinel ever seen, so two sides of a partition cannot both have one.
func (g *group) majority() int { return (len(g.peers)+1)/2 + 1 }

func (g *group) votesNeeded() int { return max(g.majority(), int(g.quorum)) }

func (g *group) considerFailover() {
	s := g.sentinel
	switch {
	case g.oDownMs == 0 || g.failover.step != stepNone:
	case s.nowMs() >= g.heldUntilMs():
		g.startFailover(false)
		g.askPeers(true)
	case !g.hold.reported:
		g.hold.reported = true
		s.report(event.Event{Kind: event.FailoverHeld, Peer: g.master.name(), Because: []event.Ref{g.hold.cause}},
			"%s does not try to replace %s yet: %s", g.master.name(), g.holdRule())
	}
}

func (g *group) startFailover(forced bool) {
	s, master := g.sentinel, g.master.name()
	s.raiseEpoch(s.currentEpoch + 1)
	g.failover = failover{step: stepElect, stepMs: s.nowMs(), epoch: s.currentEpoch, forced: forced}
	g.holdBack(say.New("it tried in epoch %d", s.currentEpoch), s.events.Own(event.FailoverTried, master))
	g.master.announce("+try-failover")
	e := event.Event{Kind: event.FailoverTried, Peer: master, Epoch: s.currentEpoch}
	if forced {
		s.report(e, "%s starts to replace %s in epoch %d, as SENTINEL FAILOVER asks", master, e.Epoch)
		return
	}
	e.Because = []event.Ref{s.events.Own(event.ODown, master)}
	s.report(e, "%s asks to lead the failover of %s in epoch %d, and needs %s", master, e.Epoch, g.votesRule())
}

func (g *group) votesRule() say.Message {
	if g.votesNeeded() > g.majority() {
		return say.New("%s (the quorum, which is more than a majority)", say.Count(g.quorum, "vote"))
	}
	return say.New("%s (a majority of %s)", say.Count(g.majority(), "vote"), say.Count(len(g.peers)+1, "sentinel"))
}

// AnswerPeer answers SENTINEL IS-MASTER-DOWN-BY-ADDR: an opinion, and a vote if
// the question names a candidate.
func (s *Sentinel) AnswerPeer(w *resp.Writer, master host.Addr, epoch uint64, candidate string) {
	down, given, asked := false, vote{}, s.locate(master.IP, master.Port)
	for _, g := range s.groups {
		if !sameAddr(g.master.addr, asked) {
			continue
		}
		if down = g.master.sDown && !s.tilted(); candidate != noCandidate {
			g.castVote(candidate, epoch)
			g.explainRefusal(candidate, epoch)
			given = g.vote
		}
		break
	}
	w.Array(3)
	w.Flag(down)
	w.BulkString(cmp.Or(given.leader, noCandidate))
	w.Int64(int64(given.epoch))
}

// castVote gives an epoch's one vote to the first that asks. The voter need not
// think that the master is down: the quorum has seen to that.
func (g *group) castVote(candidate string, epoch uint64) {
	s := g.sentinel
	s.raiseEpoch(epoch)
	if epoch < s.currentEpoch || epoch <= g.vote.epoch {
		return
	}
	g.vote = vote{leader: candidate, epoch: epoch}
	s.persist()
	s.publish("+vote-for-leader", fmt.Sprintf("%s %d", candidate, epoch))
	name := g.nameOf(candidate)
	e := event.Event{Kind: event.Vote, Peer: name, Epoch: epoch, Because: []event.Ref{{Kind: event.FailoverTried, Node: name, Peer: g.master.name()}}}
	if candidate == s.id {
		s.report(e, "%s votes for itself%s in epoch %d", g.purpose(), epoch)
		return
	}
	g.holdBack(say.New("it voted for %s in epoch %d", name, epoch), s.events.Own(event.Vote, name))
	s.report(e, "%s votes for %s%s, the first to ask in epoch %d", name, g.purpose(), epoch)
}

// purpose tells a sentinel's votes apart, since it has one an epoch for each group.
func (g *group) purpose() say.Message {
	if len(g.sentinel.groups) == 1 {
		return say.Message{}
	}
	return say.New(" to replace %s", g.master.name())
}

// explainRefusal speaks once for each candidate and epoch, though a candidate asks each second.
func (g *group) explainRefusal(candidate string, epoch uint64) {
	s, peer := g.sentinel, g.peerByID(candidate)
	if g.vote == (vote{candidate, epoch}) || peer == nil || peer.opinion.refusedEpoch == epoch {
		return
	}
	peer.opinion.refusedEpoch = epoch
	e, why := event.Event{Kind: event.LeaderVoteRefused, Peer: peer.name(), Epoch: epoch}, say.New("it has already voted in that epoch")
	if epoch < s.currentEpoch {
		why = say.New("it is already in epoch %d", s.currentEpoch)
	} else {
		e.Because = []event.Ref{s.events.Own(event.Vote, "")}
	}
	s.report(e, "%s refuses %s its vote in epoch %d: %s", peer.name(), epoch, why)
}

func (g *group) peerByID(id string) *instance {
	for _, peer := range g.peers {
		if peer.runID == id {
			return peer
		}
	}
	return nil
}

func (g *group) nameOf(id string) string {
	if id == g.sentinel.id {
		return g.sentinel.events.Self
	}
	if peer := g.peerByID(id); peer != nil {
		return peer.name()
	}
	return "sentinel " + resp.Printable(id[:min(len(id), 8)])
}

// voters names those known to have voted for this sentinel. Its own vote dates
// from the start of the failover. The others are asked in the current epoch, and
// so counted in it: all groups share that epoch, and another's failover raises it.
func (g *group) voters() (names []string) {
	s := g.sentinel
	if g.vote == (vote{s.id, g.failover.epoch}) {
		names = append(names, s.events.Self)
	}
	for _, peer := range g.peers {
		if peer.opinion.vote == (vote{s.id, s.currentEpoch}) {
			names = append(names, peer.name())
		}
	}
	return names
}

func (g *group) electionEndsMs() int64 {
	return g.hold.fromMs + min(g.sentinel.periods.election, g.failoverTimeoutMs)
}

func (g *group) countVotes() {
	s, f, master := g.sentinel, &g.failover, g.master.name()
	g.castVote(s.id, f.epoch)
	voters := g.voters()
	e := event.Event{Kind: event.LeaderElected, Peer: master, Epoch: f.epoch, Because: []event.Ref{s.events.Own(event.FailoverTried, master)}}
	switch {
	case f.forced:
		s.report(e, "%s leads the failover of %s without a vote, since an operator asked for it", master)
	case len(voters) >= g.votesNeeded():
		e.Epoch = s.currentEpoch
		for _, voter := range voters {
			e.Because = append(e.Because, event.Ref{Kind: event.Vote, Node: voter, Peer: s.events.Self})
		}
		s.report(e, "%s is elected to replace %s in epoch %d by %s: it needed %s", master, e.Epoch, say.List(voters), g.votesRule())
	case s.nowMs() > g.electionEndsMs():
		g.abort("-failover-abort-not-elected", say.New("it has %s, and needs %s", say.Count(len(voters), "vote"), g.votesRule()),
			g.missingVotes()...)
		return
	default:
		return
	}
	g.master.announce("+elected-leader")
	if s.crashes.afterElection {
		s.crash(say.New("after its election"))
		return
	}
	g.enter(stepSelect)
	g.master.announce("+failover-state-select-slave")
}

// missingVotes points at why each sentinel that gave no vote gave none.
func (g *group) missingVotes() (causes []event.Ref) {
	events := g.sentinel.events
	for _, peer := range g.peers {
		if peer.sDown {
			causes = append(causes, events.Own(event.SDown, peer.name()))
		} else if peer.opinion.vote.leader != g.sentinel.id {
			causes = append(causes, event.Ref{Kind: event.LeaderVoteRefused, Node: peer.name(), Peer: events.Self})
		}
	}
	return causes
}
