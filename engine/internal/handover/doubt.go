package handover

import (
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// A job's end is settled by one question, which either end may put to the
// other, or to its successor: who owns the slots? The source asks it as TAKE,
// and the target as OWNER. The answer comes from the slot map, so it outlasts a
// restart. No copy is deleted, and no slot claimed, on a guess.

const (
	askEveryMs = 500
	// nobody is the answer for a slot that has no owner.
	nobody = "-"
)

// tend ends a hold that has lost its job, or asks what became of it.
func (s *State) tend(h *hold) {
	running := s.intake != nil && s.intake.hold == h || s.export != nil && s.export.job == h.job
	if running || s.cluster.IsReplica() || s.server.WritesPaused() {
		return
	}
	owner := s.cluster.OwnerOf(first(h.slots))
	if owner == "" || owner == s.cluster.MyID() {
		owner = h.other()
	}
	peer, known := s.cluster.Member(owner)
	switch {
	case s.foreign(h.slots).Len() == 0 && h.stage == released:
		s.forget(h, status.Failed, failure{says: say.New("%s owns the slots again", s.events.Self)})
	case s.foreign(h.slots).Len() == 0:
		s.forget(h, status.Succeeded, failure{})
	case h.stage == partial:
		s.dropCopy(h, s.whyPartial(h))
	case !known && h.stage == released && s.server.Keys().Len() > 0:
		s.takeBack(h)
	case !known && h.stage == released:
		s.forget(h, status.Failed, failure{says: say.New("%s has forgotten %s", s.events.Self, s.name(h.target))})
	case !known:
		// Whoever gets the slots will say.
	case peer.Leader == s.cluster.MyID():
		// The other end has joined this shard, so there is nobody else to serve them.
		s.hearOwner(h, "", peer.Leader)
	case s.nowMs()-h.askedMs >= askEveryMs && (h.link == nil || s.nowMs()-h.askedMs > s.settings.Cluster.NodeTimeoutMs):
		s.askOwner(h, peer.Leader)
	}
}

func (s *State) whyPartial(h *hold) failure {
	if h.job != nil && h.job.spoiled() {
		return h.job.why
	}
	me := s.events.Self
	if h.target != s.cluster.MyID() {
		return failure{say.New("the job ended with the failover"), []event.Ref{s.events.Own(event.Promoted, "")}}
	}
	return failure{say.New("the job did not outlast a restart or a flush of %s", me), []event.Ref{event.Fault(me, "")}}
}

// foreign is those of the slots that are not this node's.
func (s *State) foreign(slots *slot.Set) *slot.Set {
	rest := new(slot.Set)
	for number := range slots.All() {
		if !s.cluster.ShardOwns(number) {
			rest.Add(number)
		}
	}
	return rest
}

func (s *State) askOwner(h *hold, id string) {
	step := "OWNER"
	if h.stage == released {
		step = "TAKE"
	}
	hangUp := func() {
		h.link.close()
		h.link = nil
	}
	hangUp()
	h.link, h.askedMs = s.dial(id, hangUp), s.nowMs()
	h.link.ask(func(reply resp.Value) {
		if hangUp(); reply.Err() == nil {
			s.hearOwner(h, id, reply.Text())
		}
	}, step, h.name, rangesText(h.slots, ","))
}

// answerDoubt says who owns the slots. It first does what makes that answer final.
func (s *State) answerDoubt(take bool, name string, slots *slot.Set) string {
	i := slices.IndexFunc(s.holds, func(h *hold) bool { return h.name == name && h.stage == whole })
	switch e := s.export; {
	case take && i >= 0:
		s.take(s.holds[i])
	case !take && e != nil && e.name == name && e.Phase != status.HandingOver:
		e.spoil(e.silence(e.Target, say.New("the connection to %s was lost", s.name(e.Target))))
	}
	return cmp.Or(s.cluster.OwnerOf(first(slots)), nobody)
}

// hearOwner acts on the answer of the node asked. If that names a third, gossip will tell whom to ask.
func (s *State) hearOwner(h *hold, asked, owner string) {
	switch me := s.cluster.MyID(); {
	case s.cluster.IsReplica() || s.server.WritesPaused():
	case owner == asked:
		s.dropCopy(h, failure{says: say.New("%s has the slots", s.name(owner)), because: []event.Ref{s.events.Own(event.MigrationInDoubt, ""), s.events.Own(event.Promoted, "")}})
	case h.stage == released && (owner == me || owner == h.source || owner == nobody):
		s.takeBack(h)
	case h.stage == whole && (owner == me || owner == h.target):
		s.take(h)
	}
}

// take claims the slots of a whole copy, unless a failover has given them to another.
func (s *State) take(h *hold) {
	slots, me := s.foreign(h.slots), s.cluster.MyID()
	for number := range slots.All() {
		if owner := s.cluster.OwnerOf(number); owner != h.source && owner != h.target && owner != "" {
			return
		}
	}
	s.cluster.Assign(slots, me)
	h.stage, h.target = taken, me
	s.record()
	s.forget(h, status.Succeeded, failure{})
	self, _ := s.cluster.Member(me)
	source := s.name(h.source)
	s.events.Report(event.Event{Kind: event.MigrationTaken, Peer: source, Epoch: self.Epoch, Because: []event.Ref{{Kind: event.MigrationReleased, Node: source}}},
		"%s takes %v from %s at once, with %v, in epoch %d", s.events.Self, describe(h.slots), source, say.Count(s.countKeys(h.slots), "key"), self.Epoch)
}

func (s *State) countKeys(slots *slot.Set) (count int) {
	for number := range slots.All() {
		count += s.server.Keys().CountInSlot(number)
	}
	return count
}

// takeBack needs no new epoch, since nobody else has claimed the slots.
func (s *State) takeBack(h *hold) {
	target := s.name(h.target)
	why := failure{say.New("%s no longer has its copy", target), []event.Ref{s.events.Own(event.MigrationInDoubt, target), {Kind: event.MigrationDiscarded, Node: target}}}
	s.cluster.Assign(h.slots, s.cluster.MyID())
	s.forget(h, status.Failed, why)
	s.events.Report(event.Event{Kind: event.MigrationFailed, Peer: target, Because: why.because},
		"%s takes %v back, with every key: %v", s.events.Self, describe(h.slots), why.says)
}

// dropCopy deletes the keys of a hold, but for those of slots that an operator has given a use.
func (s *State) dropCopy(h *hold, why failure) {
	if s.intake != nil && s.intake.hold == h {
		s.intake = nil
	}
	// A replica that is promoted half way through must not take the rest for a whole copy.
	if h.stage == whole {
		h.stage = partial
		s.record()
	}
	dropped := 0
	for number := range s.foreign(h.slots).All() {
		if !s.cluster.IsOpen(number) {
			dropped += s.server.DropSlot(number)
		}
	}
	keys, me := say.Count(dropped, "key"), s.events.Self
	if h.stage != released {
		s.forget(h, status.Failed, why)
		s.events.Report(event.Event{Kind: event.MigrationDiscarded, Peer: s.name(h.source), Because: why.because},
			"%s deletes the %v that %s had sent: %v", me, keys, s.name(h.source), why.says)
		return
	}
	s.forget(h, status.Succeeded, failure{})
	owner := cmp.Or(s.cluster.OwnerOf(first(h.slots)), h.target)
	s.events.Report(event.Event{Kind: event.MigrationDone, Peer: s.name(owner), Because: []event.Ref{{Kind: event.MigrationTaken, Peer: s.name(h.source)}}},
		"%s deletes its copy of %v, and answers MOVED for %v", me, keys, describe(h.slots))
	s.cluster.FollowIfEmpty(owner)
}
