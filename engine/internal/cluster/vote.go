package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// considerVote answers a candidate. A refusal is never sent: the candidate
// only finds that too few votes arrive.
func (s *State) considerVote(candidate *peer, request *bus.Message) {
	if s.myself.is(roster.Replica) || s.myself.slotCount == 0 {
		return
	}
	me, name := s.events.Self, s.name(candidate)
	e := event.Event{Kind: event.Vote, Peer: name, Epoch: request.CurrentEpoch, Because: []event.Ref{{Kind: event.Election, Node: name}}}
	if objection := s.objection(candidate, request); !objection.IsZero() {
		e.Kind = event.VoteDenied
		s.events.Report(e, "%s denies %s its vote in epoch %d: %s", me, name, request.CurrentEpoch, objection)
		return
	}
	// send saves this first, so that a restart cannot lead to a second vote.
	s.lastVoteEpoch, s.unsaved = s.currentEpoch, true
	candidate.master.votedMs = s.now()
	s.events.Report(e, "%s votes for %s in epoch %d", me, name, s.currentEpoch)
	s.send(candidate.link, bus.Message{Type: bus.Vote})
}

// objection is the first rule that stands against a vote, if any does.
func (s *State) objection(candidate *peer, request *bus.Message) say.Message {
	master := candidate.master
	switch {
	case request.CurrentEpoch < s.currentEpoch:
		return say.New("it is already in epoch %d", s.currentEpoch)
	case s.lastVoteEpoch == s.currentEpoch:
		// Two majorities share a voter, so an epoch has one winner at most.
		return say.New("it has already voted in this epoch")
	case master == nil:
		return say.New("it does not know it as a replica")
	case !master.is(roster.Fail) && !request.Forced:
		return say.New("it has not marked %s FAIL", s.name(master))
	case s.now()-master.votedMs < 2*s.timeoutMs():
		// The replica that it voted for needs time to win and to say so.
		return say.New("it voted to replace %s %s ago, and waits %s between such votes",
			s.name(master), say.Span(s.now()-master.votedMs), say.Span(2*s.timeoutMs()))
	}
	for _, piece := range s.contested(request.Slots) {
		if piece.defended() && piece.owner.configEpoch > request.ConfigEpoch {
			return say.New("it claims slot %d with epoch %d, and %s holds that with epoch %d",
				piece.First, request.ConfigEpoch, s.name(piece.owner), piece.owner.configEpoch)
		}
	}
	return say.Message{}
}
