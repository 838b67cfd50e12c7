package cluster

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// A candidate waits for the FAIL to reach the voters, then a random time so
	// that two rarely ask at once, then for each sibling that has more data.
	fixedDelayMs = 500
	randomDelay  = 500 * time.Millisecond
	rankDelayMs  = 1000
)

// election is a replica's latest attempt to take its master's place.
type election struct {
	plannedMs, startMs int64
	rank               int
	// plannedFor is the master at the time of the plan, unless an operator asked for it.
	plannedFor *peer
	// epoch is zero until the votes have been asked for.
	epoch  uint64
	voters []*peer
	ended  bool
	// refusal says why the replica does not stand, if it will not.
	refusal say.Message
}

// attemptMs is how long a candidate waits for votes. It may stand again after twice that.
func (s *State) attemptMs() int64 { return ElectionRetryMs(&s.settings.Cluster) / 2 }

// ElectionRetryMs is the time from one election of a replica to its next.
func ElectionRetryMs(c *config.Cluster) int64 { return 2 * max(2*c.NodeTimeoutMs, 2000) }

// mayNeedElection is true for a replica whose master has failed, or has agreed to
// step down. In Redis 7.0 that master must have slots.
func (s *State) mayNeedElection() bool {
	master := s.myself.master
	return master != nil && (master.slotCount > 0 || s.settings.Has(dialect.EmptyShardFailover)) && (master.is(roster.Fail) || s.manual.ready)
}

// runElection takes the candidate's next step, if one is due.
func (s *State) runElection() {
	e, now := &s.election, s.now()
	if !s.mayNeedElection() {
		e.refusal = say.Message{}
		return
	}
	if s.refuseToStand() {
		return
	}
	if now-e.startMs > 2*s.attemptMs() {
		s.planElection()
		return
	}
	if e.epoch == 0 && s.manual.untilMs == 0 {
		s.updateRank()
	}
	switch {
	case now < e.startMs:
	case now-e.startMs > s.attemptMs():
		s.loseElection()
	case e.epoch == 0:
		s.askForVotes()
	case len(e.voters) >= s.majority():
		s.winElection()
	}
}

// refuseToStand applies the rules that keep a replica out. None holds
// against an operator's CLUSTER FAILOVER.
func (s *State) refuseToStand() bool {
	c, master, refusal := &s.settings.Cluster, s.myself.master, say.Message{}
	heardMs := s.server.MasterLastHeardMs()
	// The master had to be silent for one timeout before it could be flagged.
	ageMs := s.now() - heardMs - s.timeoutMs()
	limitMs := s.settings.Replication.PingPeriodSeconds*1000 + s.timeoutMs()*c.ReplicaValidityFactor
	switch {
	case s.manual.ready:
	case s.server.Halted() != nil:
		refusal = say.New("its data is not its master's: %v", s.server.Halted())
	case c.ReplicaNoFailover:
		refusal = say.New("cluster-replica-no-failover is yes")
	case c.ReplicaValidityFactor == 0 || ageMs <= limitMs:
	case heardMs == 0:
		refusal = say.New("it has not been in sync with %s since it started, so its data counts as too old (cluster-replica-validity-factor is %d)",
			s.name(master), c.ReplicaValidityFactor)
	default:
		refusal = say.New("its data is too old: the link has been down for more than %s (cluster-replica-validity-factor is %d)",
			say.Span(limitMs+s.timeoutMs()), c.ReplicaValidityFactor)
	}
	if !refusal.IsZero() && !refusal.Equal(s.election.refusal) {
		because := append(s.whyFailed(master), s.events.Own(event.LinkDown, s.name(master)))
		if s.server.Halted() != nil {
			because = []event.Ref{s.events.Own(event.ApplyFailed, "")}
		}
		s.events.Report(event.Event{Kind: event.ElectionRefused, Peer: s.name(master), Because: because},
			"%s will not stand for %s's place: %s", s.events.Self, s.name(master), refusal)
	}
	s.election.refusal = refusal
	return !refusal.IsZero()
}

// rank counts the siblings that may stand and have more of the master's stream.
func (s *State) rank() int {
	rank, offset := 0, s.server.Offset()
	for _, sibling := range s.myself.master.replicas {
		// Two that are level would share a rank, and might split the vote.
		winsTie := sibling.offset == offset && sibling.id() < s.myself.id() && s.settings.Has(dialect.RankByID)
		if sibling != s.myself && !sibling.is(roster.NoFailover) && (sibling.offset > offset || winsTie) {
			rank++
		}
	}
	return rank
}

func (s *State) planElection() {
	e, master := &s.election, s.myself.master
	*e = election{plannedMs: s.now(), startMs: s.now()}
	// The siblings need this replica's offset to work out their own ranks.
	s.announce(master.replicas)
	if s.manual.untilMs != 0 {
		s.electionDue = true
		return
	}
	chanceMs := s.randomMs(randomDelay)
	e.rank, e.plannedFor = s.rank(), master
	e.startMs += fixedDelayMs + chanceMs + int64(e.rank)*rankDelayMs
	plan, wait := event.Event{Kind: event.ElectionPlanned, Peer: s.name(master), Because: s.whyFailed(master)}, say.Span(e.startMs-e.plannedMs)
	if s.settings.Has(dialect.RankByID) {
		s.events.Report(plan, "%s will stand for %s's place in %s: %d ms, %d ms at random, and 1 s for each replica that is fresher, or level with a smaller id (rank %d)",
			s.events.Self, plan.Peer, wait, fixedDelayMs, chanceMs, e.rank)
		return
	}
	s.events.Report(plan, "%s will stand for %s's place in %s: %d ms, %d ms at random, and 1 s for each fresher replica (rank %d)",
		s.events.Self, plan.Peer, wait, fixedDelayMs, chanceMs, e.rank)
}

// updateRank yields to a sibling that has turned out to have more data.
func (s *State) updateRank() {
	e, name := &s.election, s.name(s.myself.master)
	if rank := s.rank(); rank > e.rank {
		addedMs := int64(rank-e.rank) * rankDelayMs
		e.rank, e.startMs = rank, e.startMs+addedMs
		plan := event.Event{Kind: event.ElectionPlanned, Peer: name, Because: []event.Ref{s.events.Own(event.ElectionPlanned, name)}}
		if s.settings.Has(dialect.RankByID) {
			s.events.Report(plan, "%s waits %s longer: it has heard of a replica that is fresher, or level with a smaller id (rank %d)", s.events.Self, say.Span(addedMs), rank)
			return
		}
		s.events.Report(plan, "%s waits %s longer: it has heard of a fresher replica (rank %d)", s.events.Self, say.Span(addedMs), rank)
	}
}

func (s *State) askForVotes() {
	s.currentEpoch++
	s.election.epoch, s.unsaved = s.currentEpoch, true
	name, manual := s.name(s.myself.master), s.manual.untilMs != 0
	because := []event.Ref{s.events.Own(event.ElectionPlanned, name)}
	if manual {
		because[0].Kind = event.ManualFailover
	} else if s.election.plannedFor != s.myself.master {
		// A plan outlives the failure that it was made for.
		because = s.whyFailed(s.myself.master)
	}
	s.events.Report(event.Event{Kind: event.Election, Peer: name, Epoch: s.currentEpoch, Because: because},
		"%s asks for votes to replace %s, in epoch %d: it needs %d of %d", s.events.Self, name, s.currentEpoch, s.majority(), s.health.size)
	s.broadcast(bus.Message{Type: bus.VoteRequest, Forced: manual})
}

// countVote ignores a vote from an earlier attempt.
func (s *State) countVote(voter *peer, m *bus.Message) {
	if e := &s.election; voter.is(roster.Master) && voter.slotCount > 0 && e.epoch != 0 && m.CurrentEpoch >= e.epoch {
		e.voters = append(e.voters, voter)
		s.electionDue = true
	}
}

func (s *State) loseElection() {
	e, name := &s.election, s.name(s.myself.master)
	if e.ended || e.epoch == 0 {
		return
	}
	e.ended = true
	lost := say.New("%s is not elected in epoch %d: %s of the %d needed came within %s; it may stand again in %s", s.events.Self, e.epoch,
		say.Count(len(e.voters), "vote"), s.majority(), say.Span(s.attemptMs()), say.Span(s.attemptMs()))
	because := []event.Ref{{Kind: event.VoteDenied, Peer: s.events.Self}, s.events.Own(event.Election, name)}
	var silent, slotless []*peer
	for _, p := range s.peers {
		switch {
		case !p.is(roster.Master) || p == s.myself.master:
		case p.slotCount == 0:
			slotless = append(slotless, p)
		case p.is(roster.PFail | roster.Fail):
			silent = append(silent, p)
		}
	}
	if len(slotless) > 0 {
		lost = say.New("%v. Masters without slots do not vote: %v", lost, say.List(s.names(slotless)))
	}
	s.events.Report(event.Event{Kind: event.ElectionLost, Peer: name, Epoch: e.epoch, Because: append(because, s.whyUnreachable(silent)...)}, "%v", lost)
}

// winElection takes the election's epoch, which no other node can have won, so
// that this node's claim on the slots beats every older one.
func (s *State) winElection() {
	e := &s.election
	e.ended = true
	s.myself.configEpoch = max(s.myself.configEpoch, e.epoch)
	voters := s.names(e.voters)
	var because []event.Ref
	for _, voter := range voters {
		because = append(because, event.Ref{Kind: event.Vote, Node: voter, Peer: s.events.Self})
	}
	s.replaceMaster(say.New("%d of %s voted for it (%s)", len(voters), say.Count(s.health.size, "master"), say.List(voters)), because)
}

func (s *State) replaceMaster(how say.Message, because []event.Ref) {
	me, old := s.myself, s.myself.master
	s.events.Report(event.Event{Kind: event.Promoted, Peer: s.name(old), Epoch: me.configEpoch, Because: because},
		"%s promoted: it takes %s's %s in epoch %d; %s", s.events.Self, s.name(old), say.Count(old.slotCount, "slot"), me.configEpoch, how)
	s.moveSlots(old, me)
	s.markMaster(me)
	s.server.Lead()
	s.endManualFailover()
	s.updateHealth()
	s.announce(s.peers)
}
